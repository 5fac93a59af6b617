//! Runs each vector operation on edge values, so that a real instruction set and the model can be
//! compared.

use crate::common::Random;
use crate::kernel::ntt::Wide;
use crate::kernel::simd::{self, Float, MAX_LANES, Simd, Word, eight_from, lanes};
use crate::kernel::vector::Radix;
use std::vec::Vec;

/// Each operation's name and result, in order.
#[derive(Default)]
pub struct Results(Vec<(&'static str, Vec<u64>)>);

impl Results {
    fn record<W: Word>(&mut self, name: &'static str, vectors: &[W]) {
        self.0.push((name, lanes(vectors).to_vec()));
    }

    #[track_caller]
    pub fn assert_equal(&self, other: &Self) {
        assert_eq!(self.0.len(), other.0.len());
        self.0.iter().zip(&other.0).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
    }
}

/// Calls `check` with many triples of vectors, whose lanes are drawn from `edges` and from `other`.
fn for_triples<S: Simd>(
    simd: S,
    edges: &[u64],
    other: fn(u64) -> u64,
    mut check: impl FnMut([S::Word; 3]),
) {
    let mut random = Random(1);
    for _ in 0..300 {
        check([(); 3].map(|()| {
            let limbs = random.limbs(MAX_LANES).into_iter();
            let lane =
                |limb: u64| *edges.get(limb as usize % (edges.len() + 4)).unwrap_or(&other(limb));
            simd.load(&limbs.map(lane).collect::<Vec<u64>>())
        }));
    }
}

fn for_words<S: Simd>(simd: S, check: impl FnMut([S::Word; 3])) {
    let edges = [0, 32, 48, 51, 52, 63].map(|bit| [(1 << bit) - 1, 1 << bit, u64::MAX << bit]);
    for_triples(simd, edges.as_flattened(), |limb| limb, check);
}

/// The operations of [`Simd`], [`Word`] and [`Float`].
pub fn simd<S: Simd>(simd: S) -> Results {
    let mut results = Results::default();
    for_words(simd, |[a, b, c]| {
        results.record("operators", &[a + b, a - b, a & b, a | b, a ^ b]);
        results.record("shr_each", &[a.shr_each(b & simd.splat(63))]);
        for count in [0, 1, 32, 52, 63] {
            results.record("shifts", &[a << count, a >> count]);
        }
        for by in 0..=S::LANES {
            results.record("slide", &[a.slide(b, by)]);
        }
        let mut rows = [a, b, c, a + b, b + c, a + c, a - b, b - c];
        simd.transpose(&mut rows);
        results.record("transpose", &rows[..S::LANES]);
    });

    let edges = [0.0, 1.0, 1.0 + f64::EPSILON, 0.5_f64.powi(53), 2e15, 2e30, 5e-324];
    let edges = edges.map(|edge| [edge.to_bits(), (-edge).to_bits()]);
    let finite = |limb: u64| (limb as i64 as f64).to_bits();
    for_triples(simd, edges.as_flattened(), finite, |words| {
        let [a, b, c] = words.map(S::Float::from_bits);
        results.record("float operators", &[a + b, a - b, a * b, -a].map(Float::to_bits));
        let fused = [a.mul_add(b, c), a.mul_sub(b, c), a.neg_mul_add(b, c)];
        results.record("multiply-adds", &fused.map(Float::to_bits));
    });

    let limbs = Random(2).limbs(48);
    let bytes = limbs.as_ptr().cast::<u8>();
    for stride in 0..=144 {
        let offsets: [usize; MAX_LANES] =
            core::array::from_fn(|lane| lane * stride / 8 / S::GRAIN * S::GRAIN);
        // SAFETY: `limbs` has more than `REACH` bytes after the last offset.
        results.record("gather", &[unsafe { simd.gather(bytes.add(stride), &offsets) }]);
        if offsets[S::LANES - 1] + 8 <= S::REACH {
            let pattern = simd.build(|lane| eight_from::<S>(offsets[lane]));
            // SAFETY: as above.
            results.record("pick", &[unsafe { simd.pick(bytes.add(stride), pattern) }]);
            for start in (0..80).chain([usize::MAX]) {
                let word = simd.pick_at_end(&limbs[..1 + stride % 9], start, pattern);
                results.record("pick_at_end", word.as_slice());
            }
        }
    }
    results
}

/// [`Wide::min`], which takes no multiplier.
pub fn min<S: Wide>(simd: S) -> Results {
    let mut results = Results::default();
    for_words(simd, |[a, b, _]| results.record("min", &[simd.min(a, b)]));
    results
}

/// The other operations of [`Wide`].
pub fn wide<S: Wide>(simd: S) -> Results {
    let mut results = Results::default();
    for_words(simd, |[a, b, c]| {
        results.record("low, high", &[simd.low(a, b, c), simd.high(a, b, c)]);
        let [sum, by] = [a, c].map(|word| simd.splat(lanes(&[word])[0]));
        results.record("small_multiple", &[simd.small_multiple(sum, b, by)]);
    });
    results
}

/// The operations of a [`Radix`].
pub fn radix<S: Radix>(simd: S) -> Results {
    let (mut results, mut round) = (Results::default(), 0);
    for_words(simd, |[a, b, c]| {
        results.record("carries", &[simd.carries(a)]);
        results.record("add_narrow_product", &[simd.add_narrow_product(a, b, c)]);
        results.record("interleave", &simd.interleave(a, b));
        let overlaps = [b, a ^ simd.splat(u64::MAX)].map(|other| simd.overlap(a, other).into());
        results.0.push(("overlap", overlaps.to_vec()));
        results.0.push(("signs", [simd.signs(a)].to_vec()));

        let (digits, bytes) =
            (a & simd.splat((1 << S::DIGIT_BITS) - 1), S::DIGIT_BITS as usize * S::LANES / 8);
        let (source, mut out) = ([b, c, a, b, c], [u64::MAX; 5 * MAX_LANES]);
        // SAFETY: each array has a whole vector's bytes after that start.
        unsafe {
            simd.store_digits(out.as_mut_ptr().cast::<u8>().add(round % 64), digits);
            results.record(
                "load_digits",
                &[simd.load_digits(source.as_ptr().cast::<u8>().add(round % 64))],
            );
        }
        results.0.push((
            "store_digits",
            simd::bytes(&out)[..round % 64 + bytes].iter().map(|&byte| byte.into()).collect(),
        ));

        // A number ends less than a whole vector after the start of its last vector of digits.
        let start = round % 4 * bytes;
        for len in start / 8 + 1..(start + 8 * S::LANES).div_ceil(8) {
            out.fill(u64::MAX);
            // SAFETY: it only writes digits.
            simd.store_last_digits(unsafe { simd::as_room(&mut out[..len]) }, start, digits);
            results.0.push(("store_last_digits", out.to_vec()));
            results.record("last_digits", &[simd.last_digits(&lanes(&source)[..len], start)]);
        }
        for len in 0..=5 * S::LANES {
            results.record("digits_from", &[simd.digits_from(&lanes(&source)[..len], start)]);
        }
        round += 1;
    });
    results
}
