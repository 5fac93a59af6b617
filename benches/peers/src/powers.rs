//! Modular powers, set-up included.

use crate::contender::{Contender, to_big_uint};
use crate::integers::{Fmpz, Integers};
use crate::job::{Job, Kind, repeating};
use crate::timing::operand;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use limbmul::Multiplier;
use limbmul::modular::{self, Power};
use malachite_base::num::arithmetic::traits::ModPow;
use malachite_nz::natural::Natural;
use num_bigint::BigUint;
use std::ffi::c_int;

unsafe extern "C" {
    fn repeat_powers(
        out: *mut Fmpz,
        powers: *const Fmpz,
        len: usize,
        is_flint: c_int,
        count: usize,
    );
}

/// Each power's base, exponent and modulus.
pub struct Powers(Vec<[Vec<u64>; 3]>);

impl Powers {
    pub fn draw(kind: Kind, n: usize) -> Self {
        let power = |_| {
            let (mut base, mut modulus) = (operand(n), operand(n));
            modulus[0] |= 1;
            base[n - 1] %= modulus[n - 1];
            [base, if kind == Kind::Pow65537 { vec![65537] } else { operand(n.min(16)) }, modulus]
        };
        Self((0..if kind == Kind::PowEach { 32 } else { 1 }).map(power).collect())
    }

    /// The job of a library whose numbers are `T`.
    fn of_library<T: 'static>(
        &self,
        from_limbs: fn(&[u64]) -> T,
        to_limbs: fn(T) -> Vec<u64>,
        pow: fn(&T, &T, &T) -> T,
    ) -> Job<'static> {
        let powers: Vec<[T; 3]> =
            self.0.iter().map(|three| three.each_ref().map(|a| from_limbs(a))).collect();
        repeating(move || powers.iter().map(|[a, e, m]| pow(a, e, m)).collect::<Vec<T>>(), to_limbs)
    }

    pub fn job(&self, contender: Contender) -> Job<'_> {
        let powers: Vec<Power> = self
            .0
            .iter()
            .map(|[base, exponent, modulus]| Power { base, exponent, modulus })
            .collect();
        let (of_dashu, of_num_bigint) =
            (|a: UBig| a.as_words().to_vec(), |a: BigUint| a.to_u64_digits());
        match (contender, &powers[..]) {
            (Contender::TfheNtt, _) => panic!("{contender} has no such job"),
            (Contender::Auto, &[Power { base, exponent, modulus }]) => {
                repeating(move || modular::pow(base, exponent, modulus), |a| a)
            }
            (Contender::Auto, _) => repeating(move || modular::pow_each(&powers).unwrap(), |a| a),
            (Contender::Held(backend, ..), _) => {
                let mut multiplier = Multiplier::with_backend(backend).unwrap();
                repeating(move || multiplier.pow_mod_each(&powers).unwrap(), |a| a)
            }
            (Contender::Gmp | Contender::Flint, _) => {
                let (len, is_flint) = (powers.len(), c_int::from(contender == Contender::Flint));
                let powers = Integers::of(self.0.iter().flatten().map(Vec::as_slice));
                let mut out = Integers(vec![0; len]);
                Box::new(move |count| {
                    let (powers, out) = (&powers, &mut out);
                    // SAFETY: there are three integers for each result.
                    unsafe {
                        repeat_powers(
                            out.0.as_mut_ptr(),
                            powers.0.as_ptr(),
                            len,
                            is_flint,
                            count.max(1),
                        )
                    };
                    if count == 0 { out.bytes() } else { Vec::new() }
                })
            }
            (Contender::Malachite, _) => {
                self.of_library(Natural::from_limbs_asc, Natural::into_limbs_asc, |a, e, m| {
                    a.mod_pow(e, m)
                })
            }
            (Contender::Dashu, _) => self.of_library(UBig::from_words, of_dashu, |a, e, m| {
                ConstDivisor::new(m.clone()).reduce(a.clone()).pow(e).residue()
            }),
            (Contender::NumBigint, _) => {
                self.of_library(to_big_uint, of_num_bigint, BigUint::modpow)
            }
            (Contender::OnDashu, _) => {
                self.of_library(UBig::from_words, of_dashu, limbmul::dashu::modpow)
            }
            (Contender::OnNumBigint, _) => {
                self.of_library(to_big_uint, of_num_bigint, limbmul::num_bigint::modpow)
            }
        }
    }
}
