//! Reading an exponent, a window of bits at a time.

use crate::engine::number::{bit_len, bits_from, shifted};

/// The `width` bits of `exponent` from bit `start` up. `width` is less than 64.
#[inline]
pub fn window(exponent: &[u64], start: u64, width: u32) -> usize {
    bits_from(exponent, start) as usize & ((1 << width) - 1)
}

pub fn ones(exponent: &[u64]) -> u64 {
    exponent.iter().map(|limb| u64::from(limb.count_ones())).sum()
}

/// Cuts `exponent`, which has no high zero limb, into odd windows of up to `width` bits, from the top
/// down. Each comes after the number of squarings that make room for it. Zeros at the bottom come as a
/// window of zero.
pub fn sliding_windows(exponent: &[u64], width: u32) -> impl Iterator<Item = (u64, usize)> {
    let mut unread = bit_len(exponent);
    core::iter::from_fn(move || {
        let (before, mut bits) = (unread, 0);
        while unread > 0 && bits == 0 {
            // The next unread bits, from the top of a limb down.
            let limb = ((unread - 1) / 64) as usize;
            let below = limb.checked_sub(1).map_or(0, |below| exponent[below]);
            let next = shifted(exponent[limb], below, unread.wrapping_neg() as u32);
            let zeros = next.leading_zeros();
            if zeros + width > 64 {
                unread = unread.saturating_sub(zeros.into());
                continue;
            }
            bits = (next >> (64 - zeros - width)) as usize;
            unread -= u64::from(zeros + width - bits.trailing_zeros());
            bits >>= bits.trailing_zeros();
        }
        (before > 0).then_some((before - unread, bits))
    })
}
