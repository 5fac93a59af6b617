//! What can go wrong.

use super::{Algorithm, Backend, MAX_LIMBS};
use core::{fmt, str::FromStr};

/// Why a result was not made. The output is then as it was before the call.
///
/// ```
/// use limbmul::{Error, Multiplier};
///
/// let error = Multiplier::new().mul_into(&mut [0; 3], &[2], &[3]).unwrap_err();
/// assert_eq!(error, Error::OutputLength { expected: 2, actual: 3 });
/// assert_eq!(error.to_string(), "the output has 3 limbs, but the product has 2");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The output is not as long as both operands together.
    OutputLength {
        /// The product's limbs.
        expected: usize,
        /// The output's limbs.
        actual: usize,
    },
    /// This CPU, or this build, cannot run the back end.
    UnsupportedBackend(Backend),
    /// The name is not that of a [`Backend`].
    UnknownBackend,
    /// The name is not that of an [`Algorithm`].
    UnknownAlgorithm,
    /// An operand, a result, or a product on the way to it would be longer than [`MAX_LIMBS`].
    TooLarge {
        /// The limbs that it would take.
        limbs: usize,
    },
    /// An allocation failed.
    OutOfMemory {
        /// Its size.
        bytes: usize,
    },
    /// The base of a digit string is not from 2 to 36.
    InvalidBase(u32),
    /// A byte of a digit string is not a digit of its base.
    InvalidDigit {
        /// 0 for the first or only text, 1 for the second.
        operand: usize,
        /// The byte's index, from 0.
        position: usize,
    },
    /// The output asks for limbs that the product does not have.
    WindowPastProduct {
        /// The limbs that the product would need.
        needed: usize,
        /// The product's limbs.
        limbs: usize,
    },
    /// The output of a cyclic product is empty, which would make its modulus zero.
    EmptyRing,
    /// The divisor is zero.
    DivisionByZero,
    /// The modulus is zero.
    ZeroModulus,
    /// The residue was made under another modulus, or for another back end.
    ForeignResidue,
    /// The output is too short for the result.
    ShortOutput {
        /// The limbs, or the bytes of a text, that the result needs at the least.
        needed: usize,
        /// The output's length.
        actual: usize,
    },
    /// A vector or a matrix does not have as many entries as its dimensions say.
    Dimensions {
        /// The entries that it should have.
        expected: usize,
        /// The entries that it has.
        actual: usize,
    },
    /// The modulus of a Jacobi symbol is even.
    EvenModulus,
}

impl Error {
    pub(crate) fn no_memory_for<T>(count: usize) -> Self {
        Self::OutOfMemory { bytes: count.saturating_mul(size_of::<T>()) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutputLength { expected, actual } => {
                write!(f, "the output has {actual} limbs, but the product has {expected}")
            }
            Self::UnsupportedBackend(backend) => {
                write!(f, "this CPU cannot run the {backend} back end")
            }
            Self::UnknownBackend => unknown(f, "back end", &Backend::ALL),
            Self::UnknownAlgorithm => unknown(f, "algorithm", &Algorithm::ALL),
            Self::TooLarge { limbs } => {
                write!(f, "a number would take {limbs} limbs, and the limit is {MAX_LIMBS}")
            }
            Self::InvalidBase(base) => write!(f, "base {base} is not from 2 to 36"),
            Self::InvalidDigit { operand, position } => {
                let text = if *operand == 0 { "text" } else { "second text" };
                write!(f, "byte {position} of the {text} is not a digit of the base")
            }
            Self::WindowPastProduct { needed, limbs } => {
                write!(f, "the window needs a product of {needed} limbs, but it has {limbs}")
            }
            Self::EmptyRing => f.write_str("the output of a cyclic product has no limbs"),
            Self::DivisionByZero => f.write_str("the divisor is zero"),
            Self::ZeroModulus => f.write_str("the modulus is zero"),
            Self::EvenModulus => f.write_str("the modulus of a Jacobi symbol is even"),
            Self::ForeignResidue => {
                f.write_str("the residue was made under another modulus, or for another back end")
            }
            Self::ShortOutput { needed, actual } => {
                write!(
                    f,
                    "the output has a length of {actual}, but the result needs at least {needed}"
                )
            }
            Self::Dimensions { expected, actual } => {
                write!(f, "an operand has {actual} entries, but its dimensions need {expected}")
            }
            Self::OutOfMemory { bytes } => {
                write!(f, "out of memory: could not allocate {bytes} bytes")
            }
        }
    }
}

fn unknown(f: &mut fmt::Formatter<'_>, kind: &str, names: &[impl fmt::Display]) -> fmt::Result {
    write!(f, "unknown {kind}; the names are")?;
    names
        .iter()
        .enumerate()
        .try_for_each(|(index, name)| write!(f, "{} {name}", if index == 0 { "" } else { "," }))
}

impl core::error::Error for Error {}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or(Error::UnknownBackend)
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or(Error::UnknownAlgorithm)
    }
}
