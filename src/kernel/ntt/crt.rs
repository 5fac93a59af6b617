//! From residues to limbs, by the Chinese remainder theorem.
//!
//! With `M` the primes' product, a coefficient is `y_0 M / p_0 + y_1 M / p_1 + ... - t M`. Each
//! `y_i` is a weighted residue, and `t` is the whole part of the sum of the `y_i / p_i`. That is
//! worked out in columns, modulo `2^(49 P)`. Each lane carries a run of coefficients of its own.

use super::field::{COLUMN_BITS, Field, Vector};
use super::primes::PRIMES;
use super::{Carry, MAX_BITS};
use crate::host::threads::join;
use crate::kernel::limbs::{add_carry, add_spilling, increment};
use crate::kernel::pass::array;
use crate::kernel::simd::{MAX_LANES, Simd};
use crate::kernel::transform::Layout;

/// The coefficients in a run, which fill `bits` limbs.
const RUN: usize = 64;
/// The limbs of a run and its carry, in whole vectors.
const RUN_LIMBS: usize = (MAX_BITS as usize + size_of::<Carry>() / 8).next_multiple_of(MAX_LANES);
const COLUMN_MASK: u64 = (1 << COLUMN_BITS) - 1;

/// The constants for the first `P` primes.
pub struct Basis<const P: usize> {
    /// The columns of each `M / p_i`. The last is zero.
    pub cofactors: [[u64; P]; P],
    /// The inverse of each modulo its prime.
    inverses: [u64; P],
    /// The columns of `M`.
    modulus: [u64; P],
}

impl<const P: usize> Basis<P> {
    pub const BASIS: Self = {
        let mut basis = Self { cofactors: [[0; P]; P], inverses: [1; P], modulus: [0; P] };
        basis.modulus[0] = 1;
        let mut i = 0;
        while i < P {
            let (prime, mut residue, mut j) = (&PRIMES[i], 1, 0);
            basis.cofactors[i][0] = 1;
            while j < P {
                if j != i {
                    Self::scale(&mut basis.cofactors[i], PRIMES[j].p);
                    residue = prime.mul(residue, PRIMES[j].p);
                }
                j += 1;
            }
            basis.inverses[i] = prime.pow(residue, prime.p - 2);
            Self::scale(&mut basis.modulus, prime.p);
            i += 1;
        }
        basis
    };

    const fn scale(columns: &mut [u64; P], by: u64) {
        let (mut carry, mut k) = (0, 0);
        while k < P {
            carry += columns[k] as u128 * by as u128;
            (columns[k], carry) = (carry as u64 & COLUMN_MASK, carry >> COLUMN_BITS);
            k += 1;
        }
    }
}

/// Packs the coefficients from run `first` on into `out`, and returns the carry.
pub fn pack<F: Field, const P: usize>(
    simd: F::Simd,
    layout: Layout,
    out: &mut [u64],
    first: usize,
    data: &[u64],
) -> Carry {
    let Layout { bits, threads, .. } = layout;
    if threads == 1 || !cfg!(feature = "rayon") {
        return simd.run(
            #[inline(always)]
            || pack_runs::<F, P>(simd, layout, out, first, data),
        );
    }
    let runs = out.len() / bits as usize / threads * (threads / 2) / MAX_LANES * MAX_LANES;
    let (low, high) = out.split_at_mut(runs * bits as usize);
    let share = |threads: usize| Layout { threads, ..layout };
    let (mut spill, mut carry) = (Carry::default(), Carry::default());
    join(&mut || spill = pack::<F, P>(simd, share(threads / 2), low, first, data), &mut || {
        carry = pack::<F, P>(simd, share(threads.div_ceil(2)), high, first + runs, data);
    });
    add_spilling(high, &mut spill);
    add_spilling(&mut carry, &mut spill);
    carry
}

#[inline(always)]
fn pack_runs<F: Field, const P: usize>(
    simd: F::Simd,
    layout: Layout,
    out: &mut [u64],
    first: usize,
    data: &[u64],
) -> Carry {
    let (lanes, bits) = (F::Simd::LANES, layout.bits as usize);
    let combiner = Combiner::<F, P>::new(simd, layout);
    let mut side_by_side = [simd.splat(0); RUN_LIMBS];
    let mut runs = [[0; RUN_LIMBS]; MAX_LANES];
    let mut carry = Carry::default();
    for (index, out) in out.chunks_mut(lanes * bits).enumerate() {
        combiner.runs(&mut side_by_side, &data[(first + index * lanes) * RUN..]);
        for start in (0..bits + carry.len()).step_by(lanes) {
            let mut rows = [simd.splat(0); MAX_LANES];
            unroll!(row in F::Simd::LANES => { rows[row] = side_by_side[start + row]; });
            simd.transpose(&mut rows);
            unroll!(lane in F::Simd::LANES => {
                simd.store_at(&mut runs[lane], start, rows[lane]);
            });
        }
        for (out, run) in out.chunks_mut(bits).zip(&mut runs) {
            let (mut over, (low, high)) = (false, run.split_at_mut(carry.len()));
            for (limb, &addend) in low.iter_mut().zip(&carry) {
                (*limb, over) = add_carry(*limb, addend, over);
            }
            increment(high, over.into());
            out.copy_from_slice(&run[..out.len()]);
            carry = core::array::from_fn(|index| run[bits + index]);
        }
    }
    carry
}

