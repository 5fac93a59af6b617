//! The measured numbers that plans are made from.
//!
//! A [`Tuning`] has the numbers of one back end on one kind of core. Its thresholds are in limbs of
//! the shorter operand. `cargo tune` measures all of them. [`costs`] has the numbers that all cores
//! share.

pub mod cores;
pub mod costs;

use crate::types::Shape;

/// The threshold of a method that is never chosen.
pub const NEVER: usize = usize::MAX;

/// The shapes on which a method wins, if it has a higher linear cost than its rival and a lower
/// quadratic cost.
///
/// Two costs of the form `q * m * n + l * (m + n) + c` are equal on a hyperbola, so the region is
/// the shapes with `(m - thin) * (n - thin) >= (balanced - thin)^2`.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// The length from which it covers equal operands.
    pub balanced: usize,
    /// The length that the short operand must exceed, however long the other is.
    pub thin: usize,
    /// `(balanced - thin)^2`.
    pub area: u64,
}

impl Region {
    pub const NEVER: Self = Self { balanced: NEVER, thin: NEVER, area: 0 };

    #[inline(always)]
    pub const fn covers(&self, Shape { long, short, .. }: Shape) -> bool {
        short > self.thin && (long - self.thin) as u64 * (short - self.thin) as u64 >= self.area
    }
}

/// The region with these bounds. `thin` is less than `balanced`.
pub const fn region(balanced: usize, thin: usize) -> Region {
    assert!(thin < balanced);
    Region { balanced, thin, area: ((balanced - thin) as u64).pow(2) }
}

/// The region of every shape whose short operand has at least `short` limbs.
pub const fn from(short: usize) -> Region {
    region(short, short - 1)
}

/// Where each method starts, for products or for squares.
#[derive(Clone, Copy, Debug)]
pub struct Crossovers {
    /// The vector schoolbook.
    pub vector: Region,
    /// The vector schoolbook for equal lengths. It may start later there, since equal lengths have
    /// faster scalar code.
    pub vector_equal: usize,
    /// The vector schoolbook for a window of a product. It may start later, since whole products
    /// have faster vector code. `cargo peers parts` shows where it should.
    pub vector_band: usize,
    /// Karatsuba in the vector schoolbook's radix.
    pub vector_karatsuba: usize,
    /// One level of Karatsuba in straight-line code, which exists for equal lengths from 17 to 32.
    pub unrolled_karatsuba: usize,
    /// Karatsuba on limbs.
    pub karatsuba: usize,
    pub toom3: usize,
    pub fft: Region,
    pub ntt: usize,
}

impl Crossovers {
    /// Every product goes to the scalar schoolbook.
    pub const NEVER: Self = Self {
        vector: Region::NEVER,
        vector_equal: NEVER,
        vector_band: NEVER,
        vector_karatsuba: NEVER,
        unrolled_karatsuba: NEVER,
        karatsuba: NEVER,
        toom3: NEVER,
        fft: Region::NEVER,
        ntt: NEVER,
    };

    #[inline(always)]
    pub const fn prefers_vector(&self, shape: Shape) -> bool {
        self.vector.covers(shape) && (shape.long != shape.short || shape.short >= self.vector_equal)
    }
}

/// Where modular products go to the vector multiplier, in limbs of the modulus.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "modular"), allow(dead_code))]
pub struct Chains {
    /// The least and the greatest length that is reduced by weights.
    pub weights: [usize; 2],
    /// How many times as fast a power is in a full vector of them as alone, in tenths. Each gain holds up
    /// to the length in the same place of [`LANES_LIMBS`].
    pub lanes: [u64; LANES_LIMBS.len()],
    /// From this length, the lanes take their digits in pairs.
    pub paired: usize,
}

pub const LANES_LIMBS: [usize; 9] = [1, 2, 4, 8, 16, 28, 64, 128, 190];

