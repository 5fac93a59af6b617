//! The planners' numbers that all cores share: units, limits, margins, and costs that only shape an estimate.
//!
//! The numbers for whole products were fitted on an AMD EPYC (Zen 3), and the others on a Zen 5.

/// A term of the scalar schoolbook, which is one product of two limbs, takes this many *ticks*. That
/// is the unit in which any two methods are compared.
pub const TERM: u64 = 64;

/// The shortest transforms that threads speed up, in complex numbers and in residues.
pub const THREADED_FFT: usize = 1 << 16;
pub const THREADED_NTT: usize = 1 << 14;

/// The shortest addition or copy that threads speed up.
pub const THREADED_SUM_LIMBS: usize = 1 << 14;

/// A whole product of fewer limbs is planned at every call. Any other plan is remembered, since
/// planning is a twentieth of a short transform.
pub const REMEMBERED_LIMBS: usize = 128;
/// A part of a vector Karatsuba must be carried after a level of its own. So it is split later than a whole product, by
/// the threshold over this number.
pub const PART_DELAY: usize = 8;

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
    /// The passes that recover a product which wrapped around.
    pub const RECOVERY: u64 = 48;
}

/// The cost for each limb of the low product that a wrapped product needs, in 64ths of the cost for
/// each limb of the transform.
pub mod low_product {
    pub const FULL_RATE: u64 = 64;
    /// The rate of a low product that stays in a cache rises with its length. It would rise by this
    /// much if the product were as long as the transform.
    pub const CACHED_SLOPE: u64 = 56;
    /// A transform outgrows that cache from this capacity, in limbs.
    pub const UNCACHED_TRANSFORM_LIMBS: usize = 1 << 13;
    /// A low product outgrows it above this length of each operand, in limbs.
    pub const CACHED_LIMBS: u64 = 300_000;
    /// The model takes no crossover to the FFT as later than this, in limbs.
    pub const LATEST_CROSSOVER_LIMBS: usize = 10_000;
}

/// An FFT outgrows a cache when the base-2 logarithm of its complex numbers passes each of these
/// two. An NTT does when that of its residues, under all its primes, passes the third number.
pub const FFT_CACHED_LEVELS: [u32; 2] = [12, 18];
pub const NTT_CACHED_LEVELS: u32 = 20;

/// A short product's digits have about this many bits, less one for each doubling of its limbs.
pub const ROUGH_BITS: u32 = 26;

/// One row of the schoolbook, made alone, takes [`ROW_LIMB`] ticks for each limb. Starting it takes
/// as long as [`ROW_START_LIMBS`] more limbs.
pub const ROW_LIMB: u64 = 3 * TERM / 2;
pub const ROW_START_LIMBS: u64 = 16;

/// What parts of a product take, in ticks, and where their methods start.
pub mod part {
    use super::TERM;

    /// A part is copied from a whole product that takes less time than this. The first time is for a part that is
    /// within one strip of an end of the product, and the second is for any other.
    pub const COPIED: [u64; 2] = [256 * TERM, 600 * TERM];
    /// A method must be estimated to take at most this many sixteenths of the whole product's time.
    pub const MARGIN_SIXTEENTHS: u64 = 15;
    /// A whole square takes this many sixteenths of a product's time: in scalar code, and in vectors.
    pub const SQUARE_SIXTEENTHS: [u64; 2] = [9, 11];
    /// Copying one limb, and adding one.
    pub const COPY: u64 = TERM / 4;
    pub const ADD: u64 = TERM;
    /// A triangle in plain Rust is a loop, and beats a whole product from this many limbs.
    pub const LOOPED_TRIANGLE_LIMBS: usize = 10;
    /// For a half of a product, one kernel is faster than Mulders' method up to this many quarters
    /// of the length at which Karatsuba starts.
    pub const KERNEL_QUARTERS: usize = 9;
    /// Each of that method's two triangles has this many sixteenths of the length.
    pub const MULDERS_SIXTEENTHS: usize = 5;
    /// A product is *thin* if its short operand has at most this many limbs. Copying it would be a
    /// large share of its time, so a part of at least [`IN_PLACE_LIMBS`] is made in place.
    pub const THIN_LIMBS: usize = 32;
    pub const IN_PLACE_LIMBS: usize = 1024;
}

/// When a ring is split in halves.
pub mod cyclic {
    /// A ring is only split if its halves have at least this many limbs.
    pub const LEAST_HALF_LIMBS: usize = 24;
    /// The FFT takes a half from this many sixteenths of the length where it takes whole products.
    pub const FFT_SIXTEENTHS: usize = 12;
    /// Even the shortest transform is too long for a half of fewer limbs than this.
    pub const LEAST_FFT_HALF_LIMBS: usize = 32;
    /// `cyclic_len` picks a ring that can be halved until it has at most [`LAST_RING_LIMBS`], or
    /// that can be halved [`HALVINGS`] times.
    pub const LAST_RING_LIMBS: usize = 48;
    pub const HALVINGS: u32 = 4;
}

