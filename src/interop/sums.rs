//! The sums of products of both adapters.

use super::is_optimized;
use super::number::{Number, apart};
use super::thresholds::SUMS_COEFFICIENTS;
use crate::api::or_panic;
use crate::engine::Engine;
use crate::engine::sums::Form;
use crate::host::memory;
use crate::sums::{Signed, collect};
use crate::tuning::costs::sums::LEAST_LIMBS;
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// Whether the sums repay copying into limbs. Any others are a plain loop on the crate's own type.
#[inline(always)]
fn repays_copying<T: Number>(form: Form, a: &[T], b: &[T]) -> bool {
    let longest = |list: &[T]| list.iter().map(|number| T::shape_of(number).1).fold(0, usize::max);
    let is_many = form == Form::Polynomials && a.len().min(b.len()) >= SUMS_COEFFICIENTS;
    (is_many || a.len().max(b.len()) > 1 && longest(a) >= LEAST_LIMBS)
        && is_optimized()
        && apart(|| {
            form.may_share(&Engine::of_thread(), [a.len(), b.len()], || longest(a).min(longest(b)))
        })
}

/// Result `index`, by a plain loop.
#[inline(always)]
fn plain<T: Number>(form: Form, a: &[T], b: &[T], index: usize) -> T {
    let mut sum = T::default();
    form.terms(index, [a.len(), b.len()]).for_each(|(i, j)| T::add_product(&mut sum, &a[i], &b[j]));
    sum
}

#[inline]
pub fn dot<T: Number>(a: &[T], b: &[T]) -> T {
    let form = Form::dot(a.len());
    match a.len() != b.len() || repays_copying(form, a, b) {
        true => apart(|| on_limbs(form, a, b).swap_remove(0)),
        false => plain(form, a, b, 0),
    }
}

#[inline(always)]
pub fn all<T: Number>(form: Form, a: &[T], b: &[T]) -> Vec<T> {
    let count = or_panic(form.results([a.len(), b.len()]));
    if repays_copying(form, a, b) {
        return apart(|| on_limbs(form, a, b));
    }
    let mut results = or_panic(memory::with_capacity(count));
    results.extend((0..count).map(|index| plain(form, a, b, index)));
    results
}

/// The signs and limbs of `numbers`. Those that cannot be borrowed are copied, end to end, into `copies`.
fn signed_limbs<'a, T: Number>(
    numbers: &'a [T],
    copies: &'a mut Vec<u64>,
) -> Vec<Signed<&'a [u64]>> {
    let len = |number: &T| T::shape_of(number).1;
    if !T::LENDS_LIMBS {
        copies.reserve_exact(numbers.iter().map(len).sum());
        numbers.iter().for_each(|number| T::append_limbs(number, copies));
    }
    let mut rest = &copies[..];
    let signed = |number: &'a T| {
        let limbs = match T::LENDS_LIMBS.then(|| T::limbs_of(number)) {
            Some(Cow::Borrowed(limbs)) => limbs,
            _ => rest.split_off(..len(number)).expect("it has been copied"),
        };
        Signed { is_negative: T::shape_of(number).0, limbs }
    };
    numbers.iter().map(signed).collect()
}

fn on_limbs<T: Number>(form: Form, a: &[T], b: &[T]) -> Vec<T> {
    let [first, second] = &mut [Vec::new(), Vec::new()];
    let x = signed_limbs(a, first);
    let y = if core::ptr::eq(a, b) { &x } else { &signed_limbs(b, second) };
    or_panic(collect(&mut Engine::of_thread(), form, [&x, y], |number, result| {
        T::set(number, result.is_negative, result.limbs);
        Ok(())
    }))
}
