//! From residues to limbs.
//!
//! Garner's method, in vectors, gives each coefficient as `v0 + p0 * (v1 + p1 * (v2 + ...))` with
//! `0 <= v_i < p_i`. Scalar code multiplies that out, and adds it in at its digit's position.

use super::field::{Field, Vector};
use super::primes::PRIMES;
use super::{Carry, MAX_BITS, Transform};
use crate::kernel::limbs::{add_carry, add_spilling, mul_add};
use crate::kernel::pass::pipeline;
use crate::kernel::simd::Simd;
use crate::kernel::threads::join;

/// Coefficients are packed this many at a time, which fills `bits` limbs.
const GROUP: usize = 64;
/// The limbs of a shifted coefficient, at most.
const SPAN: usize = size_of::<Carry>() / 8;

/// `v_i` is the sum over `j <= i` of entry `[i][j]` times `v_j`, or times the residue for `j = i`.
static GARNER: [[u64; 6]; 6] = {
    let (mut table, mut i) = ([[0; 6]; 6], 0);
    while i < 6 {
        let (prime, mut inverse, mut j) = (&PRIMES[i], 1, i);
        while j > 0 {
            j -= 1;
            inverse = prime.mul(inverse, prime.pow(PRIMES[j].p, prime.p - 2));
            table[i][j] = prime.p - inverse;
        }
        table[i][i] = inverse;
        i += 1;
    }
    table
};

/// Packs the coefficients from group `first` on into `out`, and returns the carry.
pub fn pack<F: Field, const P: usize>(
    simd: F::Simd,
    transform: Transform,
    out: &mut [u64],
    first: usize,
    data: &[u64],
) -> Carry {
    let Transform { bits, threads, .. } = transform;
    if threads == 1 {
        return simd.run(
            #[inline(always)]
            || pack_groups::<F, P>(simd, transform, out, first, data),
        );
    }
    let groups = out.len() / bits as usize / threads * (threads / 2);
    let (low, high) = out.split_at_mut(groups * bits as usize);
    let share = |threads: usize| Transform { threads, ..transform };
    let (mut spill, mut carry) = join(
        simd,
        || pack::<F, P>(simd, share(threads / 2), low, first, data),
        || pack::<F, P>(simd, share(threads.div_ceil(2)), high, first + groups, data),
    );
    add_spilling(high, &mut spill);
    add_spilling(&mut carry, &mut spill);
    carry
}

#[inline(always)]
fn pack_groups<F: Field, const P: usize>(
    simd: F::Simd,
    transform: Transform,
    out: &mut [u64],
    first: usize,
    data: &[u64],
) -> Carry {
    let (lanes, bits) = (F::Simd::LANES, transform.bits as usize);
    let garner = Garner::<F, P>::new(simd, transform.len / lanes);
    let mut limbs = [0; MAX_BITS as usize + SPAN];
    let mut digits = [[0; GROUP]; P];
    for (group, out) in out.chunks_mut(bits).enumerate() {
        let start = (first + group) * GROUP;
        unroll!(i in P => { garner.digits(i, &mut digits, &data[i * transform.len + start..][..GROUP]); });
        for index in 0..GROUP {
            let mut v = [0; P];
            unroll!(i in P => { v[i] = digits[i][index]; });
            let bit = index * bits;
            accumulate(&mut limbs[bit / 64..], v, bit as u32 % 64);
        }
        out.copy_from_slice(&limbs[..out.len()]);
        limbs.copy_within(bits..bits + SPAN, 0);
        limbs[SPAN..bits + SPAN].fill(0);
    }
    core::array::from_fn(|index| limbs[index])
}

struct Garner<F: Field, const P: usize> {
    fields: [F; P],
    weights: [[F::Factor; P]; P],
}

impl<F: Field, const P: usize> Garner<F, P> {
    /// The residues' own weights also undo the transform's scaling by `points`, and the leaves'.
    #[inline(always)]
    fn new(simd: F::Simd, points: usize) -> Self {
        let field = F::new(simd, &PRIMES[0]);
        let mut garner =
            Self { fields: [field; P], weights: [[field.factor(simd.splat(0)); P]; P] };
        for (i, prime) in PRIMES[..P].iter().enumerate() {
            let (field, mut weights) = (F::new(simd, prime), GARNER[i]);
            let reciprocal = prime.p - (prime.p - 1) / points as u64;
            weights[i] = prime.shifted(prime.mul(weights[i], reciprocal), F::SCALE_BITS);
            garner.fields[i] = field;
            for (factor, &weight) in garner.weights[i].iter_mut().zip(&weights[..=i]) {
                *factor = field.constant(prime, weight);
            }
        }
        garner
    }

    /// Sets `digits[i]` from prime `i`'s `residues` and the digits before it.
    #[inline(always)]
    fn digits(&self, i: usize, digits: &mut [[u64; GROUP]; P], residues: &[u64]) {
        let (field, simd, weights) = (self.fields[i], self.fields[i].simd(), &self.weights[i]);
        let lanes = F::Simd::LANES;
        pipeline(
            digits,
            GROUP / lanes,
            #[inline(always)]
            |digits, vector| {
                let mut sum: Vector<F> =
                    field.mul(simd.load(&residues[vector * lanes..]), weights[i]);
                unroll!(j in P => {
                    if j < i {
                        let digit = field.residue(simd.load(&digits[j][vector * lanes..]));
                        sum = field.add(sum, field.mul(digit, weights[j]));
                    }
                });
                sum
            },
            #[inline(always)]
            |digits, vector, sum| simd.store(&mut digits[i][vector * lanes..], field.integers(sum)),
        );
    }
}

/// Adds the coefficient with the mixed-radix digits `v`, shifted left by `shift`, to `limbs`.
///
/// Nothing carries out: the earlier coefficients add less than this one's limit, and the last limb
/// has a spare bit.
#[inline(always)]
fn accumulate<const P: usize>(limbs: &mut [u64], v: [u64; P], shift: u32) {
    let mut value = [0; SPAN];
    value[0] = v[P - 1];
    unroll!(step in P - 1 => {
        let i = P - 2 - step;
        let (mut carry, len) = (v[i], (49 * (step + 1)).div_ceil(64));
        unroll!(k in SPAN - 1 => {
            if k < len {
                (value[k], carry) = mul_add(value[k], PRIMES[i].p, carry, 0);
            }
        });
        value[len] = if 49 * (step + 2) > 64 * len { carry } else { 0 };
    });
    let limbs = &mut limbs[..SPAN];
    let (mut below, mut carry) = (0, false);
    unroll!(k in (49 * P).div_ceil(64) + 1 => {
        let shifted = ((u128::from(value[k]) << 64 | u128::from(below)) << shift >> 64) as u64;
        (limbs[k], carry) = add_carry(limbs[k], shifted, carry);
        below = value[k];
    });
    let _ = (below, carry);
}
