//! The additions and subtractions that Karatsuba and Toom-3 need.

use super::limbs::{add_carry, decrement, increment, sub_borrow};

/// Safe sums of numbers, over one carry chain.
pub trait Sums {
    /// Sets `out` to `a + b`, or to `a - b`, and returns the carry or the borrow.
    ///
    /// # Safety
    /// All three point at `len` limbs. `out` may be `a`.
    unsafe fn chain<const SUBTRACT: bool>(
        &self,
        out: *mut u64,
        a: *const u64,
        b: *const u64,
        len: usize,
    ) -> bool;

    /// Sets `out` to `a + b`, where `out` is as long as `a` and `b` is no longer. Returns the
    /// carry.
    #[inline(always)]
    fn add(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        apart::<false>(self, out, a, b)
    }

    /// Sets `out` to `a - b`, with lengths as in [`Self::add`]. Returns the borrow.
    #[inline(always)]
    fn sub(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        apart::<true>(self, out, a, b)
    }

    /// Adds `b`, which is no longer than `a`, to `a`. Returns the carry.
    #[inline(always)]
    fn add_to(&self, a: &mut [u64], b: &[u64]) -> bool {
        in_place::<false>(self, a, b)
    }

    /// Subtracts `b`, which is no longer than `a`, from `a`. Returns the borrow.
    #[inline(always)]
    fn sub_from(&self, a: &mut [u64], b: &[u64]) -> bool {
        in_place::<true>(self, a, b)
    }

    /// Sets `out` to `|a - b|`, with lengths as in [`Self::add`]. Returns whether `a < b`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn distance(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let ((low, high), (out, top)) = (a.split_at(b.len()), out.split_at_mut(b.len()));
        let negative = high.iter().all(|&limb| limb == 0) && low.iter().rev().lt(b.iter().rev());
        let (larger, smaller) = if negative { (b, low) } else { (low, b) };
        let borrow = self.sub(out, larger, smaller);
        if !high.is_empty() {
            top.copy_from_slice(high);
            decrement(top, borrow.into());
        }
        negative
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn apart<const SUBTRACT: bool>(
    sums: &(impl Sums + ?Sized),
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> bool {
    assert!(out.len() == a.len() && a.len() >= b.len());
    if a.len() > b.len() {
        out[b.len()..].copy_from_slice(&a[b.len()..]);
    }
    // SAFETY: all three hold `b.len()` limbs.
    let carry =
        unsafe { sums.chain::<SUBTRACT>(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), b.len()) };
    ripple::<SUBTRACT>(&mut out[b.len()..], carry)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn in_place<const SUBTRACT: bool>(sums: &(impl Sums + ?Sized), a: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at_mut(b.len());
    let low = low.as_mut_ptr();
    // SAFETY: both hold `b.len()` limbs.
    ripple::<SUBTRACT>(high, unsafe { sums.chain::<SUBTRACT>(low, low, b.as_ptr(), b.len()) })
}

/// It does not branch on `carry`, which is as likely as not.
#[inline(always)]
fn ripple<const SUBTRACT: bool>(a: &mut [u64], carry: bool) -> bool {
    if SUBTRACT { decrement(a, carry.into()) } else { increment(a, carry.into()) }
}

/// Sums in plain Rust. Inlined at a constant length, each is one straight chain.
pub struct Inline;

impl Sums for Inline {
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn chain<const SUBTRACT: bool>(
        &self,
        out: *mut u64,
        a: *const u64,
        b: *const u64,
        len: usize,
    ) -> bool {
        let mut carry = false;
        let mut step = inlined!(|index: usize| {
            // SAFETY: `index` is below `len`.
            unsafe {
                let (a, b) = (*a.add(index), *b.add(index));
                (*out.add(index), carry) =
                    if SUBTRACT { sub_borrow(a, b, carry) } else { add_carry(a, b, carry) };
            }
        });
        // Within a run, the carry stays in the CPU's flag.
        for index in 0..len % 8 {
            step(index);
        }
        for run in 0..len / 8 {
            unroll!(k in 8 => { step(len % 8 + 8 * run + k); });
        }
        carry
    }
}
