//! Tests of the plans themselves. They multiply nothing, so they cover every core's tuning.

use super::cyclic::RingMethod;
use super::whole::MIN_TOOM3;
use super::*;
use crate::arch::portable;
use crate::host::cpu::Core;
use crate::kernel::fft::Format;
use crate::kernel::scalar::WIDTH;
use crate::kernel::table::TABLE_LIMBS;
use crate::kernel::vector::STACK_LIMBS;
use crate::tuning::cores::{self, ALL};
use crate::tuning::{Crossovers, NEVER};
use crate::types::{Backend, MAX_LIMBS, Window};
use std::iter::successors;

/// Kernels that have every method, as those for AVX-512 IFMA do.
const EIGHT_LANES: Capabilities = Capabilities {
    assembly: true,
    vector_limbs: Some(195),
    fft: Format { lanes: 8, fused: true },
    ntt_lanes: 8,
    #[cfg(feature = "modular")]
    modular: None,
};

fn planner(tuning: &Tuning) -> Planner<'_> {
    Planner { tuning, kernels: &EIGHT_LANES, limits: Limits::NONE }
}

fn chosen(tuning: &Tuning, shape: Shape, algorithm: Algorithm) -> Method {
    Planner { limits: Limits::forcing(algorithm), ..planner(tuning) }.whole(shape)
}

fn auto(tuning: &Tuning, long: usize, short: usize) -> Method {
    chosen(tuning, Shape::product(long, short), Algorithm::Auto)
}

/// The algorithm at the top of `method`.
fn algorithm(method: Method) -> Algorithm {
    use Method::*;
    match method {
        ScalarBasecase | VectorBasecase | ShortSections { .. } => Algorithm::Schoolbook,
        VectorKaratsuba { .. } | UnrolledKaratsuba | Karatsuba | LongSections => {
            Algorithm::Karatsuba
        }
        Toom3 => Algorithm::Toom3,
        Transform(plan) if plan.kind == Kind::Ntt => Algorithm::Ntt,
        Transform(_) => Algorithm::Fft,
    }
}

/// Shapes from one limb up to `longest`, balanced and not.
pub fn shapes(longest: usize) -> impl Iterator<Item = Shape> {
    let sizes =
        successors(Some(1), move |&n: &usize| (n < longest).then(|| longest.min(n + 1 + n / 50)));
    sizes.flat_map(|short| {
        let longs = [3, 4, 6, 27, 300].map(|thirds| (short as u64 * thirds / 3).try_into().ok());
        let longs = longs.into_iter().flatten().filter(move |&long| long <= MAX_LIMBS - short);
        longs.map(move |long| Shape::product(long, short)).chain([Shape::square(short)])
    })
}

#[test]
fn each_method_starts_at_its_threshold() {
    use Method::*;
    // These numbers are no core's, so that tuning cannot change what is tested.
    let (fft, vector) = (crate::tuning::region(900, 180), crate::tuning::region(9, 1));
    let mul = Crossovers {
        unrolled_karatsuba: 18,
        karatsuba: 25,
        toom3: 130,
        fft,
        ntt: 90_000,
        ..Crossovers::NEVER
    };
    let scalar = Tuning { mul, sqr: mul, vector_term: 20, ..cores::portable::TUNING };
    let around = |tuning: &Tuning, n: usize| [auto(tuning, n - 1, n - 1), auto(tuning, n, n)];
    assert_eq!(around(&scalar, 18), [ScalarBasecase, UnrolledKaratsuba]);
    assert_eq!([auto(&scalar, 25, 24), auto(&scalar, 26, 25)], [ScalarBasecase, Karatsuba]);
    assert_eq!(auto(&scalar, 50, 25), LongSections);
    assert_eq!(around(&scalar, 130), [Karatsuba, Toom3]);
    assert_eq!(around(&scalar, 900).map(algorithm), [Algorithm::Toom3, Algorithm::Fft]);
    assert_eq!(auto(&scalar, 1_000_000, 180), LongSections);
    assert_eq!(algorithm(auto(&scalar, 1_000_000, 181)), Algorithm::Fft);
    assert_eq!(around(&scalar, 90_000).map(algorithm), [Algorithm::Fft, Algorithm::Ntt]);

    let vectors = Tuning {
        mul: Crossovers { vector, vector_equal: 11, vector_karatsuba: 70, ..mul },
        ..scalar
    };
    assert_eq!(around(&vectors, 11), [ScalarBasecase, VectorBasecase]);
    assert_eq!(around(&vectors, 70), [VectorBasecase, VectorKaratsuba { floor: 78 }]);
}

