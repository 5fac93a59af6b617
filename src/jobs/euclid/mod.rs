//! Greatest common divisors, modular inverses, Jacobi symbols and rational reconstruction.
//!
//! **They are not constant-time, so they are not for private keys.**
//!
//! Numbers are limbs as for [`arith`](crate::arith), of any lengths and any parity. A vector that is returned has
//! no high zero limbs.
//!
//! ```
//! use limbmul::euclid;
//!
//! assert_eq!(euclid::gcd(&[84], &[0, 3])?, [12]);
//! assert_eq!(euclid::inverse(&[3], &[10])?, Some(vec![7]));
//! assert_eq!(euclid::inverse(&[4], &[10])?, None);
//! assert_eq!(euclid::jacobi(&[2], &[11])?, -1);
//!
//! // 240 * -9 + 46 * 47 = 2
//! let (g, s, t) = euclid::extended_gcd(&[240], &[46])?;
//! assert_eq!((g, s.is_negative, s.limbs, t.limbs), (vec![2], true, vec![9], vec![47]));
//! # Ok::<(), limbmul::Error>(())
//! ```
//!
//! A function that ends in `_into` fills your slices with its results and with zeros above them, or writes
//! nothing. Each function is also a method of [`Multiplier`](crate::Multiplier).

mod reduction;
pub(crate) mod results;

use super::output::{check_room, put};
use crate::Error;
use crate::engine::euclid::words;
use crate::engine::number::{check_len, trimmed};
use crate::engine::{Engine, Signed};
use alloc::vec::Vec;
use results::{checked, cofactor_room, temporaries};

/// A number with a sign, in a vector.
type Integer = Signed<Vec<u64>>;

job! {
    /// Returns the greatest common divisor of `a` and `b`. That of zero and zero is zero.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], and [`Error::TooLarge`] if an operand has [`MAX_LIMBS`](crate::MAX_LIMBS) or more.
    #[doc(alias("mpz_gcd", "mpn_gcd"))]
    pub fn euclid::gcd(a: &[u64], b: &[u64]) -> Vec<u64>;
    method gcd = |engine, a, b| with_gcd(engine, a, b, Engine::copy_of)
}

job! {
    /// As [`gcd`], into a slice. The length of either operand that is not zero is always enough.
    ///
    /// # Errors
    /// [`Error::ShortOutput`], and as [`gcd`].
    pub fn euclid::gcd_into(out: &mut [u64], a: &[u64], b: &[u64]) -> ();
    method gcd_into = |engine, out: &mut [u64], a, b| with_gcd(engine, a, b, |gcd| put(out, gcd))
}

job! {
    /// Returns `(g, s, t)`, where `g` is the [`gcd`] and equals `a s + b t`.
    ///
    /// The cofactors are the least, and the same as GMP's: `|s| < b / 2g` and `|t| < a / 2g`. Where no pair is that
    /// small:
    ///
    /// - If `a` and `b` are equal, `s` is 0. Then `t` is 1, unless both are zero.
    /// - Otherwise `s` is 1 if `b` is zero or `2g`, and `t` is 1 if `a` is zero or `2g`.
    ///
    /// # Errors
    /// As [`gcd`].
    #[doc(alias("mpz_gcdext", "mpn_gcdext", "xgcd"))]
    pub fn euclid::extended_gcd(a: &[u64], b: &[u64]) -> (Vec<u64>, Signed<Vec<u64>>, Signed<Vec<u64>>);
    method extended_gcd = extended_to_vectors
}

job! {
    /// As [`extended_gcd`], into slices. It gives them the magnitudes, and returns whether `s` and `t` are
    /// negative. Without a slice for `t`, it takes less time.
    ///
    /// As many limbs as `b` has, and at least one, are always enough for `s`. The same holds of `a` and `t`.
    ///
    /// # Errors
    /// As [`gcd_into`].
    pub fn euclid::extended_gcd_into(
        g: &mut [u64], s: &mut [u64], t: Option<&mut [u64]>, a: &[u64], b: &[u64]
    ) -> [bool; 2];
    method extended_gcd_into = extended_to_slices
}