impl Chains {
    pub const NEVER: Self = Self { weights: [NEVER; 2], lanes: [0; _], paired: NEVER };
}

/// The time of one FFT. The unit is about a tenth of what one radix-2 level takes for each complex number.
#[derive(Clone, Copy, Debug, Default)]
pub struct FftCosts {
    /// Unpacking, the leaf product and packing, for each complex number.
    pub ends: u64,
    /// A first pass of radix 3, 5 or 7, for each complex number.
    pub odd_pass: [u64; 3],
    /// What such a first pass takes more if the operand is long enough to have imaginary parts,
    /// since its points then outgrow the registers.
    pub complex_odd_pass: [u64; 3],
    pub level: u64,
    /// What a level of radix 2 takes more if it has no partner, and so has a pass of its own.
    pub lone_level: u64,
    /// What a complex number takes more for each doubling of the length past each of
    /// [`costs::FFT_CACHED_LEVELS`].
    pub uncached: [u64; 2],
    /// The part that does not grow with the length.
    pub setup: u64,
}

/// The time of one NTT, for each residue, in the unit of [`FftCosts`].
#[derive(Clone, Copy, Debug, Default)]
pub struct NttCosts {
    /// Unpacking and the leaf product.
    pub ends: u64,
    /// The Chinese remainder step, for each prime.
    pub remainder: u64,
    /// What a truncated transform takes more, for each residue that it would have had in full.
    pub truncation: u64,
    pub level: u64,
    /// What a residue takes more for each doubling of the length past [`costs::NTT_CACHED_LEVELS`].
    /// The second field is the part of that which the Chinese remainder step takes, for each prime.
    pub uncached: u64,
    pub uncached_remainder: u64,
}

/// Where the methods of the jobs start. Each field is the least length, in limbs, of the number that
/// it names.
#[derive(Clone, Copy, Debug)]
pub struct Jobs {
    /// The divisor of a division by the recursion, and not by rows.
    pub recursion: usize,
    /// The divisor of a division in vectors, by Svoboda's method, if the quotient is as long.
    pub svoboda: usize,
    /// The same where only the quotient is wanted. The recursion then skips some of its work, and that method cannot.
    pub svoboda_quotient: usize,
    /// The divisor from which blocks take over from that method, where both would do.
    pub svoboda_end: usize,
    /// The divisor of a division by blocks, if the quotient is as long.
    pub blocks: usize,
    /// A block whose remainder comes from a cyclic product, and not from a low one.
    pub cyclic: usize,
    /// A reciprocal that comes from Newton's iteration, and not from a division. It is at least 3.
    pub newton: usize,
    /// A square root that comes from the recursion, and not from rows.
    pub root: usize,
    /// A factor that is worth preparing for a few products.
    pub prepared: usize,
    /// A number that is printed in decimal by a tree of fractions, and not by divisions and tables.
    pub print: usize,
    /// A number that is parsed by splitting its decimal text, and not one group at a time.
    pub parse: usize,
    /// A short number that is printed, and one that is parsed, by a table of powers in vectors.
    pub vector_print: usize,
    pub vector_parse: usize,
    /// A modulus within 1 of a power of two whose products are reduced by folding.
    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    pub folding: usize,
    /// An odd modulus whose Montgomery reduction is a low and a high product, and not strips in assembly.
    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    pub halves: usize,
    /// An odd modulus whose products are reduced by division, and not by Montgomery's method.
    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    pub division: usize,
    /// A number whose gcd is found by Lehmer's rounds, and not by binary ones. It is at least 3.
    #[cfg_attr(not(feature = "euclid"), allow(dead_code))]
    pub lehmer: usize,
    /// The numbers and the rows, added up, whose rounds of Euclid's algorithm are made in doubles.
    #[cfg_attr(not(feature = "euclid"), allow(dead_code))]
    pub doubles: usize,
    /// A number that is reduced by the half-gcd, and not by rounds: where the whole matrix is wanted, and where
    /// none of it is.
    #[cfg_attr(not(feature = "euclid"), allow(dead_code))]
    pub half_gcd: usize,
    #[cfg_attr(not(feature = "euclid"), allow(dead_code))]
    pub gcd: usize,
}

