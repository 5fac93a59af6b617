//! Modular powers, for C.

use super::call::{Array, Staged, run, run_lent, try_list};
use super::jobs::c_job;
use crate::jobs::output::put;
use crate::modular::{Power, each, power};
use core::ffi::c_int;

/// The header's `limbmul_power`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Arguments {
    out: *mut u64,
    base: *const u64,
    base_len: usize,
    exponent: *const u64,
    exponent_len: usize,
    modulus: *const u64,
    modulus_len: usize,
}

c_job!(
    limbmul_pow_mod(
        out: *mut u64, base: *const u64, base_len: usize, exponent: *const u64, exponent_len: usize,
        modulus: *const u64, modulus_len: usize
    ),
    run(|engine| {
        let out = Array::new(out, modulus_len)?;
        let power = Power {
            base: Array::new(base, base_len)?.apart_from([out.extent()], engine)?,
            exponent: Array::new(exponent, exponent_len)?.apart_from([out.extent()], engine)?,
            modulus: Array::new(modulus, modulus_len)?.apart_from([out.extent()], engine)?,
        };
        Ok(power::pow(engine, out.write(), power)?)
    })
);

c_job!(
    limbmul_pow_mod_each(powers: *const Arguments, count: usize),
    run_lent(|engine| {
        let all = Array::new(powers, count)?.read();
        let powers = try_list(engine, count, |index| {
            let Arguments { base, base_len, exponent, exponent_len, modulus, modulus_len, .. } = all[index];
            let (base, exponent) = (Array::new(base, base_len)?.read(), Array::new(exponent, exponent_len)?.read());
            Ok(Power { base, exponent, modulus: Array::new(modulus, modulus_len)?.read() }.checked()?)
        })?;
        let output = |index: usize| Array::new(all[index].out, all[index].modulus_len);
        let staged = Staged::list(engine, count, usize::MAX, output)?;
        each::pow_each(engine, powers, &mut |index, result| put(staged[index].room, result))?;
        Ok(staged.iter().try_for_each(|result| result.deliver())?)
    })
);
