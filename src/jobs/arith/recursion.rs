//! Burnikel and Ziegler's recursion ("Fast Recursive Division", 1998), which ends in rows or in
//! vectors.
//!
//! A short quotient depends almost wholly on the divisor's leading limbs. So it is found from those,
//! and one product takes the divisor's other limbs from the remainder. A long quotient is cut into
//! short ones. If only the quotient is wanted, its last piece seldom needs that product.

use super::division::Remainder;
use super::svoboda;
use crate::Error;
use crate::engine::{Engine, Top, limbs};

/// The recursion needs this many limbs in the quotient. That is at least 4.
const QUOTIENT_LIMBS: usize = 4;
/// A divisor of up to this many limbs takes rows on every core.
const ROWS_LIMBS: usize = 8;
/// Skipping the remainder saves time from this many limbs in the divisor.
pub const SKIPPING_LIMBS: usize = 16;
/// With this many more of the divisor's leading limbs than the quotient has, the remainder by those limbs
/// nearly always shows that the quotient is right.
pub const SETTLING_LIMBS: usize = 3;

/// Whether `rest`, the remainder by such leading limbs, is larger than all that the other limbs would take
/// from it.
#[inline]
pub fn is_settled(rest: &[u64]) -> bool {
    rest.last_chunk() != Some(&[0; SETTLING_LIMBS - 1])
}

/// As [`Engine::divide_by_rows_in_place`], where `top` is that of `divisor`.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn divide(
    engine: &mut Engine,
    top: &Top,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
    remainder: Remainder,
) -> Result<Remainder, Error> {
    let skips =
        remainder == Remainder::Skipped && divisor.len() >= SKIPPING_LIMBS && !quotient.is_empty();
    if !skips && suits_rows(engine, quotient.len(), divisor.len()) {
        engine.divide_by_rows_in_place(top, quotient, work, divisor);
        return Ok(Remainder::Made);
    }
    let mut engine = engine.frame();
    let product = engine.zeros(divisor.len())?;
    let mut recursion = Recursion { engine, top, product };
    if !skips {
        return recursion.divide(quotient, work, divisor).map(|()| Remainder::Made);
    }
    let (last, others) = quotient.split_at_mut(quotient.len().min(divisor.len() / 2));
    if !others.is_empty() {
        recursion.divide(others, &mut work[last.len()..], divisor)?;
    }
    recursion.by_leading_limbs(last, &mut work[..last.len() + divisor.len()], divisor, remainder)
}

#[inline(always)]
pub fn suits_rows(engine: &Engine, quotient_len: usize, divisor_len: usize) -> bool {
    divisor_len <= ROWS_LIMBS
        || quotient_len < QUOTIENT_LIMBS
        || divisor_len < engine.thresholds().recursion
}

struct Recursion<'a> {
    engine: Engine<'a>,
    top: &'a Top,
    /// Room for one product, as long as the whole divisor.
    product: &'a mut [u64],
}

impl Recursion<'_> {
    fn divide(
        &mut self,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
    ) -> Result<(), Error> {
        let (len, n) = (quotient.len(), divisor.len());
        if suits_rows(&self.engine, len, n) {
            self.engine.divide_by_rows_in_place(self.top, quotient, work, divisor);
        } else if len > n / 2 + 1 {
            let piece_len = len.div_ceil(len.div_ceil(n / 2 + 1));
            for (index, piece) in quotient.chunks_mut(piece_len).enumerate().rev() {
                let window = &mut work[index * piece_len..][..piece.len() + n];
                self.divide(piece, window, divisor)?;
            }
        } else {
            self.by_leading_limbs(quotient, work, divisor, Remainder::Made)?;
        }
        Ok(())
    }

    /// Finds a quotient that has about half of the divisor's limbs, or fewer.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn by_leading_limbs(
        &mut self,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
        remainder: Remainder,
    ) -> Result<Remainder, Error> {
        // With even one limb more than the quotient has, the leading limbs give it, or one more.
        let more = if remainder == Remainder::Skipped { SETTLING_LIMBS } else { 1 };
        let (len, n) = (quotient.len(), divisor.len());
        let (low, high) = divisor.split_at(n - len - more);
        if limbs::cmp(&work[n - more..], high).is_eq() {
            // The quotient by the leading limbs would not fit, and the true one is the greatest that does.
            quotient.fill(u64::MAX);
            limbs::sub(&mut work[len..], divisor);
            limbs::add(work, divisor);
            return Ok(Remainder::Made);
        }
        if svoboda::suits(&self.engine, high.len(), len, 1) {
            svoboda::divide(self.engine.frame(), quotient, &mut work[low.len()..], high)?;
        } else {
            self.divide(quotient, &mut work[low.len()..], high)?;
        }
        let (product, rest) = (&mut self.product[..n - more], &mut work[..n]);
        if remainder == Remainder::Skipped && is_settled(rest) {
            return Ok(Remainder::Skipped);
        }
        self.engine.mul(product, quotient, low)?;
        if limbs::sub(rest, product) {
            limbs::sub(quotient, &[1]);
            assert!(limbs::add(rest, divisor), "a quotient needs a second correction");
        }
        Ok(Remainder::Made)
    }
}
