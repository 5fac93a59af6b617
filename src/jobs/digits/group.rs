//! Groups of digits that fit one limb.

use crate::Error;
use crate::engine::limbs;
use crate::engine::number::divide_wide;
use crate::jobs::output::clear;
use alloc::string::String;
use alloc::vec::Vec;

const SYMBOLS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

/// From `00` to `99`.
const DECIMAL_PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut value) = ([[0; 2]; 100], 0);
    while value < pairs.len() {
        pairs[value] = [SYMBOLS[value / 10], SYMBOLS[value % 10]];
        value += 1;
    }
    pairs
};

/// The largest radix that [`Group::write`] is right for. It is above 10^19.
const LARGEST_RADIX: u64 = u64::MAX / 5 * 3;

pub const DECIMAL: Group = Group::new(10, LARGEST_RADIX.ilog10() as usize);

/// The widest group in each base from 2.
static WIDEST: [Group; 35] = {
    let (mut groups, mut index) = ([Group::new(2, 1); 35], 0);
    while index < groups.len() {
        let base = index as u64 + 2;
        groups[index] = Group::new(base, LARGEST_RADIX.ilog(base) as usize);
        index += 1;
    }
    groups
};

/// So many digits in a base.
#[derive(Clone, Copy)]
pub struct Group {
    pub base: u64,
    pub digits: usize,
    /// `base^digits`.
    pub radix: u64,
    /// `2^128 / radix`, rounded up.
    reciprocal: u128,
    /// `2^32 log2(base)`, too small by less than 2.
    log: u64,
}

impl Group {
    pub const fn new(base: u64, digits: usize) -> Self {
        // Each squaring of the base, scaled to lie between 1 and 2, gives a bit of its logarithm.
        let (mut log, mut scaled) = (base.ilog2() as u64, (base << base.leading_zeros()) as u128);
        while log < (base.ilog2() as u64) << 32 {
            scaled = (scaled * scaled) >> 63;
            let bit = (scaled >> 64) as u64;
            log = 2 * log + bit;
            scaled >>= bit;
        }
        let radix = base.pow(digits as u32);
        Self { base, digits, radix, reciprocal: u128::MAX / radix as u128 + 1, log }
    }

