//! Gcds, inverses and Jacobi symbols, with new operands at every call.

use crate::contender::{Contender, to_big_uint};
use crate::integers::{Fmpz, Integers};
use crate::job::{Job, Kind};
use crate::mpz::{self, Mpz};
use crate::timing::operand;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::Gcd;
use limbmul::euclid;
use malachite_base::num::arithmetic::traits::{self, JacobiSymbol, ModInverse};
use malachite_nz::natural::Natural;
use num_bigint::BigUint;
use num_integer::Integer;
use std::ffi::c_int;
use std::hint::black_box;

unsafe extern "C" {
    safe fn fmpz_gcd(gcd: &mut Fmpz, a: &Fmpz, b: &Fmpz);
    safe fn fmpz_invmod(inverse: &mut Fmpz, a: &Fmpz, modulus: &Fmpz) -> c_int;
    safe fn fmpz_jacobi(a: &Fmpz, n: &Fmpz) -> c_int;
}

/// The pairs have this many limbs in all. They take too many steps for a branch predictor to learn.
const LIMBS: usize = 4000;

/// Pairs of numbers, of which the first is the smaller. Where an inverse is asked for, there is one.
pub struct Pairs {
    kind: Kind,
    pub pairs: Vec<[Vec<u64>; 2]>,
}

/// From limbs, and to them.
type Conversions<T> = (fn(&[u64]) -> T, fn(T) -> Vec<u64>);
/// A library's gcd, inverse and Jacobi symbol, if it has that.
type Functions<T> = (fn(&T, &T) -> T, fn(&T, &T) -> Option<T>, Option<fn(&T, &T) -> i8>);

impl Pairs {
    pub fn draw(kind: Kind, n: usize) -> Self {
        let pairs = std::iter::repeat_with(|| {
            let (mut a, mut b) = (operand(n), operand(n));
            b[0] |= u64::from(kind != Kind::Gcd);
            if limbmul::limbs::cmp(&a, &b).is_gt() {
                a[n - 1] %= b[n - 1];
            }
            [a, b]
        });
        let pairs =
            pairs.filter(|[a, b]| kind != Kind::Inverse || euclid::gcd(a, b).unwrap() == [1]);
        Self { kind, pairs: pairs.take(LIMBS.div_ceil(n)).collect() }
    }

    /// A job that goes through all the pairs. `one` gets a pair's index, and whether to return its result.
    fn each<'a>(&self, mut one: impl FnMut(usize, bool) -> Vec<u64> + 'a) -> Job<'a> {
        let len = self.pairs.len();
        Box::new(move |count| {
            (0..count).for_each(|_| (0..len).for_each(|index| drop(one(index, false))));
            let checked = if count == 0 { 0..len } else { 0..0 };
            checked.flat_map(|index| one(index, true)).flat_map(u64::to_ne_bytes).collect()
        })
    }

    /// The job of a library whose numbers are `T`.
    fn of_library<T: 'static>(
        &self,
        (from_limbs, to_limbs): Conversions<T>,
        (gcd, inverse, jacobi): Functions<T>,
    ) -> Job<'static> {
        let pairs: Vec<[T; 2]> =
            self.pairs.iter().map(|pair| pair.each_ref().map(|a| from_limbs(a))).collect();
        let kind = self.kind;
        self.each(move |index, is_wanted| {
            let [a, b] = &pairs[index];
            let result = match kind {
                Kind::Gcd => gcd(a, b),
                Kind::Inverse => inverse(a, b).unwrap(),
                _ => {
                    return symbol(
                        jacobi.expect("this library has no Jacobi symbol")(a, b).into(),
                        is_wanted,
                    );
                }
            };
            if is_wanted { to_limbs(result) } else { (drop(black_box(result)), Vec::new()).1 }
        })
    }

    pub fn job(&self, contender: Contender) -> Job<'static> {
        let (kind, numbers) = (self.kind, self.pairs.iter().flatten().map(Vec::as_slice));
        let dashu = (
            UBig::from_words as fn(&[u64]) -> UBig,
            (|a| a.as_words().to_vec()) as fn(UBig) -> Vec<u64>,
        );
        let num_bigint = (
            to_big_uint as fn(&[u64]) -> BigUint,
            (|a| a.to_u64_digits()) as fn(BigUint) -> Vec<u64>,
        );
        match contender {
            Contender::TfheNtt => panic!("{contender} has no such job"),
            Contender::Auto => self.of_library(
                (<[u64]>::to_vec, |a| a),
                (
                    |a, b| euclid::gcd(a, b).unwrap(),
                    |a, b| euclid::inverse(a, b).unwrap(),
                    Some(|a, b| euclid::jacobi(a, b).unwrap()),
                ),
            ),
            Contender::Held(..) => panic!("LIMBMUL_BACKEND chooses the back end of a job"),
            Contender::Gmp => {
                let (numbers, mut out): (Vec<Mpz>, Mpz) =
                    (numbers.map(Mpz::of).collect(), Mpz::zero());
                self.each(move |index, is_wanted| {
                    let (a, b) = (&numbers[2 * index], &numbers[2 * index + 1]);
                    match kind {
                        Kind::Gcd => mpz::gcd(&mut out, a, b),
                        Kind::Inverse => _ = mpz::invert(&mut out, a, b),
                        _ => return symbol(mpz::jacobi(a, b), is_wanted),
                    }
                    if is_wanted { out.limbs().to_vec() } else { Vec::new() }
                })
            }
            Contender::Flint => {
                let (numbers, mut out) = (Integers::of(numbers), Integers(vec![0]));
                self.each(move |index, is_wanted| {
                    let (numbers, out) = (&numbers, &mut out);
                    let (a, b) = (&numbers.0[2 * index], &numbers.0[2 * index + 1]);
                    match kind {
                        Kind::Gcd => fmpz_gcd(&mut out.0[0], a, b),
                        Kind::Inverse => _ = fmpz_invmod(&mut out.0[0], a, b),
                        _ => return symbol(fmpz_jacobi(a, b), is_wanted),
                    }
                    let bytes = if is_wanted { out.bytes() } else { Vec::new() };
                    bytes.as_chunks().0.iter().copied().map(u64::from_ne_bytes).collect()
                })
            }
            Contender::Malachite => self.of_library(
                (Natural::from_limbs_asc, Natural::into_limbs_asc),
                (
                    |a, b| traits::Gcd::gcd(a, b),
                    |a, b| a.mod_inverse(b),
                    Some(|a, b| a.jacobi_symbol(b)),
                ),
            ),
            Contender::Dashu => self.of_library(
                dashu,
                (
                    |a, b| Gcd::gcd(a, b),
                    |a, b| Some(ConstDivisor::new(b.clone()).reduce(a.clone()).inv()?.residue()),
                    None,
                ),
            ),
            Contender::NumBigint => {
                self.of_library(num_bigint, (Integer::gcd, BigUint::modinv, None))
            }
            Contender::OnDashu => {
                self.of_library(dashu, (limbmul::dashu::gcd, limbmul::dashu::modinv, None))
            }
            Contender::OnNumBigint => self.of_library(
                num_bigint,
                (limbmul::num_bigint::gcd, limbmul::num_bigint::modinv, None),
            ),
        }
    }
}

fn symbol(value: c_int, is_wanted: bool) -> Vec<u64> {
    if is_wanted { vec![value as u64] } else { (black_box(value), Vec::new()).1 }
}
