//! Products of polynomials modulo one limb: by a direct transform if the modulus has one, by the NTT, by Kronecker
//! substitution if they are short, or term by term if one has very few.

use super::packing::{get, limbs_for, product_bits, put};
use crate::engine::Engine;
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::kernel::ntt::direct::{self, Domain};
use crate::kernel::ntt::primes::PRIMES;
use crate::kernel::number::{add_wide, bit_len, shifted, wide};
use crate::kernel::top::Top;
use crate::methods::residues;
use crate::types::Error;
use core::hint::select_unpredictable;

/// With up to this many coefficients in one polynomial, a plain loop is faster than packing the other.
const THIN_TERMS: usize = 6;

/// The odd primes below 64. Bit `k` of the word beside each is set if `k` is a square modulo that prime.
static SQUARES: [(u64, u64); 17] = {
    let primes = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
    let (mut table, mut step) = ([(0, 0); 17], 0);
    while step < 64 * primes.len() {
        let (prime, root) = (primes[step / 64], step as u64 % 64);
        table[step / 64] = (prime, table[step / 64].1 | 1 << (root * root % prime));
        step += 1;
    }
    table
};

#[derive(Clone, Copy)]
struct Modulus {
    limb: u64,
    /// Its leading zeros.
    shift: u32,
    top: Top,
}

impl Modulus {
    /// The residue of a number that comes shifted as far as the modulus can be, and whose top limb is less than the
    /// shifted modulus.
    #[inline(always)]
    fn of_shifted<const N: usize>(&self, limbs: [u64; N]) -> u64 {
        let step = |rest: u64, limb: &u64| self.top.two_by_one(rest, *limb).1;
        limbs[..N - 1].iter().rev().fold(limbs[N - 1], step) >> self.shift
    }

    /// The residue of a product, where `a` is less than the modulus.
    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = wide(a << self.shift, b);
        self.of_shifted([product as u64, (product >> 64) as u64])
    }

    /// A residue that has the order `points`, if the modulus is a prime. The modulus is 1 modulo that number.
    fn root_of_unity(&self, points: usize) -> Option<u64> {
        // By quadratic reciprocity, a prime is a square modulo the modulus if the modulus is one modulo that prime.
        let &(mut power, _) =
            SQUARES.iter().find(|(prime, squares)| squares >> (self.limb % prime) & 1 == 0)?;
        let (mut root, mut exponent) = (1, self.limb >> points.ilog2());
        power %= self.limb;
        while exponent > 0 {
            root = self.mul(root, select_unpredictable(exponent % 2 == 1, power, 1));
            (power, exponent) = (self.mul(power, power), exponent / 2);
        }
        Some(root)
    }

    /// The roots of unity for a direct transform of so many `points`, if `root` gives them. They are checked, so the
    /// modulus need not be a prime.
    fn roots<'r>(&self, room: &'r mut [u64], points: usize, mut root: u64) -> Option<&'r [u64]> {
        let roots = &mut room[..points.ilog2() as usize - 1];
        for place in roots.iter_mut().rev() {
            (*place, root) = (root, self.mul(root, root));
        }
        (root == self.limb - 1).then_some(roots)
    }
}

impl Engine<'_> {
    /// Sets `out`, which has a coefficient fewer than `a` and `b` together, to their product. If either is
    /// empty, so is `out`. The modulus is not zero. After an error `out` is as it was.
    pub fn convolve(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        modulus: u64,
    ) -> Result<(), Error> {
        let modulus =
            Modulus { limb: modulus, shift: modulus.leading_zeros(), top: Top::of(&[modulus]) };
        let operands @ [a, b] = if a.len() >= b.len() { [a, b] } else { [b, a] };
        if b.len() <= THIN_TERMS {
            by_terms(out, a, b, modulus);
            return Ok(());
        }
        let widths = operands.map(|list| bit_len(&[list.iter().fold(1, |bits, x| bits | x)]));
        let (lens, bits) = (operands.map(<[u64]>::len), product_bits(widths, b.len()));
        let packed = lens.map(|len| limbs_for(len, bits));
        let context = self.context(0);
        if let Some(kernel) = context.kernels.direct
            && widths[0].max(widths[1]) <= direct::COEFFICIENT_BITS
            && let Some(points) =
                context.planner().direct_points(lens, modulus.limb, packed, context.threads)
            && let Some(root) = self.with_product_memory(|memory| {
                memory.plans.root_of_unity(modulus.limb, points, || modulus.root_of_unity(points))
            })
            && let Some(roots) =
                modulus.roots(&mut [0; direct::MODULUS_BITS as usize], points, root)
        {
            let words = direct::scratch(points, context.kernels.capabilities.ntt_lanes);
            let domain = &Domain { modulus: modulus.limb, points, roots };
            let kernel =
                context.kernels.small_direct.filter(|_| domain.is_small()).unwrap_or(kernel);
            return self.with_product_memory(|memory| {
                let scratch = memory.arena.workspace.scratch(words + ALIGNMENT_SLACK)?;
                kernel.run(domain, out, operands, aligned(scratch));
                Ok(())
            });
        }
        let Some(plan) = context.planner().convolution(lens, bits, packed) else {
            let [m, n] = packed.map(|limbs| usize::try_from(limbs).unwrap_or(usize::MAX / 8));
            return self.lend(2 * (m + n) + 2, |engine| {
                by_substitution(engine, out, operands, bits, [m, n], modulus)
            });
        };
        let combine = [combine::<1>, combine::<2>, combine::<3>, combine::<4>][plan.primes - 1];
        self.with_product_memory(|memory| {
            residues::run(&context, &plan, &mut memory.arena, operands)
                .map(|points| combine(out, points, modulus))
        })
    }
}