#[test]
fn each_kind_of_core_has_its_own_tuning() {
    let on = |backend: Backend, core: Core| cores::tuning(backend, portable::kernels(), core);
    for backend in [Backend::Aarch64, Backend::Neon] {
        assert!(
            on(backend, Core::SlowMultiplier).mul.karatsuba
                < on(backend, Core::Other).mul.karatsuba
        );
    }
    assert!(
        on(Backend::Avx512, Core::Zen5).vector_term < on(Backend::Avx512, Core::Other).vector_term
    );
    let has_vectors = |backend: Backend, core: Core| on(backend, core).mul.vector.balanced != NEVER;
    assert!(has_vectors(Backend::Avx2, Core::Other) && has_vectors(Backend::Avx512F, Core::Intel));
    assert!(!has_vectors(Backend::Avx2, Core::Intel));
}

#[test]
fn a_forced_algorithm_is_used_wherever_it_is_valid() {
    for ((name, tuning), shape) in
        ALL.iter().flat_map(|set| shapes(3000).map(move |shape| (set, shape)))
    {
        for forced in &Algorithm::ALL[1..] {
            let method = chosen(tuning, shape, *forced);
            let right = match forced {
                Algorithm::Karatsuba if shape.short < 2 => forced.allows(algorithm(method)),
                Algorithm::Toom3 if shape.short < MIN_TOOM3 => forced.allows(algorithm(method)),
                Algorithm::Toom3 if shape.short <= 2 * shape.long.div_ceil(3) => {
                    matches!(method, Method::Karatsuba | Method::LongSections)
                }
                _ => algorithm(method) == *forced,
            };
            assert!(right, "{name} forcing {forced} at {shape:?} gives {method:?}");
        }
    }
}

#[test]
fn kernels_with_no_vector_schoolbook_are_never_asked_for_one() {
    let planner = Planner {
        kernels: &portable::kernels().capabilities,
        ..planner(&cores::neon_slow_multiplier::TUNING)
    };
    for shape in shapes(300) {
        let method = planner.whole(shape);
        assert!(
            !matches!(method, Method::VectorBasecase | Method::VectorKaratsuba { .. }),
            "{shape:?}"
        );
        let low = planner.window(shape, Window { start: 0, end: shape.long }).0;
        assert_ne!(low, WindowMethod::VectorBand, "{shape:?}");
    }
}

#[test]
fn a_thread_that_cannot_round_to_nearest_gets_no_fft() {
    let planner = |asked: Algorithm| Planner {
        limits: Limits { fft: None, ..Limits::forcing(asked) },
        ..planner(&cores::adx::TUNING)
    };
    let shape = Shape::square(5000);
    assert_eq!(algorithm(planner(Algorithm::Auto).whole(shape)), Algorithm::Ntt);
    assert_eq!(algorithm(planner(Algorithm::Fft).whole(shape)), Algorithm::Toom3);
    let (len, format) = (planner(Algorithm::Auto).cyclic_len(5000), EIGHT_LANES.fft);
    let halvings = planner(Algorithm::Auto).cyclic(shape, len, false).0.halvings;
    assert!(
        (0..halvings.count)
            .all(|level| halvings.transform(level, len >> (level + 1), format).is_none())
    );
}

