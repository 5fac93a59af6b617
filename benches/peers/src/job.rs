//! The kinds of job, and the form that each contender gives one.

use clap::ValueEnum;
use std::hint::black_box;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
#[repr(C)]
pub enum Kind {
    /// 2n limbs by n
    Div,
    /// Of 2n limbs
    Sqrt,
    /// n limbs, in decimal
    Print,
    /// The same digits
    Parse,
    /// A power of 3 of n limbs, for the Rust crates only
    Power,
    /// The product of n limbs in factors of two limbs, for the Rust crates only
    Product,
    /// A modular power, under an odd modulus of n limbs, with an exponent of up to 16
    Pow,
    /// The same, with this exponent
    #[value(name = "pow-65537")]
    Pow65537,
    /// 32 powers, each with its own modulus
    PowEach,
    /// `x *= y; y += x; x -= y` under an odd modulus of n limbs
    Chain,
    /// Of n limbs and n, with new operands at every call
    Gcd,
    /// The same, with an odd second operand
    Inverse,
    Jacobi,
    /// 2 x 2 matrices of signed entries of n limbs. For these sums, `auto` is the num-bigint adapter, and
    /// `on-num-bigint` a plain loop over its products
    #[value(name = "matrix-2")]
    Matrix2,
    /// The same, from 4 x 4 to 8 x 8
    Matrix,
    /// Polynomials of n limbs each, in signed terms of 1 to 200 limbs
    Polynomial,
    /// Polynomials of n terms, under a modulus of 30 bits
    #[value(name = "convolution-30")]
    Convolution30,
    #[value(name = "convolution-64")]
    Convolution64,
    /// The same under 998244353, and under a prime of 50 bits that has roots of unity too
    #[value(name = "ntt-prime-30")]
    NttPrime30,
    #[value(name = "ntt-prime-50")]
    NttPrime50,
}

impl Kind {
    /// GMP has none of these.
    pub fn is_a_sum(self) -> bool {
        self as u32 >= Self::Matrix2 as u32
    }
}

/// Does a job some number of times. With zero, it does it once and returns the bytes of its digits,
/// or of its quotient, root or number.
pub type Job<'a> = Box<dyn FnMut(usize) -> Vec<u8> + 'a>;

/// The job of making some numbers, which are as `to_limbs` says.
pub fn repeating<'a, T, R: IntoIterator<Item = T>>(
    mut make: impl FnMut() -> R + 'a,
    to_limbs: impl Fn(T) -> Vec<u64> + 'a,
) -> Job<'a> {
    Box::new(move |count| {
        (0..count).for_each(|_| drop(black_box(make())));
        let results = (count == 0).then(&mut make).into_iter().flatten();
        results.flat_map(&to_limbs).flat_map(u64::to_ne_bytes).collect()
    })
}
