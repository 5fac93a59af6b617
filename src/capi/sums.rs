//! Sums of products, for C. They read all their inputs before they write.

use super::call::{Array, Staged, Status, run, run_lent, try_list};
use super::jobs::c_job;
use crate::engine::Engine;
use crate::engine::sums::Form;
use crate::jobs::output::put;
use crate::sums::{Signed, convolution_len};
use core::ffi::c_int;

/// The header's `limbmul_signed`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Number {
    pub limbs: *mut u64,
    pub len: usize,
    pub is_negative: c_int,
}

/// # Safety
/// The array has its numbers. Each of them has a null pointer, or one to its limbs.
unsafe fn read<'a>(
    engine: &mut Engine<'a>,
    numbers: Array<Number>,
) -> Result<&'a [Signed<&'a [u64]>], Status> {
    // SAFETY: the caller's promise.
    let number = |index: usize| unsafe {
        let Number { limbs, len, is_negative } = numbers.read()[index];
        Ok(Signed { is_negative: is_negative != 0, limbs: Array::new(limbs, len)?.read() })
    };
    Ok(try_list(engine, numbers.len, number)?)
}

/// Sets the numbers at `out` to the results of `a` and `b`.
///
/// # Safety
/// Each list is as for [`read`]. The numbers at `out` are as many as the results, and they and their limbs are
/// writable.
unsafe fn solve(
    engine: &mut Engine,
    form: Form,
    out: *mut Number,
    a: Array<Number>,
    b: Array<Number>,
) -> Result<(), Status> {
    let out = Array::new(out, form.results([a.len, b.len])?)?;
    // SAFETY: the caller's promise, and no input is read once an output has been written.
    unsafe {
        let x = read(engine, a)?;
        let y = if a.extent() == b.extent() { x } else { read(engine, b)? };
        let longest =
            |list: &[Signed<&[u64]>]| list.iter().map(|x| x.limbs.len()).fold(0, usize::max);
        let output = |index: usize| Array::new(out.read()[index].limbs, out.read()[index].len);
        let staged = Staged::list(engine, out.len, longest(x) + longest(y) + 1, output)?;
        engine.sums(form, x, y, &mut |index, result| {
            staged[index].is_negative = result.is_negative;
            put(staged[index].room, result.limbs)
        })?;
        for (index, result) in staged.iter().enumerate() {
            result.deliver()?;
            out.write()[index].is_negative = result.is_negative.into();
        }
    }
    Ok(())
}

c_job!(
    limbmul_dot(out: *mut Number, a: *const Number, b: *const Number, count: usize),
    run_lent(|engine| { solve(engine, Form::dot(count), out, Array::new(a, count)?, Array::new(b, count)?) })
);

c_job!(
    limbmul_mul_matrices(out: *mut Number, a: *const Number, b: *const Number, rows: usize, inner: usize, columns: usize),
    run_lent(|engine| {
        let (a, b) = (Array::new(a, rows.saturating_mul(inner))?, Array::new(b, inner.saturating_mul(columns))?);
        solve(engine, Form::Matrices { rows, inner, columns }, out, a, b)
    })
);

c_job!(
    limbmul_mul_polynomials(out: *mut Number, a: *const Number, m: usize, b: *const Number, n: usize),
    run_lent(|engine| { solve(engine, Form::Polynomials, out, Array::new(a, m)?, Array::new(b, n)?) })
);

c_job!(
    limbmul_mul_polynomials_mod(out: *mut u64, a: *const u64, m: usize, b: *const u64, n: usize, modulus: u64),
    run(|engine| {
        let out = Array::new(out, Form::Polynomials.results([m, n])?)?;
        let x = Array::new(a, m)?.apart_from([out.extent()], engine)?;
        let y = if (a, m) == (b, n) { x } else { Array::new(b, n)?.apart_from([out.extent()], engine)? };
        convolution_len(x, y, modulus)?;
        Ok(engine.convolve(out.write(), x, y, modulus)?)
    })
);
