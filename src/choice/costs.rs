//! The tuned numbers of the transforms' planners, which all back ends share.
//!
//! They were fitted on an AMD EPYC (Zen 3). `cargo peers sweep` shows where a plan is not the
//! fastest, as a cliff between neighbouring sizes.

/// The shortest transforms that threads speed up, in complex numbers and in residues.
pub const THREADED_FFT: usize = 1 << 16;
pub const THREADED_NTT: usize = 1 << 14;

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
    pub const RECOVERY: u64 = 32;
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
    pub const CACHED_LIMBS: u64 = 200_000;
    /// The model takes no crossover to the FFT as later than this, in limbs.
    pub const LATEST_CROSSOVER_LIMBS: usize = 10_000;
}

/// The time of one FFT, in tenths of the time that one radix-2 level takes for each complex number.
pub mod fft {
    /// Unpacking, the leaf product and packing, for each complex number.
    pub const ENDS: u64 = 80;
    /// A first pass of radix 3, 5 or 7, for each complex number.
    pub const ODD_PASS: [u64; 3] = [24, 28, 46];
    pub const LEVEL: u64 = 10;
    /// What a level adds once the transform has more than `2^CACHED_LEVELS` complex numbers.
    pub const UNCACHED_LEVEL: u64 = 5;
    pub const CACHED_LEVELS: u32 = 13;
    /// The part that does not grow with the length.
    pub const SETUP: u64 = 12_000;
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