/// A prepared operand more than this many times as long as the other is better cut into sections.
pub const LONGEST_PREPARED_RATIO: usize = 3;

/// What sums of products take. `cargo peers times --jobs` shows them beside a plain loop.
pub mod sums {
    use super::TERM;

    /// A direct transform always beats substitution from this many terms in the shorter polynomial, if the longer has
    /// fewer than this ratio times as many.
    pub const DIRECT_TERMS: usize = 64;
    pub const DIRECT_RATIO: usize = 4;
    /// Finding its roots of unity.
    pub const DIRECT_SET_UP: u64 = 1000 * TERM;
    /// A direct transform, on its one thread, is as fast as the NTT's several primes are on this many.
    pub const DIRECT_THREADS: usize = 2;

    /// Entries of fewer limbs gain nothing from a shared transform.
    pub const LEAST_LIMBS: usize = 16;
    /// Sharing also needs enough reuse: the limbs of an entry, times the products for each entry and result,
    /// must be at least this many sixteenths of the FFT's threshold.
    pub const REUSE_SIXTEENTHS: u64 = 8;
    /// For that test, a threshold above this many limbs counts as this many.
    pub const LATEST_FFT_LIMBS: usize = 190;
    /// Polynomials of short coefficients gain from Kronecker substitution if they have [`KRONECKER_TERMS`]
    /// products, and [`KRONECKER_REUSE`] of them for each coefficient of the operands and the result.
    pub const KRONECKER_TERMS: u64 = 100;
    pub const KRONECKER_REUSE: u64 = 2;
    /// Any other method must be estimated to take at most this many sixteenths of the plain one's time.
    pub const MARGIN_SIXTEENTHS: u64 = 15;
    /// The ticks of one step's calls and bookkeeping.
    pub const CALL: u64 = 40 * TERM;
    /// The bookkeeping of a tile, of each of its transforms and terms, and of a Kronecker
    /// substitution, in units of [`CALL`].
    pub const TILE_CALLS: u64 = 30;
    pub const TERM_CALLS: u64 = 6;
    pub const PACKING_CALLS: u64 = 20;
    /// The ticks for each limb of a product that is too long to be planned whole.
    pub const HUGE_PRODUCT_LIMB: u64 = 100 * TERM;
    /// The most lines of a matrix in a tile.
    pub const TILE_LINES: usize = 16;
    /// The cost of one term's leaves in vectors of 1, 2, 4 and 8 lanes: for each complex number of
    /// an FFT, and for each residue of an NTT. The unit is that of
    /// [`FftCosts`](crate::tuning::FftCosts).
    pub const FFT_LEAF: [u64; 4] = [60, 80, 100, 55];
    pub const NTT_LEAF: [u64; 4] = [50, 70, 100, 130];
    /// A tile outgrows the caches above this many limbs of spectra.
    pub const CACHED_LIMBS: u64 = 1 << 20;
}

/// The numbers that modular products are planned by. `cargo peers times --jobs` measures them.
#[cfg(feature = "modular")]
pub mod modular {
    /// Splitting an even modulus is worth its set-up for a chain of at least this many products. It always pays
    /// if the odd factor has at most [`SPLIT_RATIO`] times the bits of the power of two.
    pub const SPLIT_USES: u64 = 8;
    pub const SPLIT_RATIO: u64 = 8;
    /// Montgomery's form is worth its set-up for a chain that has one product for each
    /// [`MONTGOMERY_LIMBS_PER_USE`] limbs of the modulus, or that has [`MONTGOMERY_USES`] products.
    pub const MONTGOMERY_LIMBS_PER_USE: u64 = 4;
    pub const MONTGOMERY_USES: u64 = 12;
    /// The table of weights is worth building for a chain of at least [`WEIGHTS_USES`] products. At the least
    /// length where weights gain anything it takes [`WEIGHTS_USES_AT_LEAST`], and fewer in proportion above that.
    pub const WEIGHTS_USES: u64 = 10;
    pub const WEIGHTS_USES_AT_LEAST: u64 = 34;
    /// Sums are slower in the form of weights than in Montgomery's. From this many limbs, its products make up for that.
    pub const WEIGHTS_SUMS_LIMBS: usize = 11;
    /// This many words of a table of weights fit the first-level cache beside a product.
    pub const WEIGHTS_WORDS: usize = 3300;
    /// Multiplying a residue by one limb takes about as long as this many of the rows of a modular
    /// product, which has one row for each limb of the modulus.
    pub const SCALING_LIMBS: u64 = 12;
    /// Putting a vector of powers into its lanes and taking it out again takes as long as this many
    /// bits of exponent.
    pub const LANES_SET_UP_BITS: u64 = 8;
    /// The time of a product in lanes grows as the square of a sum: the modulus's limbs, plus this many.
    pub const LANES_EXTRA_LIMBS: u64 = 3;
}
