//! Barrett's division, which finds the quotient a block of limbs at a time.
//!
//! A high product of the dividend's leading limbs and the divisor's reciprocal estimates a block. It
//! is right, or one too small. The remainder is then less than twice the divisor, so a low or a
//! cyclic product, one limb longer than the divisor, is enough to find it.

use super::number::set_leading;
use super::products::Products;
use super::reciprocal::{self, set_reciprocal};
use super::rows::reduce;
use crate::api::{Prepared, limbs};
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::vec::Vec;

/// What is kept for the division of blocks by one divisor.
#[derive(Clone)]
pub struct Blocks {
    /// The most limbs in a block.
    len: usize,
    /// The zero bits at the top of the divisor's last limb.
    shift: u32,
    /// The reciprocal to `len + 1` limbs.
    reciprocal: Vec<u64>,
    /// The length of the cyclic products, or one that no block reaches.
    ring: usize,
    prepared_reciprocal: Option<Prepared>,
    prepared_divisor: Option<Prepared>,
}

impl Blocks {
    /// For about so many `estimates` and `remainders`, of blocks of `len` limbs. `divisor` has no high
    /// zero limb.
    pub fn new(
        products: &mut Products,
        divisor: &[u64],
        len: usize,
        estimates: usize,
        remainders: usize,
    ) -> Result<Self, Error> {
        let mut reciprocal = memory::zeroed(len + 2)?;
        let mut scratch = memory::zeroed(reciprocal::scratch_len(len + 2))?;
        set_reciprocal(products, &mut reciprocal, divisor, &mut scratch)?;
        drop(scratch);
        let ring = if len < products.thresholds().cyclic {
            usize::MAX
        } else {
            products.cyclic_len(divisor.len() + 1)
        };
        let part = remainder_part(ring, divisor.len(), len);
        Ok(Self {
            len,
            shift: divisor[divisor.len() - 1].leading_zeros(),
            ring,
            prepared_reciprocal: products.prepare(
                (&reciprocal, estimates),
                len + 1,
                (Part::High, len + 2),
            )?,
            prepared_divisor: products.prepare((divisor, remainders), len, part)?,
            reciprocal,
        })
    }

    /// Reads `a` and the divisor as fractions, of which `a` is the smaller, and sets `out` to the
    /// leading limbs of their ratio, or to one less. `out` is no longer than a block, and `scratch`
    /// has twice its limbs and three more.
    pub fn estimate(
        &self,
        products: &mut Products,
        out: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) -> Result<(), Error> {
        let len = out.len();
        let (leading, scratch) = scratch.split_at_mut(len + 1);
        set_leading(leading, a, self.shift);
        // A block that is much shorter is faster with only the limbs that it needs.
        let reciprocal = match &self.prepared_reciprocal {
            Some(prepared) if 4 * len >= 3 * self.len => (prepared.limbs(), Some(prepared)),
            _ => (&self.reciprocal[self.len - len..], None),
        };
        // An exact quotient would leave a product that ends at the point in doubt, and so slow.
        let high = &mut scratch[..len + 2];
        products.prepared_part(high, leading, reciprocal, Part::High)?;
        out.copy_from_slice(&high[1..=len]);
        Ok(())
    }

    /// As [`Top::divide`](super::top::Top::divide).
    pub fn divide(
        &self,
        products: &mut Products,
        quotient: &mut [u64],
        mut work: &mut [u64],
        divisor: &[u64],
        scratch: &mut Vec<u64>,
    ) -> Result<(), Error> {
        let longest = self.len.min(quotient.len());
        let product_len = remainder_part(self.ring, divisor.len(), longest).1;
        let scratch = memory::room(scratch, product_len.max(2 * longest + 3))?;
        for block in quotient.rchunks_mut(self.len) {
            let end = work.len() - block.len();
            let window = &mut work[end - divisor.len()..];
            self.estimate(products, block, window, scratch)?;
            let (part, len) = remainder_part(self.ring, divisor.len(), block.len());
            let (product, prepared) = (&mut scratch[..len], self.prepared_divisor.as_ref());
            products.prepared_part(product, block, (divisor, prepared), part)?;
            let (rest, above) = window.split_at_mut(len);
            if part == Part::Cyclic {
                subtract_in_ring(rest, above, product);
            } else {
                limbs::sub(rest, product);
            }
            if reduce(rest, divisor) {
                limbs::add(block, &[1]);
            }
            work = &mut work[..end];
        }
        Ok(())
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
