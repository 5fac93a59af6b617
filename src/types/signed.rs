//! Signs, and numbers that have one.

use alloc::vec::Vec;

/// Whether a term is added or subtracted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
}

impl Sign {
    #[inline(always)]
    pub fn minus_if(is_negative: bool) -> Self {
        if is_negative { Self::Minus } else { Self::Plus }
    }
}

/// A number with a sign. `L` is anything that holds limbs, such as `&[u64]` or `Vec<u64>`.
///
/// An operand may have high zero limbs, and may be a negative zero. A result is in [normal
/// form](Self::normalized), which has neither, so `==` compares results by value.
///
/// ```
/// use limbmul::sums::Signed;
///
/// let padded = Signed { is_negative: true, limbs: vec![5, 0] };
/// assert_eq!(padded.normalized(), Signed::from(-5).normalized());
/// assert_eq!(Signed::from(&[7, 1][..]).limbs, Signed::from((1_u128 << 64) + 7).limbs);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signed<L> {
    /// Whether it is less than zero.
    pub is_negative: bool,
    /// Its absolute value, as for [`mul`](crate::mul).
    pub limbs: L,
}

impl<L: AsRef<[u64]>> Signed<L> {
    /// The same number in normal form: it has no high zero limbs, and zero is not negative. Two numbers are
    /// equal if their normal forms are.
    #[inline]
    #[must_use]
    pub fn normalized(&self) -> Signed<&[u64]> {
        let limbs = trimmed(self.limbs.as_ref());
        Signed { is_negative: self.is_negative && !limbs.is_empty(), limbs }
    }
}

/// `a` without its high zero limbs.
#[inline(always)]
pub fn trimmed(mut a: &[u64]) -> &[u64] {
    if a.last() != Some(&0) {
        return a;
    }
    while let [rest @ .., 0] = a {
        a = rest;
    }
    a
}

impl<'a> From<&'a [u64]> for Signed<&'a [u64]> {
    /// The number that has these limbs, and is not negative.
    fn from(limbs: &'a [u64]) -> Self {
        Self { is_negative: false, limbs }
    }
}

impl From<Vec<u64>> for Signed<Vec<u64>> {
    /// The number that has these limbs, and is not negative.
    fn from(limbs: Vec<u64>) -> Self {
        Self { is_negative: false, limbs }
    }
}

impl From<Signed<&[u64]>> for Signed<Vec<u64>> {
    /// A copy that owns its limbs.
    fn from(Signed { is_negative, limbs }: Signed<&[u64]>) -> Self {
        Self { is_negative, limbs: limbs.into() }
    }
}

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Signed<Vec<u64>> {
            /// The number in normal form.
            fn from(value: $type) -> Self {
                let magnitude = value.abs_diff(0) as u128;
                let limbs = [magnitude as u64, (magnitude >> 64) as u64];
                Self { is_negative: value.cmp(&0).is_lt(), limbs: trimmed(&limbs).into() }
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
