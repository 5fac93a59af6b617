//! Gcds, inverses, Jacobi symbols and fractions, for C.

use super::call::{Array, Extent, Status, run};
use super::jobs::{c_job, extents};
use super::sums::Number;
use crate::euclid::{extended_to_slices, inverse_to_slice, symbol, with_gcd, with_rational};
use crate::jobs::output::{check_room, put};
use core::ffi::c_int;

/// The limbs of a signed output.
///
/// # Safety
/// `number` is null, or points at a number.
unsafe fn limbs_of(number: *mut Number) -> Result<Array<u64>, Status> {
    // SAFETY: the caller's promise.
    let Number { limbs, len, .. } = unsafe { Array::new(number, 1)?.read()[0] };
    Array::new(limbs, len)
}

c_job!(
    limbmul_gcd(out: *mut u64, len: usize, a: *const u64, m: usize, b: *const u64, n: usize),
    run(|engine| {
        let out = Array::new(out, len)?;
        let a = Array::new(a, m)?.apart_from([out.extent()], engine)?;
        let b = Array::new(b, n)?.apart_from([out.extent()], engine)?;
        Ok(with_gcd(engine, a, b, |gcd| put(out.write(), gcd))?)
    })
);

c_job!(
    limbmul_extended_gcd(
        g: *mut u64, g_len: usize, s: *mut Number, t: *mut Number, a: *const u64, m: usize, b: *const u64, n: usize
    ),
    run(|engine| {
        let (g, s_limbs) = (Array::new(g, g_len)?, limbs_of(s)?);
        let t_limbs = if t.is_null() { None } else { Some(limbs_of(t)?) };
        let ([first, second], [_, third]) = (extents([Some(g), Some(s_limbs)])?, extents([Some(g), t_limbs])?);
        extents([Some(s_limbs), t_limbs])?;
        let outputs: [Extent; 3] = [first, second, third];
        let (a, b) = (Array::new(a, m)?.apart_from(outputs, engine)?, Array::new(b, n)?.apart_from(outputs, engine)?);
        let signs = extended_to_slices(engine, g.write(), s_limbs.write(), t_limbs.map(|t| t.write()), a, b)?;
        for (number, is_negative) in [s, t].into_iter().zip(signs).filter(|(number, _)| !number.is_null()) {
            (*number).is_negative = is_negative.into();
        }
        Ok(())
    })
);

c_job!(
    limbmul_inverse(
        exists: *mut c_int, out: *mut u64, len: usize, a: *const u64, m: usize, modulus: *const u64, n: usize
    ),
    run(|engine| {
        let (exists, out) = (Array::new(exists, 1)?, Array::new(out, len)?);
        let a = Array::new(a, m)?.apart_from([out.extent()], engine)?;
        let modulus = Array::new(modulus, n)?.apart_from([out.extent()], engine)?;
        let is_found = inverse_to_slice(engine, out.write(), a, modulus)?;
        exists.write()[0] = is_found.into();
        Ok(())
    })
);

c_job!(
    limbmul_jacobi(out: *mut c_int, a: *const u64, m: usize, modulus: *const u64, n: usize),
    run(|engine| {
        let out = Array::new(out, 1)?;
        let symbol = symbol(engine, Array::new(a, m)?.read(), Array::new(modulus, n)?.read())?;
        out.write()[0] = symbol.into();
        Ok(())
    })
);

c_job!(
    limbmul_rational(
        exists: *mut c_int, numerator: *mut Number, d: *mut u64, d_len: usize, a: *const u64, m: usize,
        modulus: *const u64, n: usize, bound: *const u64, bound_len: usize
    ),
    run(|engine| {
        let (exists, above, below) = (Array::new(exists, 1)?, limbs_of(numerator)?, Array::new(d, d_len)?);
        let outputs = extents([Some(above), Some(below)])?;
        let a = Array::new(a, m)?.apart_from(outputs, engine)?;
        let modulus = Array::new(modulus, n)?.apart_from(outputs, engine)?;
        let bound = Array::new(bound, bound_len)?.apart_from(outputs, engine)?;
        let is_negative = with_rational(engine, a, modulus, bound, |[n, d]| {
            check_room(below.len, d.limbs.len())?;
            put(above.write(), n.limbs)?;
            put(below.write(), d.limbs).map(|()| n.is_negative)
        })?;
        is_negative.inspect(|&is_negative| (*numerator).is_negative = is_negative.into());
        exists.write()[0] = is_negative.is_some().into();
        Ok(())
    })
);