job! {
    /// Returns the least number whose product with `a` is 1 modulo `modulus`, or `None` if the two have a common
    /// factor. Modulo 1, every number has the inverse zero.
    ///
    /// # Errors
    /// [`Error::ZeroModulus`], and as [`gcd`].
    #[doc(alias("mpz_invert", "modinv"))]
    pub fn euclid::inverse(a: &[u64], modulus: &[u64]) -> Option<Vec<u64>>;
    method inverse = |engine, a, modulus| with_inverse(engine, a, modulus, Engine::copy_of)
}

job! {
    /// As [`inverse`], into a slice. It says whether there is an inverse, and writes nothing if there is none. The
    /// modulus's length is always enough.
    ///
    /// # Errors
    /// [`Error::ShortOutput`], and as [`inverse`].
    pub fn euclid::inverse_into(out: &mut [u64], a: &[u64], modulus: &[u64]) -> bool;
    method inverse_into = inverse_to_slice
}

job! {
    /// Returns the Jacobi symbol `(a / n)`, which is 0, 1 or -1. For a prime `n`, it says whether `a` is a multiple
    /// of `n`, a square modulo `n`, or neither.
    ///
    /// # Errors
    /// [`Error::EvenModulus`], and as [`gcd`].
    #[doc(alias("mpz_jacobi", "legendre"))]
    pub fn euclid::jacobi(a: &[u64], n: &[u64]) -> i8;
    method jacobi = symbol
}

job! {
    /// Rational reconstruction: returns the fraction `(n, d)`, in lowest terms, that equals `a` modulo `modulus`
    /// and has `|n| <= bound` and `0 < 2 * bound * d < modulus`. There is at most one. With a `bound` of zero, only
    /// a multiple of the modulus has a fraction, which is 0 / 1.
    ///
    /// To allow both parts the same size, take the square root of half the modulus as the `bound`.
    ///
    /// ```
    /// // 335 * 3 = -4 modulo 1009
    /// let (n, d) = limbmul::euclid::rational(&[335], &[1009], &[22])?.unwrap();
    /// assert_eq!((n.is_negative, n.limbs, d), (true, vec![4], vec![3]));
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`inverse`].
    #[doc(alias = "fmpq_reconstruct_fmpz")]
    pub fn euclid::rational(a: &[u64], modulus: &[u64], bound: &[u64]) -> Option<(Signed<Vec<u64>>, Vec<u64>)>;
    method rational = |engine, a, modulus, bound| {
        with_rational(engine, a, modulus, bound, |[n, d]| Ok((owned(n)?, Engine::copy_of(d.limbs)?)))
    }
}

#[inline(always)]
fn owned(Signed { is_negative, limbs }: Signed<&[u64]>) -> Result<Integer, Error> {
    Ok(Signed { is_negative, limbs: Engine::copy_of(limbs)? })
}

/// Hands `then` the gcd, with no high zero limbs.
#[inline(always)]
pub(crate) fn with_gcd<T>(
    engine: &mut Engine,
    a: &[u64],
    b: &[u64],
    mut then: impl FnMut(&[u64]) -> Result<T, Error>,
) -> Result<T, Error> {
    match checked(a, b)? {
        [[], only] | [only, []] => then(only),
        [&[a], &[b]] => then(&[words::gcd_of_limbs(a, b)]),
        [a @ [_, _], b @ [_, _]] => match results::gcd_of_short(a, b) {
            [low, 0] => then(&[low]),
            both => then(&both),
        },
        [a, b] if a.last() == b.last() && a == b => then(a),
        operands => engine.lend(temporaries(operands, 0), |engine| {
            then(trimmed(results::gcd(engine, operands)?))
        }),
    }
}

fn extended_to_vectors(
    engine: &mut Engine,
    a: &[u64],
    b: &[u64],
) -> Result<(Vec<u64>, Integer, Integer), Error> {
    let operands = checked(a, b)?;
    let copied =
        |[g, s, t]: [Signed<&[u64]>; 3]| Ok((Engine::copy_of(g.limbs)?, owned(s)?, owned(t)?));
    if let Some(result) = results::with_quick_cofactors(operands, copied) {
        return result;
    }
    engine.lend(temporaries(operands, 2), |engine| {
        let room = cofactor_room(operands);
        let [mut s, mut t] = [engine.zero_vector(room)?, engine.zero_vector(room)?];
        let results = results::extended_gcd(&mut engine.frame(), operands, [&mut s, &mut t])?;
        let [_, of_s, of_t] = results.map(|result| (result.is_negative, result.limbs.len()));
        Ok((Engine::copy_of(results[0].limbs)?, cofactor(of_s, s)?, cofactor(of_t, t)?))
    })
}

