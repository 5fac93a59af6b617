//! The powers of a base that a long text is split at.

use super::decimal;
use super::group::Group;
use crate::Error;
use crate::engine::number::{check_len, low_zeros, trimmed};
use crate::engine::{Engine, Spectra, limbs};

/// The base to the power `digits`.
#[derive(Default)]
pub struct Power<'a> {
    pub digits: usize,
    /// The zero limbs at its bottom, which an even base has many of.
    pub zeros: usize,
    /// Its other limbs.
    pub limbs: &'a [u64],
    pub prepared: Option<Spectra<'a>>,
}

impl<'a> Power<'a> {
    fn new(digits: usize, zeros: usize, limbs: &'a [u64]) -> Self {
        let more = low_zeros(limbs);
        Self { digits, zeros: zeros + more, limbs: trimmed(&limbs[more..]), prepared: None }
    }

    /// Its length, with the zero limbs.
    pub fn len(&self) -> usize {
        self.zeros + self.limbs.len()
    }
}

/// Powers of which each is the square of the one before.
#[derive(Clone, Copy)]
pub struct Ladder {
    /// The digits of the first power.
    leaf: usize,
    levels: usize,
    /// The last power has at most this many limbs.
    pub top_limbs: usize,
}

impl Ladder {
    /// The first power has at most `leaf_groups` groups, and the last has half of `digits`, or a few more.
    pub fn new(group: &Group, digits: usize, leaf_groups: usize) -> Result<Self, Error> {
        let levels =
            digits.div_ceil(leaf_groups * group.digits).next_power_of_two().ilog2().max(1) as usize;
        let leaf = digits.div_ceil(1 << levels);
        let top_limbs = group.bits_for(leaf << (levels - 1)).div_ceil(64) as usize;
        // No product of a conversion is more than a few limbs longer than the last power's square.
        check_len(2 * top_limbs + 6).map(|()| Self { leaf, levels, top_limbs })
    }

    pub fn powers<'a>(
        self,
        engine: &mut Engine<'a>,
        group: &Group,
    ) -> Result<&'a mut [Power<'a>], Error> {
        let (Self { leaf, levels, .. }, groups) = (self, self.leaf / group.digits);
        let (start, known) =
            if group.base == 10 { decimal::power_up_to(groups) } else { (&[1][..], 0) };
        let first = engine.padded(start, groups + 2)?;
        let rest = group.base.pow((leaf % group.digits) as u32);
        let factors = core::iter::repeat_n(group.radix, groups - known).chain([rest]);
        for (len, factor) in (start.len()..).zip(factors) {
            first[len] = limbs::mul_1(&mut first[..len], factor, 0);
        }
        let powers = engine.list(levels, core::iter::repeat_with(Power::default))?;
        powers[0] = Power::new(leaf, 0, first);
        for level in 1..levels {
            let Power { digits, zeros, limbs, .. } = powers[level - 1];
            let square = engine.zeros(2 * limbs.len())?;
            engine.mul(square, limbs, limbs)?;
            powers[level] = Power::new(2 * digits, 2 * zeros, square);
        }
        Ok(powers)
    }
}
