//! Montgomery's form, for an odd modulus of `n` limbs: `x` is held as the least residue of `x B^n`.

use super::folding;
use crate::engine::modular::{ShortMontgomery, Strips};
use crate::engine::number::{limb_inverse, negate};
use crate::engine::{Buffer, Engine, Sign, Take};
use crate::{Error, Part};

/// Sets `inverse` to that of `odd` modulo `B^inverse.len()`, by Newton's iteration.
pub fn set_inverse(engine: &mut Engine, inverse: &mut [u64], odd: &[u64]) -> Result<(), Error> {
    let (engine, len) = (&mut engine.frame(), inverse.len());
    let product = engine.zeros(len)?;
    inverse[0] = limb_inverse(odd[0]);
    for halvings in (0..len.next_power_of_two().ilog2()).rev() {
        let (known, wanted) = (len.div_ceil(2 << halvings), len.div_ceil(1 << halvings));
        let (low, high) = inverse[..wanted].split_at_mut(known);
        let odd = &odd[..wanted.min(odd.len())];
        // The product starts with a 1 and zeros. What follows is the error.
        product[..wanted].fill(0);
        engine.part(&mut product[..wanted.min(known + odd.len())], odd, low, Part::Low)?;
        engine.part(high, &product[known..wanted], &low[..high.len()], Part::Low)?;
        negate(high);
    }
    Ok(())
}

#[derive(Clone)]
pub enum Montgomery<'k> {
    Short(ShortMontgomery),
    Strips(Strips),
    /// A low and a high product reduce, with this inverse of the whole modulus.
    Long(Buffer<'k>),
}

impl<'k> Montgomery<'k> {
    #[inline]
    pub fn new<'a>(
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        modulus: &[u64],
    ) -> Result<Self, Error> {
        if let Some(mut short) = engine.short_montgomery(modulus) {
            if let Some(inverse) = short.whole_inverse(modulus.len()) {
                set_inverse(engine, inverse, modulus)?;
            }
            return Ok(Self::Short(short));
        } else if let Some(strips) = engine.montgomery_strips(modulus) {
            return Ok(Self::Strips(strips));
        }
        let mut inverse = take(engine, modulus.len())?;
        set_inverse(engine, &mut inverse, modulus)?;
        Ok(Self::Long(inverse))
    }

    /// Sets `out` to `product / B^n`. `work` has the `2 n` limbs of that product, and `n` more.
    #[inline(always)]
    pub fn reduce(
        &self,
        engine: &mut Engine,
        out: &mut [u64],
        work: &mut [u64],
        modulus: &[u64],
    ) -> Result<(), Error> {
        let (product, quotient) = work.split_at_mut(2 * modulus.len());
        match self {
            Self::Short(short) => short.reduce(out, product, modulus),
            Self::Strips(strips) => strips.reduce(out, product, modulus),
            Self::Long(inverse) => {
                // The quotient's product with the modulus has the same low half, so nothing is borrowed.
                let (low, high) = product.split_at_mut(modulus.len());
                engine.part(quotient, low, inverse, Part::Low)?;
                engine.part(low, quotient, modulus, Part::High)?;
                out.copy_from_slice(high);
                folding::add(out, low, Sign::Minus, modulus);
            }
        }
        Ok(())
    }
}
