//! A running sum of signed numbers.

use crate::engine::{Engine, limbs};
use crate::kernel::number::{decrement, increment, negate, trimmed};
use crate::types::{Error, Sign, Signed};

/// A running sum. While a term is added, the sum has a limb more than that term, which is room for 2^63 terms.
#[derive(Default)]
pub struct Total<'a> {
    /// Whether the limbs hold the sum's negative. That spares negating its first term.
    is_negated: bool,
    /// The first `len` limbs of `room` hold the sum, in two's complement.
    len: usize,
    room: &'a mut [u64],
}

/// The limb that extends a number in two's complement.
#[inline]
fn sign_limb(complement: &[u64]) -> u64 {
    complement.last().map_or(0, |top| (top >> 63).wrapping_neg())
}

impl<'a> Total<'a> {
    /// Makes room for terms of fewer than `len` limbs.
    #[inline]
    pub fn reserve(&mut self, engine: &mut Engine<'a>, len: usize) -> Result<(), Error> {
        if self.room.len() < len {
            self.room = engine.padded(&self.room[..self.len], len)?;
        }
        Ok(())
    }

    /// Fits the sum to a term of `len` limbs, and returns the sign with which that term is added to the limbs.
    /// The first term has none, and is copied to them.
    ///
    /// Limbs that only extend the sum's sign are dropped. Otherwise, after long terms had cancelled, each short
    /// term that changed the sign would carry through them all.
    #[inline]
    fn fit(&mut self, len: usize, sign: Sign) -> Option<Sign> {
        if self.len == 0 {
            (self.len, self.room[len], self.is_negated) = (len + 1, 0, sign == Sign::Minus);
            return None;
        }
        let extension = sign_limb(&self.room[..self.len]);
        while self.len > len + 1 && self.room[self.len - 2..self.len] == [extension; 2] {
            self.len -= 1;
        }
        if self.len <= len {
            self.room[self.len..=len].fill(extension);
            self.len = len + 1;
        }
        Some(Sign::minus_if((sign == Sign::Minus) != self.is_negated))
    }

    /// Adds a term that there is room for.
    #[inline]
    pub fn add(&mut self, Signed { is_negative, limbs: term }: Signed<&[u64]>) {
        match self.fit(term.len(), Sign::minus_if(is_negative)) {
            None => self.room[..term.len()].copy_from_slice(term),
            Some(Sign::Plus) => _ = limbs::add(&mut self.room[..self.len], term),
            Some(Sign::Minus) => _ = limbs::sub(&mut self.room[..self.len], term),
        }
    }

    /// Adds, with this `sign`, the sum of some terms. That `part` is in two's complement, and has a limb more than
    /// any of its terms. There is room for it.
    pub fn add_complement(&mut self, part: &[u64], sign: Sign) {
        let Some(sign) = self.fit(part.len() - 1, sign) else {
            return self.room[..part.len()].copy_from_slice(part);
        };
        let ((low, high), is_negative) =
            (self.room[..self.len].split_at_mut(part.len()), sign_limb(part) != 0);
        let (up, down) = match sign {
            Sign::Plus => (limbs::add(low, part), is_negative),
            Sign::Minus => (is_negative, limbs::sub(low, part)),
        };
        if up != down {
            (if up { increment } else { decrement })(high, 1);
        }
    }

    /// Adds `a * b`. If the sum needs more room, it takes twice that, but no more than the `widest` total does.
    #[inline]
    pub fn add_product(
        &mut self,
        engine: &mut Engine<'a>,
        a: Signed<&[u64]>,
        b: Signed<&[u64]>,
        widest: usize,
    ) -> Result<(), Error> {
        let len = a.limbs.len() + b.limbs.len();
        if self.room.len() <= len {
            self.reserve(engine, widest.min(2 * len + 2))?;
        }
        match self.fit(len, Sign::minus_if(a.is_negative != b.is_negative)) {
            None => engine.mul(&mut self.room[..len], a.limbs, b.limbs),
            Some(sign) => {
                engine.accumulate(&mut self.room[..self.len], a.limbs, b.limbs, sign).map(drop)
            }
        }
    }

    /// The sum so far, in normal form.
    #[inline]
    pub fn value(&mut self) -> Signed<&[u64]> {
        let limbs = &mut self.room[..self.len];
        if sign_limb(limbs) != 0 {
            negate(limbs);
            self.is_negated ^= true;
        }
        let limbs = trimmed(limbs);
        Signed { is_negative: self.is_negated && !limbs.is_empty(), limbs }
    }
}

#[test]
fn a_total_is_short_again_once_its_long_terms_have_cancelled() {
    let (mut room, long) = ([0; 1001], [7; 1000]);
    let mut total = Total { room: &mut room, ..Total::default() };
    [false, true]
        .into_iter()
        .for_each(|is_negative| total.add(Signed { is_negative, limbs: &long }));
    for term in 1..10 {
        total.add(Signed { is_negative: term % 2 == 1, limbs: &[term] });
        assert_eq!(total.len, 2);
    }
    assert_eq!(total.value(), Signed { is_negative: true, limbs: &[5][..] });
}
