//! How a chain of modular products is reduced, and how a power reads its exponent.

use super::Planner;
use crate::kernel::vector::modular::lanes;
use crate::kernel::vector::modular::weights::Layout;
use crate::tuning::LANES_LIMBS;
use crate::tuning::costs::modular::*;

/// The most residues in a table of powers, and the most bytes.
const TABLE_RESIDUES: usize = 64;
const TABLE_BYTES: usize = 64 << 20;

/// The count of products for a chain whose steps are not known in advance. It may have sums too.
pub const OPEN_ENDED: u64 = u64::MAX;

/// What a modulus looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    /// `2^bits + offset`, for an offset of -1, 0 or 1.
    NearPowerOfTwo {
        bits: u64,
        offset: i8,
    },
    Odd,
    Even,
}

/// How products are reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regime {
    Montgomery,
    Weights(Layout),
    Folding { bits: u64, offset: i8 },
    Division,
}

/// All that the time of a power depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PowerOutline {
    pub modulus_bits: u64,
    pub exponent_bits: u64,
}

fn limbs(bits: u64) -> usize {
    bits.div_ceil(64) as usize
}

impl Planner<'_> {
    /// The fastest regime for about `uses` products under a modulus of `bits` bits.
    pub fn regime(&self, bits: u64, pattern: Pattern, uses: u64) -> Regime {
        let (len, [least, most]) = (limbs(bits), self.tuning.chains.weights);
        if let Pattern::NearPowerOfTwo { bits, offset } = pattern
            && (offset == 0 || len >= self.tuning.jobs.folding)
        {
            return Regime::Folding { bits, offset };
        }
        // Each weight is set up once, and each step costs every product about one more weight.
        let step =
            |digits: usize| (WEIGHTS_WORDS / digits).min(uses.min(u32::MAX.into()) as usize / 2);
        if (least..=most).contains(&len)
            && (uses != OPEN_ENDED || len >= WEIGHTS_SUMS_LIMBS || pattern == Pattern::Even)
            && uses >= WEIGHTS_USES
            && uses.saturating_mul(len as u64) >= WEIGHTS_USES_AT_LEAST * least as u64
            && let Some(layout) =
                self.kernels.modular.and_then(|format| Layout::new(format, bits, step))
        {
            return Regime::Weights(layout);
        }
        let is_repaid = uses >= (len as u64 / MONTGOMERY_LIMBS_PER_USE).min(MONTGOMERY_USES);
        match pattern != Pattern::Even && len < self.tuning.jobs.division && is_repaid {
            true => Regime::Montgomery,
            false => Regime::Division,
        }
    }

    /// Whether a power is best made under the two factors of its modulus apart: an odd number of `odd_bits`
    /// bits, and `2^twos`. It is if the odd number has a faster regime, or is far shorter than the modulus.
    pub fn splits(&self, odd_bits: u64, twos: u64, uses: u64) -> bool {
        uses >= SPLIT_USES
            && (twos >= 64 && twos.saturating_mul(SPLIT_RATIO) >= odd_bits
                || self.regime(odd_bits, Pattern::Even, uses)
                    != self.regime(odd_bits, Pattern::Odd, uses))
    }

    /// How many powers a vector holds.
    pub fn lanes(&self) -> usize {
        self.kernels.modular.map_or(0, |format| format.lanes)
    }

    /// For odd moduli of `bits` bits: how many times as fast a power is in a full vector as alone,
    /// in tenths, and the lanes' layout. It is `None` if lanes gain nothing.
    pub fn lanes_gain(&self, bits: u64) -> Option<(u64, lanes::Layout)> {
        let band = LANES_LIMBS.iter().position(|&most| limbs(bits) <= most)?;
        let gain = Some(self.tuning.chains.lanes[band]).filter(|&gain| gain > 10)?;
        let format = self.kernels.modular?;
        let is_paired = limbs(bits) >= self.tuning.chains.paired;
        let narrow = lanes::Layout::narrow(format, bits, is_paired);
        Some((gain, narrow.or_else(|| lanes::Layout::new(format, bits, is_paired))?))
    }

    /// Whether these powers are faster in the lanes of one vector than one by one. The first has the
    /// longest modulus.
    pub fn suits_lanes(&self, powers: impl Iterator<Item = PowerOutline>) -> bool {
        let (mut alone, mut longest, mut dearest) = (0, 0, 0);
        for PowerOutline { modulus_bits, exponent_bits } in powers {
            let Some((gain, _)) = self.lanes_gain(modulus_bits) else { return false };
            let product = (limbs(modulus_bits) as u64 + LANES_EXTRA_LIMBS).pow(2);
            alone += gain * product * exponent_bits;
            (longest, dearest) = (longest.max(exponent_bits), dearest.max(product));
        }
        alone > 10 * self.lanes() as u64 * dearest * (longest + LANES_SET_UP_BITS)
    }
}

/// The width of window that takes the fewest products in all. For a width, `residues` gives the size
/// of its table and `products` the products that read the table. The table, with `words` words to a
/// residue, must keep to the limits.
fn best_width(words: usize, residues: impl Fn(u32) -> usize, products: impl Fn(u64) -> u64) -> u32 {
    let total = |width: u32| residues(width) as u64 + products(width.into());
    let fits =
        |count: usize| count <= TABLE_RESIDUES && count.saturating_mul(8 * words) <= TABLE_BYTES;
    let mut width = 1;
    while fits(residues(width + 1)) && total(width + 1) < total(width) {
        width += 1;
    }
    width
}

/// The bits in a sliding window, for an exponent of `bits` bits of which `ones` are set. Its table has
/// the odd powers.
pub fn sliding_width(words: usize, bits: u64, ones: u64) -> u32 {
    best_width(words, |width| 1 << (width - 1), |width| ones.min(bits / (width + 1)))
}

/// The bits in a fixed window, where `ones` of the `bits` are set in some exponent. Its table has every
/// power.
pub fn fixed_width(words: usize, bits: u64, ones: u64) -> u32 {
    best_width(words, |width| 1 << width, |width| ones.min(bits / width))
}

/// The bits in the widest sliding window whose powers of `base` all fit a limb. It is `None` unless
/// multiplying by those limbs is faster than multiplying by residues of `len` limbs, in windows of
/// `residue_width` bits.
pub fn limb_width(base: u64, len: usize, residue_width: u32) -> Option<u32> {
    let fits = |width: &u32| base.checked_pow((1 << width) - 1).is_some();
    let width = (1..=6).take_while(fits).last()?;
    (len as u64 * u64::from(width + 1) >= SCALING_LIMBS * u64::from(residue_width + 1))
        .then_some(width)
}

#[cfg(test)]
#[test]
fn a_table_of_powers_keeps_to_its_limits() {
    for words in (0..28).map(|log| 3 << log) {
        let (bits, bytes) = (1 << 40, |residues: usize| (residues as u64) * 8 * words as u64);
        let odd_powers = 1 << (sliding_width(words, bits, bits / 2) - 1);
        assert!(odd_powers <= 64 && (bytes(odd_powers) <= 64 << 20 || odd_powers == 1));
        assert!(words > 1 << 17 || odd_powers == 64);
        assert!(1 << fixed_width(words, bits, bits) <= 64);
    }
    assert_eq!([(2, 2), (17, 2)].map(|(bits, ones)| sliding_width(32, bits, ones)), [1, 1]);
}
