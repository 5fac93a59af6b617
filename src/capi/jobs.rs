//! Division, roots, powers and text, for C.

use super::call::{Array, Extent, Status, run, run_lent, try_list};
use super::{NULL_POINTER, OVERLAP, checked, give_handle};
use crate::arith::division::{self, Divider};
use crate::arith::{Divisor, powers, root};
use crate::digits::{parse, print};
use crate::engine::Engine;
use crate::host::signals;
use crate::types::MAX_LIMBS;
use core::ffi::{c_char, c_int};
use std::boxed::Box;

/// The extents of two outputs, unless they overlap.
#[inline(always)]
pub fn extents(outputs: [Option<Array<u64>>; 2]) -> Result<[Extent; 2], Status> {
    let [first, second] = outputs;
    let extent = |output: Option<Array<u64>>| {
        if let Some(output) = output { output.extent() } else { Extent::NONE }
    };
    let (first, second) = (extent(first), extent(second));
    if first.overlaps(second) { Err(Status(OVERLAP)) } else { Ok([first, second]) }
}

/// # Safety
/// Each array has its number of limbs, and the outputs are writable.
#[inline(always)]
unsafe fn divide(
    engine: &mut Engine,
    outputs @ [q, r]: [Option<Array<u64>>; 2],
    a: Array<u64>,
    b: Array<u64>,
    divider: Option<&Divider>,
) -> Result<(), Status> {
    let outputs = extents(outputs)?;
    // SAFETY: the caller's promise, and no slice overlaps an output.
    unsafe {
        let (a, b) = (a.apart_from(outputs, engine)?, b.apart_from(outputs, engine)?);
        Ok(division::to_slices(engine, q.map(|q| q.write()), r.map(|r| r.write()), a, b, divider)?)
    }
}

/// # Safety
/// As [`divide`], which is not inlined here.
#[inline(never)]
unsafe fn divide_any(
    engine: &mut Engine,
    outputs: [Option<Array<u64>>; 2],
    a: Array<u64>,
    b: Array<u64>,
    divider: Option<&Divider>,
) -> Result<(), Status> {
    // SAFETY: the caller's promise.
    unsafe { divide(engine, outputs, a, b, divider) }
}

/// Defines a job whose `$body` has an `$engine`. Each of its pointers is null, or points at what the header says.
/// Its body borrows an output only after its inputs are [apart](Array::apart_from) from that output.
macro_rules! c_job {
    ($name:ident($($argument:ident: $type:ty),+), $run:ident(|$engine:ident| $body:block)) => {
        /// # Safety
        /// Each pointer is null, or points at what the header says.
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),+) -> c_int {
            // SAFETY: the caller's promise, and no slice overlaps an output while that is borrowed.
            $run(#[inline(always)] move |$engine: &mut crate::engine::Engine| unsafe { $body })
        }
    };
}
pub(super) use c_job;

c_job!(
    limbmul_div_rem(q: *mut u64, q_len: usize, r: *mut u64, r_len: usize, a: *const u64, m: usize, b: *const u64, n: usize),
    run(|engine| {
        // A short division takes so little time that the usual call is worth code of its own.
        if q.is_null() || r.is_null() {
            let outputs = [Array::unless_null(q, q_len)?, Array::unless_null(r, r_len)?];
            return divide_any(engine, outputs, Array::new(a, m)?, Array::new(b, n)?, None);
        }
        let outputs = [Some(Array::new(q, q_len)?), Some(Array::new(r, r_len)?)];
        divide(engine, outputs, Array::new(a, m)?, Array::new(b, n)?, None)
    })
);

c_job!(
    limbmul_div_rem_by(q: *mut u64, q_len: usize, r: *mut u64, r_len: usize, a: *const u64, m: usize, b: Option<&Divisor>),
    run(|engine| {
        let outputs = [Array::unless_null(q, q_len)?, Array::unless_null(r, r_len)?];
        let b = b.ok_or(Status(NULL_POINTER))?;
        let limbs = Array::new(b.limbs().as_ptr(), b.limbs().len())?;
        divide_any(engine, outputs, Array::new(a, m)?, limbs, Some(&b.divider))
    })
);

c_job!(
    limbmul_sqrt_rem(s: *mut u64, s_len: usize, r: *mut u64, r_len: usize, a: *const u64, m: usize),
    run(|engine| {
        let (s, r) = (Array::new(s, s_len)?, Array::unless_null(r, r_len)?);
        let a = Array::new(a, m)?.apart_from(extents([Some(s), r])?, engine)?;
        Ok(root::to_slices(engine, s.write(), r.map(|r| r.write()), a).map(drop)?)
    })
);

c_job!(
    limbmul_pow(out: *mut u64, len: usize, base: *const u64, m: usize, exponent: u64),
    run(|engine| {
        let out = Array::new(out, len)?;
        let base = Array::new(base, m)?.apart_from([out.extent()], engine)?;
        Ok(powers::pow(engine, out.write(), base, exponent)?)
    })
);

c_job!(
    limbmul_product(out: *mut u64, len: usize, factors: *const *const u64, lens: *const usize, count: usize),
    run_lent(|engine| {
        let out = Array::new(out, len)?;
        let (starts, lens) = (Array::new(factors, count)?.read(), Array::new(lens, count)?.read());
        let arrays = try_list(engine, count, |index| Array::new(starts[index], lens[index]))?;
        let factors = engine.filled(count, &[][..])?;
        for (factor, array) in factors.iter_mut().zip(arrays) {
            *factor = array.apart_from([out.extent()], engine)?;
        }
        Ok(powers::product(engine, out.write(), factors)?)
    })
);

c_job!(
    limbmul_parse(out: *mut u64, len: usize, text: *const c_char, text_len: usize, base: c_int),
    run(|engine| {
        let out = Array::new(out, len)?;
        let text = Array::new(text.cast::<u8>(), text_len)?.apart_from([out.extent()], engine)?;
        Ok(parse::parse(engine, out.write(), text, base as u32)?)
    })
);

c_job!(
    limbmul_to_string(out: *mut c_char, size: usize, a: *const u64, m: usize, base: c_int),
    run(|engine| {
        // The bytes after the text are left alone, so a size beyond the longest text is harmless.
        let out = Array::new(out.cast::<u8>(), size.min(m.min(MAX_LIMBS - 1) * 64 + 2))?;
        let (a, out) = (Array::new(a, m)?.apart_from([out.extent()], engine)?, out.write());
        let end = out.len().saturating_sub(1);
        let len = print::to_slice(engine, &mut out[..end], a, base as u32)?;
        out[len] = 0;
        Ok(())
    })
);

/// # Safety
/// `divisor` is null or writable, and `b` is null or points at `b_len` limbs.
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_divisor_new(
    divisor: *mut *mut Divisor,
    b: *const u64,
    b_len: usize,
) -> c_int {
    // SAFETY: the caller's promise, and the pointer has been checked.
    let job = |_: &mut Engine| unsafe {
        checked(divisor, 1).map_err(Status)?;
        Ok(give_handle(divisor, Divisor::new(Array::new(b, b_len)?.read())?)?)
    };
    // A jump out of this function would lose the memory of the handle.
    signals::held_back(|| run(job))
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_divisor_free(divisor: Option<Box<Divisor>>) {
    signals::held_back(|| drop(divisor));
}