/// The costs by which a planner weighs one way to meet a request against another.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    /// The cost of one section of a product, in [1024ths of a transform](costs::product). A section
    /// takes two transforms, and an addition where it overlaps the section before.
    pub section: usize,
    /// The cost that a prepared operand spares, in the same unit. It is less than a whole transform,
    /// since a transform's cost includes a share of the leaves' products, and those are still made.
    pub prepared: usize,
    /// The [rate](costs::low_product) of a very short low product. It applies where that product
    /// stays in a cache, and the transform beside it does not.
    pub low_product: usize,
    /// The ticks to start a band.
    pub band: usize,
    /// The ticks to split a ring and join it again, and what each of its limbs adds.
    pub split: usize,
    pub split_limb: usize,
    /// The cost of the leaves of one term of a sum, in sixteenths of [their usual
    /// cost](costs::sums::FFT_LEAF).
    pub leaves: usize,
    /// What each transform and each term of a tile takes more for each limb, once the tile has outgrown the
    /// caches. It is in the unit of [`FftCosts`].
    pub uncached_tile: usize,
    /// The ticks to pack one limb of a polynomial and unpack one of its product.
    pub packing_limb: usize,
    /// The cost of an NTT for polynomials modulo one limb, in sixteenths of the cost of an NTT of
    /// the same length for a product, which must also cut wide digits and carry them.
    pub convolution: usize,
}

/// The numbers of one back end on one kind of core.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub mul: Crossovers,
    pub sqr: Crossovers,
    /// What one more term adds to a long product by the vector schoolbook, in [ticks](costs::TERM).
    pub vector_term: u64,
    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    pub chains: Chains,
    pub fft_costs: FftCosts,
    pub ntt_costs: NttCosts,
    pub choices: Choices,
    pub jobs: Jobs,
}

impl Tuning {
    /// A tuning in which every product goes to the scalar schoolbook. Its costs serve each core that
    /// has none of its own. The costs of whole products were fitted on an AMD EPYC (Zen 3).
    /// `truncation` and the other costs were fitted on a Zen 5.
    pub const PLAIN: Self = Self {
        mul: Crossovers::NEVER,
        sqr: Crossovers::NEVER,
        vector_term: costs::TERM,
        chains: Chains::NEVER,
        fft_costs: FftCosts {
            ends: 54,
            odd_pass: [18, 26, 33],
            complex_odd_pass: [0, 4, 15],
            level: 10,
            lone_level: 6,
            uncached: [2, 16],
            setup: 10_000,
        },
        ntt_costs: NttCosts {
            ends: 40,
            remainder: 5,
            truncation: 20,
            level: 10,
            uncached: 5,
            uncached_remainder: 0,
        },
        choices: Choices {
            section: 2100,
            prepared: 720,
            low_product: 38,
            band: 3840,
            split: 12_800,
            split_limb: 96,
            leaves: 16,
            uncached_tile: 70,
            packing_limb: 320,
            convolution: 12,
        },
        jobs: Jobs {
            recursion: 36,
            svoboda: 64,
            svoboda_quotient: 128,
            svoboda_end: 200,
            blocks: 190,
            cyclic: 150,
            newton: 17,
            root: 65,
            prepared: 150,
            print: 400,
            parse: 30,
            vector_print: 24,
            vector_parse: 16,
            folding: 7,
            halves: 100,
            division: 129,
            lehmer: 28,
            doubles: 50,
            half_gcd: 150,
            gcd: 500,
        },
    };

    #[inline(always)]
    pub fn for_shape(&self, shape: Shape) -> &Crossovers {
        if shape.square { &self.sqr } else { &self.mul }
    }
}
