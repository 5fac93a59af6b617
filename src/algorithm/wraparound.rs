//! Products that are a little longer than their transform, and wrap around. They fill the gaps
//! between transform lengths, where the time would otherwise jump.
//!
//! With `X = 2^(64 capacity)`, a transform gives the product `P` modulo `X + 1` (the FFT) or
//! `X - 1` (the NTT), so `P = R + q (X ± 1)`. If `P` is `e` limbs too long, `q` has `e` limbs.
//! They follow from `q = ±(P - R)` modulo `2^(64 e)`, which takes a low product of `e` limbs by
//! `e`.

use super::adder::Adder;
use super::{Context, Workspace, mulders, recursion};
use crate::choice::window::WindowMethod;
use crate::kernel::limbs::{add_signed, add_spilling};
use crate::kernel::ntt::Carry;
use crate::types::{Error, Shape, Window};

/// Fills `out` beyond `capacity` with the product's lowest limbs. On an error, `out` is untouched.
pub fn prepare(
    context: &Context,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
    capacity: usize,
) -> Result<(), Error> {
    let excess = out.len() - capacity;
    let context = Context { limits: context.limits.for_parts(), ..*context };
    let (a, b) = (&a[..excess], &b[..excess]);
    let (shape, high) = (Shape::of(a, b), &mut out[capacity..]);
    match context.choose_window(shape, Window { start: 0, end: excess }) {
        WindowMethod::Half(_) => mulders::low_half(&context, workspace, high, (a, b))?,
        WindowMethod::VectorBand => {
            assert!(recursion::vector(context.kernels).try_band(high, a, b, 0));
        }
        _ => {
            context.run(&context.choose(shape), workspace, &mut out[..2 * excess], a, b)?;
            keep_lowest(&context, out, capacity);
        }
    }
    Ok(())
}

/// Fills `out` beyond `capacity` with its own lowest limbs.
pub fn keep_lowest(context: &Context, out: &mut [u64], capacity: usize) {
    let (low, high) = out.split_at_mut(capacity);
    Adder::share(context, high.len(), &mut |adder| adder.copy(high, &low[..high.len()]));
}

/// Turns `low + carry * X`, which is the product modulo `X + 1`, into the product.
///
/// `high` holds what [`prepare`] left. If it is empty, `low` plus `X` times the result is a residue
/// from -1 to `X`.
pub fn recover_negacyclic(adder: Adder, low: &mut [u64], high: &mut [u64], carry: i128) -> i128 {
    // This leaves `R = low + top * X` in `-1..=X`.
    let over = add_signed(low, -carry);
    let top = add_signed(low, -over);
    adder.sub_from(high, &low[..high.len()]);
    let carry = adder.add_to(low, high);
    add_signed(high, top + carry)
}

/// As [`recover_negacyclic`], modulo `X - 1`. `R` is only `X - 1` for a product that is not zero.
pub fn recover_cyclic(adder: Adder, low: &mut [u64], high: &mut [u64], mut carry: Carry) {
    // Knowing the length, LLVM tests the limbs as a vector, and crashes on that if the target is
    // soft-float and has been told of AVX2.
    while core::hint::black_box(&carry[..]).iter().any(|&limb| limb != 0) {
        add_spilling(low, &mut carry);
    }
    adder.take_from(high, &low[..high.len()]);
    let borrow = adder.sub_from(low, high);
    add_signed(high, borrow);
}
