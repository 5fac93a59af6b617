//! The choice between the recursion and blocks, and a divisor that keeps its reciprocal.

use super::blocks::Blocks;
use super::halves;
use super::number::{check_len, extracted, low_zeros, padded, trim, trimmed};
use super::products::Products;
use super::top::Top;
use crate::api::Multiplier;
use crate::host::memory;
use crate::types::{Error, MAX_LIMBS};
use alloc::vec::Vec;
use core::fmt;

/// Blocks need this many limbs in the divisor and in the quotient, and an *area*: the product of those
/// two lengths, over all the divisions.
const BLOCKS_LIMBS: usize = 10;

/// The most divisions that a [`Divisor`] is set up for. More would not change its blocks.
const MANY: usize = 64;

#[inline(always)]
fn area(divisor_len: usize, quotient_len: usize, count: usize) -> u64 {
    (quotient_len as u64 * count as u64).saturating_mul(divisor_len as u64)
}

/// Whether `count` divisions of these lengths are fastest by blocks.
#[inline(always)]
fn suits_blocks(
    products: &Products,
    divisor_len: usize,
    quotient_len: usize,
    count: usize,
) -> bool {
    let area = area(divisor_len, quotient_len, count);
    divisor_len.min(quotient_len) >= BLOCKS_LIMBS
        && area >= (products.thresholds().blocks as u64).pow(2)
}

/// The blocks for `count` quotients of `quotient_len` limbs.
fn blocks_for(
    products: &mut Products,
    divisor: &[u64],
    quotient_len: usize,
    count: usize,
) -> Result<Blocks, Error> {
    // A reciprocal costs in proportion to a block's length, and each block costs a product as long as
    // the divisor. This length makes their sum least.
    let best = area(divisor.len(), quotient_len, count).isqrt() as usize / 2;
    let best = best.min(divisor.len() + 1).min(MAX_LIMBS / 4);
    let blocks = ((quotient_len + best / 2) / best).max(1);
    Blocks::new(products, divisor, quotient_len.div_ceil(blocks), blocks * count, blocks * count)
}

/// As [`Top::divide`], by the method that suits one division of these lengths.
#[inline(always)]
pub fn divide_once(
    products: &mut Products,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
) -> Result<(), Error> {
    let scratch = &mut Vec::new();
    if !suits_blocks(products, divisor.len(), quotient.len(), 1) {
        return halves::divide(products, &Top::of(divisor), quotient, work, divisor, scratch);
    }
    blocks_for(products, divisor, quotient.len(), 1)?
        .divide(products, quotient, work, divisor, scratch)
}

type Parts = (Vec<u64>, Vec<u64>);

pub fn div_rem(products: &mut Products, a: &[u64], b: &[u64]) -> Result<Parts, Error> {
    let b = checked(b)?;
    let zeros = low_zeros(b);
    divide(a, b, |quotient, work| divide_once(products, quotient, &mut work[zeros..], &b[zeros..]))
}

/// The significant limbs of a divisor.
#[inline]
fn checked(b: &[u64]) -> Result<&[u64], Error> {
    let b = trimmed(b);
    check_len(b.len())?;
    if b.is_empty() { Err(Error::DivisionByZero) } else { Ok(b) }
}

/// Divides `a` by `b` with `method`, which works as [`Top::divide`] does.
#[inline(always)]
fn divide(
    a: &[u64],
    b: &[u64],
    method: impl FnOnce(&mut [u64], &mut [u64]) -> Result<(), Error>,
) -> Result<Parts, Error> {
    let a = trimmed(a);
    check_len(a.len())?;
    if a.len() < b.len() {
        return Ok((Vec::new(), padded(a, a.len())?));
    }
    // A zero limb on top makes the quotient fit, if it might not.
    let mut work = padded(a, a.len() + usize::from(a.last() >= b.last()))?;
    let mut quotient = memory::zeroed(work.len() - b.len())?;
    method(&mut quotient, &mut work)?;
    Ok((trim(quotient), extracted(work, b.len())?))
}

/// A number with its reciprocal, for many divisions by it.
///
/// It suits dividends of twice its length or more best, and is right for any.
///
/// ```
/// let divisor = limbmul::arith::Divisor::new(&[0, 3])?;
/// assert_eq!(divisor.div_rem(&[5, 7])?, (vec![2], vec![5, 1]));
/// # Ok::<(), limbmul::Error>(())
/// ```
#[derive(Clone)]
pub struct Divisor {
    limbs: Vec<u64>,
    top: Top,
    blocks: Option<Blocks>,
}

impl Divisor {
    /// Copies `b`, and works out its reciprocal.
    ///
    /// # Errors
    /// As [`div_rem`](super::div_rem).
    pub fn new(b: &[u64]) -> Result<Self, Error> {
        Self::set_up(&mut Products(None), b, MANY)
    }

    /// As [`Self::new`], for `multiplier`'s settings, and with its memory.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn new_with(multiplier: &mut Multiplier, b: &[u64]) -> Result<Self, Error> {
        Self::set_up(&mut Products(Some(multiplier)), b, MANY)
    }

    /// The number, with no high zero limbs.
    pub fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// Returns the quotient of `a` by this number, and the remainder.
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn div_rem(&self, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
        self.divide(&mut Products(None), a)
    }

    /// As [`Self::div_rem`], with `multiplier`'s settings and memory.
    ///
    /// # Errors
    /// As [`Self::div_rem`].
    pub fn div_rem_with(
        &self,
        multiplier: &mut Multiplier,
        a: &[u64],
    ) -> Result<(Vec<u64>, Vec<u64>), Error> {
        self.divide(&mut Products(Some(multiplier)), a)
    }

    /// For `count` divisions of a number of twice its length.
    pub(crate) fn set_up(products: &mut Products, b: &[u64], count: usize) -> Result<Self, Error> {
        let (b, count) = (checked(b)?, count.min(MANY));
        let (divisor, quotient_len) = (&b[low_zeros(b)..], b.len() + 1);
        let blocks = suits_blocks(products, divisor.len(), quotient_len, count)
            .then(|| blocks_for(products, divisor, quotient_len, count));
        Ok(Self { limbs: padded(b, b.len())?, top: Top::of(divisor), blocks: blocks.transpose()? })
    }

    fn divide(&self, products: &mut Products, a: &[u64]) -> Result<Parts, Error> {
        let scratch = &mut Vec::new();
        divide(a, &self.limbs, |quotient, work| {
            self.divide_in_place(products, quotient, work, scratch)
        })
    }

    /// As [`Top::divide`].
    pub(crate) fn divide_in_place(
        &self,
        products: &mut Products,
        quotient: &mut [u64],
        work: &mut [u64],
        scratch: &mut Vec<u64>,
    ) -> Result<(), Error> {
        let zeros = low_zeros(&self.limbs);
        let (work, divisor) = (&mut work[zeros..], &self.limbs[zeros..]);
        match &self.blocks {
            Some(blocks) if quotient.len() >= BLOCKS_LIMBS => {
                blocks.divide(products, quotient, work, divisor, scratch)
            }
            _ => halves::divide(products, &self.top, quotient, work, divisor, scratch),
        }
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Divisor").field("len", &self.limbs.len()).finish_non_exhaustive()
    }
}
