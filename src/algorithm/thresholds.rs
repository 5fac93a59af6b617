//! Every size at which one method hands over to the next, in limbs of the shorter operand.

use super::MAX_LIMBS;
use crate::kernel::scalar::WIDTH;

/// A method that is never chosen.
pub const NEVER: usize = usize::MAX;

/// The shapes on which a method with a higher linear cost, and a lower quadratic one, wins.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// Where it starts for operands of about equal length.
    pub balanced: usize,
    /// What the shorter operand must exceed when the other is very long.
    pub thin: usize,
    /// What both lengths' excesses over `thin` must multiply to.
    area: u64,
}

impl Region {
    pub const NEVER: Self = Self { balanced: NEVER, thin: NEVER, area: 0 };

    /// Costs of the form `q * m * n + l * (m + n) + c` cross on a hyperbola.
    #[inline(always)]
    pub fn covers(&self, long: usize, short: usize) -> bool {
        let past_thin = |len: usize| (len - self.thin) as u64;
        short > self.thin && past_thin(long) * past_thin(short) >= self.area
    }

    /// The longest operand that it leaves out beside one of `short` limbs, in any product.
    const fn longest_outside(&self, short: usize) -> usize {
        match short.saturating_sub(self.thin) as u64 {
            0 => MAX_LIMBS - short,
            past_thin => self.thin + ((self.area - 1) / past_thin) as usize,
        }
    }
}

/// The thresholds for products, or for squares.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    /// The vector schoolbook.
    pub vector: Region,
    /// Where it starts for equal lengths, if `unrolled_karatsuba` holds it back there.
    pub vector_equal: usize,
    /// Karatsuba in the vector schoolbook's radix.
    pub vector_karatsuba: usize,
    /// One level of Karatsuba in straight-line code, for equal lengths from 17 to 32.
    pub unrolled_karatsuba: usize,
    /// Karatsuba on limbs.
    pub karatsuba: usize,
    pub toom3: usize,
    pub fft: Region,
    pub ntt: usize,
}

impl Steps {
    #[inline(always)]
    pub fn prefers_vector(&self, long: usize, short: usize) -> bool {
        self.vector.covers(long, short) && (long != short || short >= self.vector_equal)
    }
}

/// One back end's thresholds.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    pub mul: Steps,
    pub sqr: Steps,
    /// What those imply for short products, which have no time to work it out: for each width of
    /// strip, the longest operand that is left to it.
    pub longest_strips: [usize; WIDTH],
    /// Where the scalar schoolbook ends, for equal lengths and for squares.
    pub scalar_mul: usize,
    pub scalar_sqr: usize,
}

impl Thresholds {
    pub const fn new(mul: Steps, sqr: Steps) -> Self {
        const fn scalar_end(Steps { vector, karatsuba, .. }: Steps) -> usize {
            if vector.balanced < karatsuba { vector.balanced } else { karatsuba }
        }
        let (mut longest_strips, mut index) = ([0; WIDTH], 0);
        while index < WIDTH {
            longest_strips[index] = mul.vector.longest_outside(index + 1);
            index += 1;
        }
        Self { mul, sqr, longest_strips, scalar_mul: scalar_end(mul), scalar_sqr: scalar_end(sqr) }
    }
}

/// A `thin` no less than `balanced` leaves just the one threshold.
pub const fn region(balanced: usize, thin: usize) -> Region {
    let thin = if thin < balanced { thin } else { balanced - 1 };
    Region { balanced, thin, area: ((balanced - thin) as u64).pow(2) }
}

macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $mul:expr, $sqr:expr;)* })*) => {
        $($(#[$doc])*
        pub static $name: Thresholds =
            Thresholds::new(Steps { $($field: $mul),* }, Steps { $($field: $sqr),* });)*
    };
}

/// The shortest transforms that threads speed up, in complex numbers and in residues. Measured on
/// an AMD EPYC (Zen 3).
pub const THREADED_FFT: usize = 1 << 16;
pub const THREADED_NTT: usize = 1 << 14;

// Each line gives the threshold for products, then for squares.
thresholds! {
    /// Measured on an AMD EPYC (Zen 3).
    PORTABLE {
        vector: Region::NEVER, Region::NEVER;
        vector_equal: NEVER, NEVER;
        vector_karatsuba: NEVER, NEVER;
        unrolled_karatsuba: 17, 17;
        karatsuba: 22, 17;
        toom3: 100, 131;
        fft: region(473, 90), region(497, 496);
        ntt: 400_000, 270_000;
    }
    /// Measured on an AMD EPYC (Zen 3).
    ADX {
        vector: Region::NEVER, Region::NEVER;
        vector_equal: NEVER, NEVER;
        vector_karatsuba: NEVER, NEVER;
        unrolled_karatsuba: 17, 29;
        karatsuba: 25, 29;
        toom3: 131, 145;
        fft: region(899, 179), region(899, 898);
        ntt: 400_000, 460_000;
    }
    /// Measured on an AMD EPYC (Zen 3).
    AVX2 {
        vector: region(21, 9), region(40, 39);
        vector_equal: 33, 40;
        vector_karatsuba: 46, 77;
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 230, 230;
        fft: region(78, 27), region(104, 103);
        ntt: 350_000, 380_000;
    }
    /// Modelled with `llvm-mca` for AMD Zen 4. Measured on an AMD EPYC (Zen 4): `vector_karatsuba`
    /// for products, and where `fft` and `ntt` start for equal lengths.
    AVX512 {
        vector: region(9, 1), region(11, 11);
        vector_equal: 9, 11;
        vector_karatsuba: 72, 104;
        unrolled_karatsuba: 17, 29;
        karatsuba: 24, 29;
        toom3: 600, 800;
        fft: region(225, 58), region(310, 310);
        ntt: 75_000, 75_000;
    }
    /// Modelled with `llvm-mca` for Neoverse V2.
    AARCH64 {
        vector: Region::NEVER, Region::NEVER;
        vector_equal: NEVER, NEVER;
        vector_karatsuba: NEVER, NEVER;
        unrolled_karatsuba: 17, 29;
        karatsuba: 24, 32;
        toom3: 350, 400;
        fft: region(560, 130), region(600, 600);
        ntt: 300_000, 300_000;
    }
    /// Modelled with `llvm-mca` for Neoverse V2.
    NEON {
        vector: Region::NEVER, Region::NEVER;
        vector_equal: NEVER, NEVER;
        vector_karatsuba: NEVER, NEVER;
        unrolled_karatsuba: 17, 29;
        karatsuba: 24, 32;
        toom3: 350, 400;
        fft: region(150, 42), region(180, 180);
        ntt: 300_000, 300_000;
    }
    /// Modelled with `llvm-mca` for Neoverse N1.
    NEON_SLOW_MULTIPLIER {
        vector: region(20, 9), region(40, 40);
        vector_equal: 26, 40;
        vector_karatsuba: 50, 68;
        unrolled_karatsuba: 17, 18;
        karatsuba: 14, 24;
        toom3: 200, 200;
        fft: region(80, 20), region(82, 82);
        ntt: 300_000, 300_000;
    }
}
