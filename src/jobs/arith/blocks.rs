//! Barrett's division, which finds the quotient a block of limbs at a time.
//!
//! A high product of the dividend's leading limbs and the divisor's reciprocal estimates a block. It
//! is right, or one too small. The remainder is then less than twice the divisor, so a low or a
//! cyclic product, one limb longer than the divisor, is enough to find it.

use super::division::Remainder;
use super::reciprocal::set_reciprocal;
use crate::engine::number::set_leading;
use crate::engine::{Buffer, Engine, Reuse, Spectra, Take, limbs};
use crate::{Error, Part};

/// An estimate is too small by less than this many units of its fractional limb.
const ERROR: u64 = 8;

/// About how many blocks will be estimated, and how many of those will have their remainders made.
#[derive(Clone, Copy)]
pub struct Uses {
    pub estimates: usize,
    pub remainders: usize,
}

/// What is kept for the division of blocks by one divisor.
#[derive(Clone)]
pub struct Blocks<'k> {
    /// The most limbs in a block.
    len: usize,
    /// The zero bits at the top of the divisor's last limb.
    shift: u32,
    /// The reciprocal to `len + 1` limbs.
    reciprocal: Buffer<'k>,
    /// The length of the cyclic products, or one that no block reaches.
    ring: usize,
    prepared_reciprocal: Option<Spectra<'k>>,
    prepared_divisor: Option<Spectra<'k>>,
}

impl<'k> Blocks<'k> {
    /// For blocks of `len` limbs. `divisor` has no high zero limb.
    pub fn new<'a>(
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        divisor: &[u64],
        len: usize,
        uses: Uses,
    ) -> Result<Self, Error> {
        let mut reciprocal = take(engine, len + 2)?;
        set_reciprocal(&mut engine.frame(), &mut reciprocal, divisor)?;
        Self::with_reciprocal(engine, take, divisor, reciprocal, uses)
    }

    fn with_reciprocal<'a>(
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        divisor: &[u64],
        reciprocal: Buffer<'k>,
        uses: Uses,
    ) -> Result<Self, Error> {
        let len = reciprocal.len() - 2;
        let ring = if len < engine.thresholds().cyclic {
            usize::MAX
        } else {
            engine.planner().cyclic_len(divisor.len() + 1)
        };
        let (part, out_len) = remainder_part(ring, divisor.len(), len);
        let estimate = Reuse { other_len: len + 1, part: Part::High, out_len: len + 2 };
        let remainder = Reuse { other_len: len, part, out_len };
        Ok(Self {
            len,
            shift: divisor[divisor.len() - 1].leading_zeros(),
            ring,
            prepared_reciprocal: engine.prepare_for(uses.estimates, take, &reciprocal, estimate)?,
            prepared_divisor: engine.prepare_for(uses.remainders, take, divisor, remainder)?,
            reciprocal,
        })
    }

    /// Reads `a` and the divisor as fractions, of which `a` is the smaller, and sets `out` to the
    /// leading limbs of their ratio, or to one less. It returns the estimate's next limb, which is
    /// fractional. `out` is no longer than a block, and `scratch` has twice its limbs and three more.
    pub fn estimate(
        &self,
        engine: &mut Engine,
        out: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) -> Result<u64, Error> {
        let len = out.len();
        let (leading, scratch) = scratch.split_at_mut(len + 1);
        set_leading(leading, a, self.shift);
        // A block that is much shorter is faster with only the limbs of the reciprocal that it needs.
        let spectra = self.prepared_reciprocal.as_ref().filter(|_| 4 * len >= 3 * self.len);
        let reciprocal = &self.reciprocal[if spectra.is_some() { 0 } else { self.len - len }..];
        // The product takes in the fractional limb. For an exact quotient, a window that ended just above
        // that limb would be in doubt, and so slow.
        let high = &mut scratch[..len + 2];
        engine.prepared_part(high, leading, reciprocal, spectra, Part::High)?;
        out.copy_from_slice(&high[1..=len]);
        Ok(high[0])
    }

    /// As [`Engine::divide_by_rows_in_place`].
    pub fn divide(
        &self,
        engine: &mut Engine,
        quotient: &mut [u64],
        mut work: &mut [u64],
        divisor: &[u64],
        remainder: Remainder,
    ) -> Result<Remainder, Error> {
        let (engine, longest) = (&mut engine.frame(), self.len.min(quotient.len()));
        let product_len = remainder_part(self.ring, divisor.len(), longest).1;
        let scratch = engine.zeros(product_len.max(2 * longest + 3))?;
        for block in quotient.rchunks_mut(self.len) {
            let end = work.len() - block.len();
            let window = &mut work[end - divisor.len()..];
            let fraction = self.estimate(engine, block, window, scratch)?;
            let is_settled = (1..=u64::MAX - ERROR).contains(&fraction);
            if remainder == Remainder::Skipped && end == divisor.len() && is_settled {
                return Ok(Remainder::Skipped);
            }
            let (part, len) = remainder_part(self.ring, divisor.len(), block.len());
            let product = &mut scratch[..len];
            engine.prepared_part(product, block, divisor, self.prepared_divisor.as_ref(), part)?;
            let (rest, above) = window.split_at_mut(len);
            if part == Part::Cyclic {
                subtract_in_ring(rest, above, product);
            } else {
                limbs::sub(rest, product);
            }
            if limbs::cmp(rest, divisor).is_ge() {
                limbs::sub(rest, divisor);
                limbs::add(block, &[1]);
                assert!(limbs::cmp(rest, divisor).is_lt(), "a block needs a second correction");
            }
            work = &mut work[..end];
        }
        Ok(Remainder::Made)
    }
}

/// The part of a block's product with the divisor that gives the remainder, and its length.
fn remainder_part(ring: usize, divisor_len: usize, block_len: usize) -> (Part, usize) {
    if ring < divisor_len + block_len { (Part::Cyclic, ring) } else { (Part::Low, divisor_len + 1) }
}

/// Subtracts `product` from the number that has the limbs `low` and then `high`, modulo
/// `B^low.len() - 1`. The top limb of the difference is known to be 0 or 1.
fn subtract_in_ring(low: &mut [u64], high: &[u64], product: &[u64]) {
    for turn in high.chunks(low.len()) {
        if limbs::add(low, turn) {
            limbs::add(low, &[1]);
        }
    }
    if limbs::sub(low, product) {
        limbs::sub(low, &[1]);
    }
    if low.iter().all(|&limb| limb == u64::MAX) {
        low.fill(0);
    }
}