/// The cofactor that has this sign and length. It stays in its room, unless it would leave most of that unused.
#[inline(always)]
fn cofactor((is_negative, len): (bool, usize), mut room: Vec<u64>) -> Result<Integer, Error> {
    if room.len() > 2 * len + 2 {
        return owned(Signed { is_negative, limbs: &room[..len] });
    }
    room.truncate(len);
    Ok(Signed { is_negative, limbs: room })
}

pub(crate) fn extended_to_slices(
    engine: &mut Engine,
    g: &mut [u64],
    s: &mut [u64],
    t: Option<&mut [u64]>,
    a: &[u64],
    b: &[u64],
) -> Result<[bool; 2], Error> {
    let (operands, rows) = (checked(a, b)?, 1 + usize::from(t.is_some()));
    let mut outputs = [g, s, t.unwrap_or_default()];
    let mut write = |results: [Signed<&[u64]>; 3]| {
        let outputs = &mut outputs[..=rows];
        outputs
            .iter()
            .zip(results)
            .try_for_each(|(out, result)| check_room(out.len(), result.limbs.len()))?;
        outputs.iter_mut().zip(results).try_for_each(|(out, result)| put(out, result.limbs))?;
        Ok([results[1].is_negative, results[2].is_negative && rows == 2])
    };
    if let Some(result) = results::with_quick_cofactors(operands, &mut write) {
        return result;
    }
    engine.lend(temporaries(operands, rows), |engine| {
        let (engine, room) = (&mut engine.frame(), cofactor_room(operands));
        let rooms = engine.zeros(rows * room)?.split_at_mut(room).into();
        write(results::extended_gcd(engine, operands, rooms)?)
    })
}

/// The significant limbs of a number, and of a modulus that is not zero.
#[inline(always)]
fn with_modulus<'o>(a: &'o [u64], modulus: &'o [u64]) -> Result<[&'o [u64]; 2], Error> {
    let operands = checked(a, modulus)?;
    if operands[1].is_empty() { Err(Error::ZeroModulus) } else { Ok(operands) }
}

/// Hands `then` the inverse, if there is one.
#[inline(always)]
pub(crate) fn with_inverse<T>(
    engine: &mut Engine,
    a: &[u64],
    modulus: &[u64],
    mut then: impl FnMut(&[u64]) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    match with_modulus(a, modulus)? {
        [&[a], &[modulus @ 2..=u64::MAX]] => {
            let inverse = words::Results::of(a, modulus).inverse(modulus);
            inverse.map(|inverse| then(&[inverse])).transpose()
        }
        operands => engine.lend(temporaries(operands, 1), |engine| {
            results::inverse(engine, operands)?.map(&mut then).transpose()
        }),
    }
}

pub(crate) fn inverse_to_slice(
    engine: &mut Engine,
    out: &mut [u64],
    a: &[u64],
    modulus: &[u64],
) -> Result<bool, Error> {
    Ok(with_inverse(engine, a, modulus, |inverse| put(out, inverse))?.is_some())
}

pub(crate) fn symbol(engine: &mut Engine, a: &[u64], n: &[u64]) -> Result<i8, Error> {
    match checked(a, n)? {
        [_, n] if n.first().is_none_or(|low| low % 2 == 0) => Err(Error::EvenModulus),
        [&[a], &[n]] => Ok(words::Results::of(a, n).jacobi()),
        operands => {
            engine.lend(temporaries(operands, 0), |engine| results::jacobi(engine, operands))
        }
    }
}

/// Hands `then` the numerator and the denominator, if there is such a fraction.
pub(crate) fn with_rational<T>(
    engine: &mut Engine,
    a: &[u64],
    modulus: &[u64],
    bound: &[u64],
    mut then: impl FnMut([Signed<&[u64]>; 2]) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let (operands, bound) = (with_modulus(a, modulus)?, trimmed(bound));
    check_len(bound.len())?;
    engine.lend(temporaries(operands, 2), |engine| {
        results::rational(engine, operands, bound)?.map(&mut then).transpose()
    })
}
