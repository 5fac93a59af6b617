//! The tuned numbers of the transforms' planners, which all back ends share.
//!
//! They were fitted on an AMD EPYC (Zen 3). `cargo peers sweep` shows where a plan is not the
//! fastest, as a cliff between neighbouring sizes.

/// The shortest transforms that threads speed up, in complex numbers and in residues.
pub const THREADED_FFT: usize = 1 << 16;
pub const THREADED_NTT: usize = 1 << 14;

/// The shortest addition or copy that they speed up.
pub const THREADED_SUM_LIMBS: usize = 1 << 14;

/// A product of fewer limbs has its method chosen at every call. For a longer one the workspace
/// remembers the last choice, since planning is a twentieth of a short transform.
pub const REMEMBERED_LIMBS: usize = 128;

/// The workspace that a plan may take for a product of `total` limbs, in limbs.
///
/// The promised limits are 4 and 3 times the product. What is held back is for the allocations
/// that a plan does not count.
pub fn memory_budget(total: u64) -> u64 {
    const SMALL_PRODUCT_BUDGET: u64 = 7 << 20;
    match total {
        0..1_000_000 => SMALL_PRODUCT_BUDGET,
        1_000_000..10_000_000 => 4 * total - total / 16,
        _ => 3 * total - total / 256,
    }
}

/// The cost of a product, in 1024ths of one transform.
pub mod product {
    pub const TRANSFORM: u64 = 1024;
    /// A section takes two transforms, and an addition where it overlaps the one before.
    pub const SECTION: u64 = 2100;
    /// The passes that recover a product which wrapped around.
    pub const RECOVERY: u64 = 48;
}

/// The cost for each limb of the low product that a wrapped product needs, in 64ths of the cost for
/// each limb of the transform.
pub mod low_product {
    pub const FULL_RATE: u64 = 64;
    /// The rate of a very short low product that stays in a cache which the transform has outgrown.
    pub const CACHED_RATE: u64 = 38;
    /// What that rate would rise by if the low product were as long as the transform.
    pub const CACHED_SLOPE: u64 = 56;
    /// A transform outgrows that cache from this capacity, in limbs.
    pub const UNCACHED_TRANSFORM_LIMBS: usize = 1 << 13;
    /// A low product outgrows it above this length of each operand, in limbs.
    pub const CACHED_LIMBS: u64 = 300_000;
    /// The model takes no crossover to the FFT as later than this, in limbs.
    pub const LATEST_CROSSOVER_LIMBS: usize = 10_000;
}

/// The time of one FFT, in tenths of the time that one radix-2 level takes for each complex number.
pub mod fft {
    /// Unpacking, the leaf product and packing, for each complex number.
    pub const ENDS: u64 = 54;
    /// A first pass of radix 3, 5 or 7, for each complex number.
    pub const ODD_PASS: [u64; 3] = [18, 26, 33];
    /// What it adds where an operand reaches the imaginary parts, and they outgrow the registers.
    pub const COMPLEX_ODD_PASS: [u64; 3] = [0, 4, 15];
    pub const LEVEL: u64 = 10;
    /// What a level adds if it is left over, and has a pass of its own.
    pub const LONE_LEVEL: u64 = 6;
    /// What each doubling of the length adds, from these powers of two on. The transform outgrows a
    /// cache at each.
    pub const UNCACHED: [(u32, u64); 2] = [(12, 2), (18, 16)];
    /// The part that does not grow with the length.
    pub const SETUP: u64 = 10_000;
}

/// The time of one NTT, in tenths of the time that one radix-2 level takes for each residue.
pub mod ntt {
    /// Unpacking and the leaf product, for each residue.
    pub const ENDS: u64 = 40;
    /// The Chinese remainder step, for each residue and each prime.
    pub const REMAINDER: u64 = 5;
    pub const LEVEL: u64 = 10;
    /// What a level adds once the transform has more than `2^CACHED_LEVELS` residues.
    pub const UNCACHED_LEVEL: u64 = 5;
    pub const CACHED_LEVELS: u32 = 18;
}

/// Where each way to make a window pays. `cargo peers parts` measures them.
pub mod window {
    /// Choosing and starting a band takes as long as this many terms of the scalar schoolbook.
    pub const SETUP_TERMS: u64 = 80;
    /// A product of up to this many terms is made whole: for a window of up to one strip, and for a
    /// longer one.
    pub const WHOLE_TERMS: [u64; 2] = [256, 800];
    /// A triangle in plain Rust is a loop, and beats a whole product from this many limbs.
    pub const LOOPED_TRIANGLE_LIMBS: usize = 10;
    /// A band must leave out at least one term in this many.
    pub const LEAST_SHARE: u64 = 5;
    /// A whole square takes as long as this many sixteenths of its terms.
    pub const SQUARE_SIXTEENTHS: u64 = 9;
    /// A scalar triangle beats vector code up to this many quarters of the length where that starts
    /// for whole products.
    pub const TRIANGLE_QUARTERS: usize = 8;
    /// A band of half the terms beats the whole product up to this many quarters of the length
    /// where Karatsuba starts, if it is scalar, or the FFT, if it is in vectors.
    pub const SCALAR_BAND_QUARTERS: usize = 10;
    pub const VECTOR_BAND_QUARTERS: usize = 6;
    /// One kernel beats Mulders' method up to this many quarters of the length where Karatsuba
    /// starts.
    pub const KERNEL_QUARTERS: usize = 9;
    /// Mulders' method beats the whole product up to this many quarters of the length where the FFT
    /// starts.
    pub const MULDERS_QUARTERS: usize = 4;
    /// Each of its two triangles has this many sixteenths of the length.
    pub const MULDERS_SIXTEENTHS: usize = 5;
    /// A wrapped transform must be shorter than the product by at least one limb in this many.
    pub const WRAPPED_SHARE: usize = 12;
}

/// Where a cyclic product is split in halves. `cargo peers parts` measures them.
pub mod cyclic {
    /// A ring is only split if its halves have at least this many limbs.
    pub const LEAST_HALF_LIMBS: usize = 24;
    /// The FFT takes a half from this many sixteenths of the length where it takes whole products.
    pub const FFT_SIXTEENTHS: usize = 12;
    /// Any transform is too long for a half of fewer limbs.
    pub const LEAST_FFT_HALF_LIMBS: usize = 32;
    /// A good ring halves until it has at most this many limbs, or this many times.
    pub const LAST_RING_LIMBS: usize = 48;
    pub const HALVINGS: u32 = 4;
}

/// When a prepared operand's transform is used.
pub mod prepared {
    /// The transforms start at this many sixteenths of their usual lengths.
    pub const CROSSOVER_SIXTEENTHS: usize = 13;
    /// An operand more than this many times as long as the other is better cut into sections.
    pub const LONGEST_RATIO: usize = 3;
    /// What a product without it costs for each of its limbs, in 1024ths of what one transform
    /// costs for each limb of its capacity.
    pub const UNPREPARED: u64 = 2800;
}
