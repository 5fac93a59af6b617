//! Every size at which one method hands over to the next, in limbs of the shorter operand.

/// A method that is never chosen.
pub const NEVER: usize = usize::MAX;

/// The shapes on which a method with a higher linear cost, and a lower quadratic one, wins.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// Where it starts for operands of equal length.
    pub balanced: usize,
    /// What the shorter operand must exceed when the other is very long.
    pub thin: usize,
}

impl Region {
    pub const NEVER: Self = Self { balanced: NEVER, thin: NEVER };

    /// Costs of the form `q * m * n + l * (m + n) + c` cross on a hyperbola.
    #[inline(always)]
    pub fn covers(&self, long: usize, short: usize) -> bool {
        short >= self.balanced
            || short > self.thin
                && (long - self.thin).saturating_mul(short - self.thin)
                    >= (self.balanced - self.thin).pow(2)
    }
}

/// The thresholds for products, or for squares.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    /// The vector schoolbook.
    pub vector: Region,
    /// Karatsuba in the vector schoolbook's radix.
    pub vector_karatsuba: usize,
    /// Karatsuba on limbs.
    pub karatsuba: usize,
    pub toom3: usize,
    pub fft: Region,
    pub ntt: usize,
}

/// One back end's thresholds.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    pub mul: Steps,
    pub sqr: Steps,
}

const fn region(balanced: usize, thin: usize) -> Region {
    Region { balanced, thin }
}

macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $mul:expr, $sqr:expr;)* })*) => {
        $($(#[$doc])*
        pub static $name: Thresholds =
            Thresholds { mul: Steps { $($field: $mul),* }, sqr: Steps { $($field: $sqr),* } };)*
    };
}

// Each line gives the threshold for products, then for squares.
thresholds! {
    /// Measured on an AMD EPYC (Zen 3).
    PORTABLE {
        vector: Region::NEVER, Region::NEVER;
        vector_karatsuba: NEVER, NEVER;
        karatsuba: 28, 17;
        toom3: 150, 200;
        fft: region(500, 200), region(500, 200);
        ntt: 200_000, 200_000;
    }
    /// Measured on an AMD EPYC (Zen 3).
    ADX {
        vector: Region::NEVER, Region::NEVER;
        vector_karatsuba: NEVER, NEVER;
        karatsuba: 24, 17;
        toom3: 150, 200;
        fft: region(800, 300), region(800, 300);
        ntt: 200_000, 200_000;
    }
    /// Measured on an AMD EPYC (Zen 3).
    AVX2 {
        vector: region(24, 8), region(26, 26);
        vector_karatsuba: 56, 80;
        karatsuba: 26, 17;
        toom3: 230, 208;
        fft: region(100, 50), region(100, 50);
        ntt: 200_000, 200_000;
    }
    /// Modelled for AMD Zen 4.
    AVX512 {
        vector: region(10, 2), region(13, 13);
        vector_karatsuba: 100, 130;
        karatsuba: 24, 17;
        toom3: NEVER, NEVER;
        fft: region(240, 110), region(260, 110);
        ntt: 100_000, 100_000;
    }
    /// Modelled for Neoverse V2.
    AARCH64 {
        vector: Region::NEVER, Region::NEVER;
        vector_karatsuba: NEVER, NEVER;
        karatsuba: 24, 17;
        toom3: 150, 200;
        fft: region(700, 300), region(700, 300);
        ntt: 200_000, 200_000;
    }
    /// Modelled for Neoverse V2.
    NEON {
        vector: Region::NEVER, Region::NEVER;
        vector_karatsuba: NEVER, NEVER;
        karatsuba: 24, 17;
        toom3: 150, 200;
        fft: region(200, 80), region(200, 80);
        ntt: 200_000, 200_000;
    }
    /// Modelled for Neoverse N1.
    NEON_SLOW_MULTIPLIER {
        vector: region(12, 4), region(20, 4);
        vector_karatsuba: 32, 48;
        karatsuba: 12, 17;
        toom3: NEVER, NEVER;
        fft: region(90, 40), region(90, 40);
        ntt: 200_000, 200_000;
    }
}