/// The plain loop, where `b` is the shorter. Its coefficients are reduced and shifted first, so a sum of terms has
/// a top limb that counts its carries, and needs no shift.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn by_terms(out: &mut [u64], a: &[u64], b: &[u64], modulus: Modulus) {
    let mut factors = [0; THIN_TERMS];
    factors
        .iter_mut()
        .zip(b)
        .for_each(|(factor, limb)| *factor = (limb % modulus.limb) << modulus.shift);
    if b.len() == 1 {
        for (out, &limb) in out.iter_mut().zip(a) {
            let product = wide(limb, factors[0]);
            *out = modulus.of_shifted([product as u64, (product >> 64) as u64]);
        }
        return;
    }
    for (index, out) in out.iter_mut().enumerate() {
        let first = (index + 1).saturating_sub(a.len());
        let terms = factors[first..b.len()].iter().zip(a[..=index - first].iter().rev());
        *out = modulus.of_shifted(
            terms.fold([0; 3], |sum, (&factor, &limb)| add_wide(sum, wide(limb, factor))),
        );
    }
}

/// The Chinese remainder step of `docs/ntt.md`, with its constants reduced.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn combine<const P: usize>(out: &mut [u64], points: &[u64], modulus: Modulus) {
    let (mut cofactors, mut rows) = ([0; P], [points; P]);
    let without = |skipped: usize| {
        let others = (0..P).filter(|&i| i != skipped);
        others.fold(1 % modulus.limb, |product, i| modulus.mul(product, PRIMES[i].p))
    };
    for i in 0..P {
        (cofactors[i], rows[i]) =
            (without(i) << modulus.shift, &points[points.len() / P * i..][..out.len()]);
    }
    let negated = (modulus.limb - without(P)) << modulus.shift;
    for (index, out) in out.iter_mut().enumerate() {
        let (mut sum, mut total) = (0, 1 << 44);
        for (row, &cofactor) in rows.iter().zip(&cofactors) {
            (sum, total) = (sum + wide(row[index], cofactor), total + row[index]);
        }
        sum += wide(total >> 49, negated);
        *out = modulus.of_shifted([sum as u64, (sum >> 64) as u64]);
    }
}

fn by_substitution(
    engine: &mut Engine,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    bits: u64,
    [m, n]: [usize; 2],
    modulus: Modulus,
) -> Result<(), Error> {
    let is_square = core::ptr::eq(a, b);
    let (operands, product) = engine.zeros(2 * (m + n) + 2)?.split_at_mut(m + n);
    let (x, y) = operands.split_at_mut(m);
    for (packed, list) in [(&mut *x, a), (&mut *y, b)].into_iter().take(2 - usize::from(is_square))
    {
        list.iter().zip(0..).for_each(|(&limb, index)| put(packed, index * bits, &[limb]));
    }
    engine.mul(&mut product[..m + n], x, if is_square { x } else { y })?;
    let unpack = [unpack::<2>, unpack::<2>, unpack::<3>, unpack::<4>]
        [(bits + u64::from(modulus.shift)) as usize / 64];
    unpack(out, product, bits, modulus);
    Ok(())
}

/// Sets `out` to the residues of the fields of `packed`. Shifted as far as the modulus can be, a field has
/// fewer bits than `N` limbs do.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn unpack<const N: usize>(out: &mut [u64], packed: &[u64], bits: u64, modulus: Modulus) {
    let mask =
        |limb: usize| u64::MAX.unbounded_shr((64 * (limb as u64 + 1)).saturating_sub(bits) as u32);
    let masks: [u64; N] = core::array::from_fn(mask);
    for (index, out) in out.iter_mut().enumerate() {
        let (mut field, mut below) = ([0; N], 0);
        get(&mut field, packed, index as u64 * bits);
        for (limb, mask) in field.iter_mut().zip(masks) {
            (*limb, below) = (shifted(*limb & mask, below, modulus.shift), *limb & mask);
        }
        *out = modulus.of_shifted(field);
    }
}

#[test]
fn roots_are_found_for_a_prime_and_checked_for_any_modulus() {
    for (limb, has_roots) in
        [(998_244_353, true), ((1 << 50) - (1 << 14) + 1, true), (257, true), (257 * 65_537, false)]
    {
        let modulus = Modulus { limb, shift: limb.leading_zeros(), top: Top::of(&[limb]) };
        let first = modulus
            .root_of_unity(256)
            .and_then(|root| Some(modulus.roots(&mut [0; 7], 256, root)?[0]));
        assert_eq!(first.map(|root| modulus.mul(root, root)), has_roots.then_some(limb - 1));
    }
}