/// The inline products and the table of short products rest on these.
#[test]
fn the_short_paths_assume_only_what_every_set_of_thresholds_gives() {
    for (name, tuning) in ALL {
        for shape in [(1, 1), (2, 1), (2, 2)].map(|(m, n)| Shape::product(m, n)) {
            for shape in [shape, Shape::square(shape.long)] {
                assert_eq!(
                    chosen(tuning, shape, Algorithm::Auto),
                    Method::ScalarBasecase,
                    "{name}"
                );
            }
        }
        for shape in shapes(200) {
            if let method @ (Method::ScalarBasecase | Method::VectorBasecase) =
                chosen(tuning, shape, Algorithm::Auto)
            {
                assert_eq!(chosen(tuning, shape, Algorithm::Schoolbook), method, "{name}");
            }
        }
        for short in 1..=WIDTH {
            let longs = successors(Some(WIDTH + 1), |long| Some(long + 1 + long / 8));
            let longs = longs.take_while(|&long| long < MAX_LIMBS - short);
            let scalar = longs.map(|long| auto(tuning, long, short) == Method::ScalarBasecase);
            assert!(scalar.is_sorted_by(|x, y| x >= y), "{name} returns to scalar at {short}");
        }
        for short in 1..=STACK_LIMBS / 2 {
            let longs = (TABLE_LIMBS + 1).saturating_sub(short).max(short)..=STACK_LIMBS - short;
            let mut vector = longs.map(|long| auto(tuning, long, short) == Method::VectorBasecase);
            let stays_away = vector.next() == Some(false) || vector.is_sorted_by(|x, y| x >= y);
            assert!(stays_away, "{name} returns to vector at {short}");
        }
    }
}

#[test]
fn each_window_gets_a_method_that_suits_it() {
    use WindowMethod::*;
    for (name, tuning) in ALL.iter().filter(|set| set.0 != "unoptimized") {
        let on = |(long, short): (usize, usize), start: usize, end: usize| {
            planner(tuning).window(Shape::product(long, short), Window { start, end }).0
        };
        assert_eq!(on((4, 4), 0, 4), Half(crate::types::Half::Low), "{name}");
        // Where the FFT beats a strip of the schoolbook, it beats any band.
        assert!(
            on((5000, 5000), 5000, 5002) == ScalarBand || tuning.mul.fft.thin < 2 * WIDTH,
            "{name}"
        );
        assert_eq!(on((100_000, 3), 50, 90_000), InPlace, "{name}");
        assert!(matches!(on((8000, 4000), 4000, 8000), Wrapped(_)), "{name}");
        assert!(matches!(on((2_000_000, 1_000_000), 1_000_000, 2_000_000), Wrapped(_)), "{name}");
        assert!(
            matches!([on((4000, 4000), 0, 4000), on((60, 60), 5, 115)], [Whole(_), Whole(_)]),
            "{name}"
        );
    }
}

#[test]
fn no_part_is_planned_to_take_much_longer_than_the_whole() {
    let mut random = crate::common::Random(1);
    for ((name, tuning), shape) in
        ALL.iter().flat_map(|set| shapes(20_000).step_by(7).map(move |shape| (set, shape)))
    {
        let (planner, total) = (planner(tuning), shape.total());
        let start = random.below(total);
        let window = Window { start, end: start + 1 + random.below(total - start) };
        // Trimming can cost a product its best length, by as much as the steps between lengths.
        let most =
            planner.timed_whole(shape).1 / 4 * 5 + 2 * crate::tuning::costs::TERM * total as u64;
        assert!(planner.window(shape, window).1 <= most, "{name}: {window:?} of {shape:?}");
        assert!(
            planner.cyclic(shape, window.end, false).1 <= most,
            "{name}: {shape:?} in {}",
            window.end
        );
    }
}