    pub fn widest(base: u32) -> Result<&'static Self, Error> {
        WIDEST.get((base as usize).wrapping_sub(2)).ok_or(Error::InvalidBase(base))
    }

    /// Runs `code` on this group, which is the widest in its base. For decimal, the compiler makes a
    /// copy of `code` in which the group is a constant.
    #[inline(always)]
    pub fn specialize(&self, code: impl FnOnce(&Self)) {
        if self.base == 10 { code(&DECIMAL) } else { code(self) }
    }

    /// Digits enough for a number of this many bits. It is at least one.
    #[inline]
    pub fn digits_for(&self, bits: u64) -> usize {
        divide_wide(u128::from(bits) << 32, self.log) as usize + 1
    }

    /// Bits enough for a number of this many digits.
    #[inline]
    pub fn bits_for(&self, digits: usize) -> u64 {
        ((digits as u128 * u128::from(self.log + 2)) >> 32) as u64 + 1
    }

    /// Refuses the first byte of `text` that is not a digit, as one of that `operand`.
    #[inline(always)]
    pub fn check(&self, text: &[u8], operand: usize) -> Result<(), Error> {
        let (numerals, letters) = (self.base.min(10) as u8, self.base.saturating_sub(10) as u8);
        let is_digit = |byte: &u8| {
            (byte.wrapping_sub(b'0') < numerals) | ((byte | 0x20).wrapping_sub(b'a') < letters)
        };
        // A loop with no early exit takes vector instructions.
        if text.iter().fold(true, |all, byte| all & is_digit(byte)) {
            return Ok(());
        }
        let position = text.iter().take_while(|byte| is_digit(byte)).count();
        Err(Error::InvalidDigit { operand, position })
    }

    /// The value of up to a group of digits, which have been checked.
    #[inline(always)]
    pub fn read(&self, digits: &[u8]) -> u64 {
        let base = self.base;
        let (singles, eights) = if base <= 10 { digits.as_rchunks() } else { (digits, &[][..]) };
        // One product joins each field to its neighbour. Three such products join eight digits.
        let join = |fields: u64, bits: u32, weight: u64| {
            fields.wrapping_mul((weight << bits) + 1) >> bits & (u64::MAX / ((1 << bits) + 1))
        };
        let of_eight = |eight: u64| {
            let ones = eight & u64::from_le_bytes([15; 8]);
            join(join(join(ones, 8, base), 16, base.pow(2)), 32, base.pow(4))
        };
        // A letter has bit 6 set, and its low five bits count from 1.
        let value = |byte: u8| (byte & 31) + if byte & 0x40 == 0 { 0 } else { 25 } - 16;
        let high = match digits.first_chunk().filter(|_| base <= 10) {
            Some(&first) => of_eight(u64::from_le_bytes(first) << 8 << (56 - 8 * singles.len())),
            None => singles.iter().fold(0, |sum, &byte| sum * base + u64::from(value(byte))),
        };
        eights.iter().fold(high, |sum, &eight: &[u8; 8]| {
            sum * base.pow(8) + of_eight(u64::from_le_bytes(eight))
        })
    }

    /// Sets `out`, which is long enough, to the value of `text`, one group at a time.
    #[inline(always)]
    pub fn read_all(&self, out: &mut [u64], text: &[u8]) {
        let (groups, mut len) = (text.rchunks_exact(self.digits), 0);
        let mut append = |value: u64| {
            let carry = limbs::mul_1(&mut out[..len], self.radix, value);
            if carry != 0 {
                out[len] = carry;
                len += 1;
            }
        };
        append(self.read(groups.remainder()));
        for digits in groups.rev() {
            append(self.read(digits));
        }
        clear(&mut out[len..]);
    }

    /// Writes the groups that have these `values`, the lowest first, to the end of `text`. Each has `N` digits, and those
    /// that do not fit are zero. Writing the digits apart from finding the values lets several groups be written at once.
    #[inline(always)]
    pub fn write_all<const N: usize>(&self, text: &mut [u8], values: &[u64]) {
        let (head, groups) = text.as_rchunks_mut::<N>();
        for (digits, &value) in groups.iter_mut().rev().zip(values) {
            self.write(digits, value);
        }
        if let Some(&value) = values.get(groups.len()) {
            self.write_last(head, value);
        }
    }

    /// Fills `digits` with the last digits of the group that has this `value`. The others are zero.
    #[inline(always)]
    pub fn write_last(&self, digits: &mut [u8], value: u64) {
        self.write(digits, value * self.base.pow((self.digits - digits.len()) as u32));
    }

    /// Fills `digits` with the leading digits of the group that has this `value`.
    #[inline(always)]
    pub fn write(&self, digits: &mut [u8], value: u64) {
        // This is `value / radix`, too large by less than `(1 + radix / 2^64) / 2^64`. That is less
        // than `1 / radix`, so its leading digits are the group's own.
        let mut fraction = ((u128::from(value) * self.reciprocal) >> 64) as u64 + 1;
        let next = |fraction: &mut u64, base: u64| {
            let scaled = u128::from(*fraction) * u128::from(base);
            *fraction = scaled as u64;
            (scaled >> 64) as usize
        };
        // Each product waits for the one before it. So decimal digits go in runs of six, which do not wait for each other.
        let (runs, singles) =
            if self.base == 10 { digits.as_chunks_mut::<6>() } else { (&mut [][..], digits) };
        for run in runs {
            let mut own = fraction;
            run.as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|pair| *pair = DECIMAL_PAIRS[next(&mut own, 100)]);
            fraction = fraction.wrapping_mul(1_000_000);
        }
        singles.iter_mut().for_each(|digit| *digit = SYMBOLS[next(&mut fraction, self.base)]);
    }
}

/// How many zeros `text`, which is not empty, has before its first other digit or its last digit.
#[inline]
pub fn leading_zeros(text: &[u8]) -> usize {
    text[..text.len() - 1].iter().take_while(|&&digit| digit == b'0').count()
}

/// `text` without its [`leading_zeros`].
#[inline]
pub fn finish(mut text: Vec<u8>) -> String {
    text.drain(..leading_zeros(&text));
    String::from_utf8(text).expect("digits are ASCII")
}