/// The inverse of `M / p_i` modulo `p_i`, for the first so many `primes`. It turns a residue into `y_i`.
pub fn weight(primes: usize, i: usize) -> u64 {
    [
        &[1][..],
        &Basis::<2>::BASIS.inverses,
        &Basis::<3>::BASIS.inverses,
        &Basis::<4>::BASIS.inverses,
        &Basis::<5>::BASIS.inverses,
        &Basis::<6>::BASIS.inverses,
    ][primes - 1][i]
}

/// The [`Basis`] in a field's own form.
struct Combiner<F: Field, const P: usize> {
    len: usize,
    bits: u32,
    /// Exact sums are the same under every prime, so this is any one's.
    field: F,
    cofactors: [[Vector<F>; P]; P],
    /// The columns of `-M`, or of `2^(49 P) - M` where they cannot be signed.
    negated: [Vector<F>; P],
}

impl<F: Field, const P: usize> Combiner<F, P> {
    /// The whole columns in a digit.
    const WHOLE: usize = (P - 1) / 2;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn new(simd: F::Simd, layout: Layout) -> Self {
        assert!((layout.bits / COLUMN_BITS) as usize == Self::WHOLE);
        let (basis, field, zero) = (&Basis::<P>::BASIS, F::new(simd, &PRIMES[0]), simd.splat(0));
        let (mut cofactors, mut negated) = ([[zero; P]; P], [zero; P]);
        for i in 0..P {
            negated[i] = match F::IS_SIGNED {
                true => field.sub(zero, field.residue(simd.splat(basis.modulus[i]))),
                false => simd.splat(COLUMN_MASK - basis.modulus[i] + u64::from(i == 0)),
            };
            for k in 0..P {
                cofactors[i][k] = field.residue(simd.splat(basis.cofactors[i][k]));
            }
        }
        Self { len: layout.len, bits: layout.bits, field, cofactors, negated }
    }

    /// Sets each lane of `limbs` to one of the runs that `data` starts with, and its carry.
    #[inline(always)]
    fn runs(&self, limbs: &mut [Vector<F>; RUN_LIMBS], data: &[u64]) {
        let (simd, lanes) = (self.field.simd(), F::Simd::LANES);
        let (zero, rest) = (simd.splat(0), self.bits % COLUMN_BITS);
        let mut writer = Writer::<F::Simd> { limbs, filled: 0, partial: zero, position: 0 };
        let (mut carry, mut y) = ([zero; P], [[zero; MAX_LANES]; P]);
        for first in (0..RUN).step_by(lanes) {
            for i in 0..P {
                let residues = &data[i * self.len..][..lanes * RUN];
                simd.prefetch(residues, lanes * (RUN + first), lanes * lanes);
                unroll!(lane in F::Simd::LANES => {
                    y[i][lane] = simd.load_at(residues, lane * RUN + first);
                });
                simd.transpose(&mut y[i]);
            }
            for k in 0..lanes {
                let columns = self.coefficient(array(inlined!(|i: usize| y[i][k])), carry);
                unroll!(j in Self::WHOLE => { writer.push(columns[j], COLUMN_BITS); });
                writer.push(columns[Self::WHOLE] & simd.splat((1 << rest) - 1), rest);
                unroll!(j in P - Self::WHOLE => {
                    let above = *columns.get(Self::WHOLE + j + 1).unwrap_or(&zero);
                    let above = above << (COLUMN_BITS - rest) & simd.splat(COLUMN_MASK);
                    carry[j] = columns[Self::WHOLE + j] >> rest | above;
                });
            }
        }
        unroll!(j in P - Self::WHOLE => { writer.push(carry[j], COLUMN_BITS); });
        // That flushes the last limb. Those above it are never written, and stay zero.
        writer.push(zero, 63);
    }

    /// The columns of the coefficient with the weighted residues `y`, plus `addend`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn coefficient(&self, y: [Vector<F>; P], addend: [Vector<F>; P]) -> [Vector<F>; P] {
        /// Keeps each column positive, and is taken back from the next.
        const BIAS: u64 = 1 << 56;
        let (field, simd) = (self.field, self.field.simd());
        let (mut sums, mut total) = ([None; P], y[0]);
        unroll!(i in P => {
            total = if i == 0 { total } else { field.add(total, y[i]) };
            unroll!(k in P - 1 => {
                sums[k] = Some(field.mul_add(sums[k], y[i], self.cofactors[i][k]));
            });
        });
        let (t, mut columns, mut carry) = (field.whole_part(total), addend, simd.splat(BIAS));
        unroll!(k in P => {
            let [low, high] = field.columns(field.mul_add(sums[k], t, self.negated[k]));
            let column = low + addend[k] + carry;
            columns[k] = column & simd.splat(COLUMN_MASK);
            carry = high + simd.splat(BIAS - (BIAS >> COLUMN_BITS)) + (column >> COLUMN_BITS);
        });
        columns
    }
}

/// Puts bit fields end to end, in each lane.
struct Writer<'a, S: Simd> {
    limbs: &'a mut [S::Word; RUN_LIMBS],
    filled: usize,
    partial: S::Word,
    /// How many bits `partial` has.
    position: u32,
}

impl<S: Simd> Writer<'_, S> {
    #[cfg_attr(not(compact_ntt), inline(always))]
    #[cfg_attr(compact_ntt, inline(never))]
    fn push(&mut self, field: S::Word, bits: u32) {
        self.partial = self.partial | field << self.position;
        self.position += bits;
        if self.position >= 64 {
            self.position -= 64;
            self.limbs[self.filled] = self.partial;
            (self.partial, self.filled) = (field >> (bits - self.position), self.filled + 1);
        }
    }
}