#[test]
fn a_long_prepared_operand_is_used_in_each_kind_of_request() {
    for (name, tuning) in ALL.iter().filter(|set| set.0 != "unoptimized") {
        let planner = planner(tuning);
        for n in [5000, 1_000_000] {
            let window = |start: usize| Goal::Window(Window { start, end: start + n });
            let ring = Goal::Cyclic(planner.cyclic_len(n));
            for (a, goal) in
                [(n, Goal::Whole), (n, window(0)), (n, window(n)), (2 * n, window(n)), (n, ring)]
            {
                let hint = Outline { lens: [a, n], square: false, goal, kept: None };
                let kept = planner.what_to_keep(&hint);
                let used = planner.plan(&Outline { lens: [a + 1, n], kept, ..hint }).kept(goal);
                assert!(kept.is_some() && used.is_some(), "{name}: {hint:?}");
            }
        }
    }
}

/// GMP sizes its buffers on the first three of these.
#[test]
fn cyclic_lens_are_close_never_fall_and_get_a_transform() {
    let formats = [
        &portable::kernels().capabilities,
        &EIGHT_LANES,
        &crate::detect::context().kernels.capabilities,
    ];
    for ((name, tuning), kernels) in ALL.iter().flat_map(|set| formats.map(|k| (set, k))) {
        // That set is for assembly kernels, which no 32-bit target has.
        if *name == "unoptimized" && usize::BITS < 64 {
            continue;
        }
        // These sets start the FFT below the shortest one of eight lanes, which their targets lack.
        if ["i686", "wasm"].contains(name) && kernels.fft.lanes == 8 {
            continue;
        }
        let (planner, crossover) =
            (Planner { kernels, ..planner(tuning) }, tuning.mul.fft.balanced);
        let mut n = 1;
        while n < MAX_LIMBS {
            let len = planner.cyclic_len(n);
            assert!(len >= n && 4 * len < 5 * n, "{name}: {n} gets {len}");
            assert_eq!(
                [n.midpoint(len), len].map(|n| planner.cyclic_len(n)),
                [len; 2],
                "{name}: {n}"
            );
            if (4 * crossover.max(128)..MAX_LIMBS / 2).contains(&len) {
                let plan = planner.cyclic(Shape::product(len, len), len, false).0;
                let has_fft = plan.halvings.transform(0, len / 2, kernels.fft).is_some();
                assert!(
                    has_fft || matches!(plan.last, RingMethod::Ntt(_)),
                    "{name}: {len} gets {plan:?}"
                );
            }
            n = len + 1 + if len < 2 * crossover { len / 1000 } else { 0 };
        }
    }
}

#[test]
fn parts_of_the_products_in_zen_5s_registers_are_copied() {
    let planner = planner(&cores::avx512_zen5::TUNING);
    assert!(planner.copied_terms()[1] >= 52 * 52);
    for (len, half) in
        (36..=52).flat_map(|len| [(len, crate::types::Half::Low), (len, crate::types::Half::High)])
    {
        assert_eq!(planner.triangle_unit(half, len), None, "{len} limbs");
    }
}

#[test]
#[cfg(feature = "modular")]
fn a_modulus_with_many_factors_of_two_is_split_whatever_its_odd_part() {
    let kernels = &crate::detect::context().kernels.capabilities;
    for (name, tuning) in ALL {
        let planner = Planner { kernels, ..planner(tuning) };
        assert!(
            [1, 8, 40, 500].iter().all(|limbs| planner.splits(64 * limbs, 7680, 600)),
            "{name}"
        );
    }
}

#[test]
fn sparse_and_thin_sums_take_the_plain_loop() {
    use super::sums::{Side, SumsOutline, SumsPlan, budget};
    let diagonal = Side { lines: 400, entries: 400, longest: 500, mean: 500 };
    let (sides, budget) = ([diagonal; 2], budget(800_000));
    let outline =
        SumsOutline { sides, inner: 400, terms: 400, is_square: false, packed: None, budget };
    for (name, tuning) in ALL {
        assert_eq!(planner(tuning).sums(&outline), SumsPlan::Plain, "{name}");
        // These are the products and the coefficients of 100,000 terms by `x - 1`.
        assert!(!planner(tuning).may_share(200_000, 200_003, true, || 1), "{name}");
    }
}
