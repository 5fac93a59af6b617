//! Looks for a job that takes far longer than GMP does, among sparse, lopsided and patterned requests.
//!
//! Both sides allocate their results. For a sum, GMP's time is that of a loop over `mpz_addmul` that skips zeros.

use crate::common::{Random, pairs::hard_pairs};
use crate::mpz::{self, Mpz};
use crate::timing::{operand, sizes, take_turns};
use limbmul::sums::{self, Signed};
use limbmul::{arith, digits, euclid, limbs, modular};
use std::hint::black_box;

/// No job should take more than this many times GMP's time, and these nanoseconds.
const RATIO: f64 = 2.0;
const ALLOWANCE: f64 = 2000.0;

type Numbers = Vec<Signed<Vec<u64>>>;
/// Does a job once, and returns the sum of its results' lengths and lowest limbs.
type Run = Box<dyn FnMut() -> u64>;

struct Case {
    name: String,
    runs: [Run; 2],
}

fn case(
    name: String,
    ours: impl FnMut() -> u64 + 'static,
    gmp: impl FnMut() -> u64 + 'static,
) -> Case {
    Case { name, runs: [Box::new(ours), Box::new(gmp)] }
}

fn digest(limbs: &[u64]) -> u64 {
    let limbs = Signed::from(limbs);
    let limbs = limbs.normalized().limbs;
    limbs.first().map_or(0, |low| low.wrapping_add(limbs.len() as u64))
}

fn up_to(most: usize) -> usize {
    sizes(1, most.max(2), 1)[0].min(most)
}

/// A number of `len` limbs in some pattern, with that pattern's name. Its top limb is not zero.
fn patterned(len: usize) -> (Vec<u64>, String) {
    let mut a = operand(len);
    let name =
        fastrand::choice(["random", "random", "ones", "sparse", "power of 2", "low zeros", "runs"])
            .unwrap();
    match name {
        "ones" => a.fill(u64::MAX),
        "sparse" => a.iter_mut().filter(|_| fastrand::u8(..16) > 0).for_each(|limb| *limb = 0),
        "power of 2" => a.fill(0),
        "low zeros" => a[..fastrand::usize(..len)].fill(0),
        "runs" => {
            a.iter_mut().for_each(|limb| *limb = [0, u64::MAX, u64::MAX, *limb][*limb as usize % 4])
        }
        _ => {}
    }
    a[len - 1] = (a[len - 1] | 1 << 63) >> fastrand::choice([0, fastrand::u32(..64)]).unwrap();
    (a, format!("{len} {name}"))
}

fn division(name: &str, a: Vec<u64>, b: Vec<u64>, outputs: usize) -> Case {
    let (x, y) = (Mpz::of(&a), Mpz::of(&b));
    let ours = move || {
        let mut out =
            vec![0; [0, a.len() + 1 - b.len().min(a.len()), b.len().min(a.len())][outputs]];
        match outputs {
            0 => out = arith::div_rem(&a, &b).unwrap().0,
            1 => arith::div_into(&mut out, &a, &b).unwrap(),
            _ => arith::rem_into(&mut out, &a, &b).unwrap(),
        }
        digest(&out)
    };
    case(format!("{}: {name}", ["div_rem", "div", "rem"][outputs]), ours, move || {
        let mut out = Mpz::zero();
        match outputs {
            0 => mpz::tdiv_qr(&mut out, &mut Mpz::zero(), &x, &y),
            1 => mpz::tdiv_q(&mut out, &x, &y),
            _ => mpz::tdiv_r(&mut out, &x, &y),
        }
        digest(out.limbs())
    })
}

/// `a * b`, and one of the remainders that are hard to tell from their neighbours.
fn near_multiple(a: &[u64], b: &[u64]) -> (Vec<u64>, &'static str) {
    let mut product = limbmul::mul(a, b);
    let name = fastrand::choice(["exact", "less 1", "inexact"]).unwrap();
    match name {
        "less 1" => _ = limbs::sub(&mut product, &[1]),
        "inexact" => _ = limbs::add(&mut product, &operand(b.len() - 1)),
        _ => {}
    }
    (product, name)
}

fn root(name: &str, a: Vec<u64>, is_alone: bool) -> Case {
    let x = Mpz::of(&a);
    let ours = move || match is_alone {
        true => {
            let mut out = vec![0; a.len().div_ceil(2)];
            arith::sqrt_into(&mut out, &a).unwrap();
            digest(&out)
        }
        false => digest(&arith::sqrt_rem(&a).unwrap().0),
    };
    case(format!("{}: {name}", if is_alone { "sqrt" } else { "sqrt_rem" }), ours, move || {
        let mut out = Mpz::zero();
        if is_alone {
            mpz::sqrt(&mut out, &x)
        } else {
            mpz::sqrtrem(&mut out, &mut Mpz::zero(), &x)
        }
        digest(out.limbs())
    })
}

fn text(name: &str, a: Vec<u64>, base: u32, is_read: bool) -> Case {
    let (x, text) = (Mpz::of(&a), digits::to_string(&a, base).unwrap());
    if is_read {
        let copy = std::ffi::CString::new(text.clone()).unwrap();
        let ours = move || digest(&digits::parse(&text, base).unwrap());
        return case(format!("parse in base {base}: {name}"), ours, move || {
            digest(Mpz::parse(&copy, base).limbs())
        });
    }
    let ours = move || digits::to_string(&a, base).unwrap().len() as u64;
    case(format!("print in base {base}: {name}"), ours, move || x.text(base).len() as u64)
}

fn power(name: &str, base: Vec<u64>, exponent: u64) -> Case {
    let x = Mpz::of(&base);
    case(
        format!("pow: {name} to the {exponent}"),
        move || digest(&arith::pow(&base, exponent).unwrap()),
        move || {
            let mut out = Mpz::zero();
            mpz::pow_ui(&mut out, &x, exponent);
            digest(out.limbs())
        },
    )
}

/// GMP's side is a tree that halves the list.
fn product(name: &str, factors: Vec<Vec<u64>>) -> Case {
    fn tree(factors: &[Mpz]) -> Mpz {
        let mut out = Mpz::zero();
        match factors {
            [only] => out = Mpz::of(only.limbs()),
            [a, b] => mpz::mul(&mut out, a, b),
            _ => mpz::mul(
                &mut out,
                &tree(&factors[..factors.len() / 2]),
                &tree(&factors[factors.len() / 2..]),
            ),
        }
        out
    }
    let theirs: Vec<Mpz> = factors.iter().map(|factor| Mpz::of(factor)).collect();
    let ours = move || {
        digest(
            &arith::product(&factors.iter().map(Vec::as_slice).collect::<Vec<&[u64]>>()).unwrap(),
        )
    };
    case(format!("product: {name}"), ours, move || digest(tree(&theirs).limbs()))
}

fn modular_power(name: &str, [base, exponent, modulus]: [Vec<u64>; 3]) -> Case {
    let [x, e, m] = [&base, &exponent, &modulus].map(|a| Mpz::of(a));
    case(
        format!("pow_mod: {name}"),
        move || digest(&modular::pow(&base, &exponent, &modulus).unwrap()),
        move || {
            let mut out = Mpz::zero();
            mpz::powm(&mut out, &x, &e, &m);
            digest(out.limbs())
        },
    )
}

/// A product of matrices that have these `sides`, or else of polynomials.
fn sum(name: &str, a: Numbers, b: Numbers, sides: Option<[usize; 3]>) -> Case {
    let [x, y] =
        [&a, &b].map(|list| list.iter().map(|x| Mpz::signed(x.normalized())).collect::<Vec<Mpz>>());
    let ours = move || {
        let results = match sides {
            Some([rows, inner, columns]) => sums::mul_matrices(&a, &b, rows, inner, columns),
            None => sums::mul_polynomials(&a, &b),
        };
        results.unwrap().iter().fold(0, |sum: u64, result| sum.wrapping_add(digest(&result.limbs)))
    };
    let gmp = move || {
        let count = sides.map_or(x.len() + y.len() - 1, |[rows, _, columns]| rows * columns);
        let mut out: Vec<Mpz> = (0..count).map(|_| Mpz::zero()).collect();
        for (index, x) in x.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            let (out, y) = match sides {
                Some([_, inner, columns]) => {
                    (&mut out[index / inner * columns..], &y[index % inner * columns..][..columns])
                }
                None => (&mut out[index..], &y[..]),
            };
            out.iter_mut()
                .zip(y)
                .filter(|(_, y)| !y.is_zero())
                .for_each(|(out, y)| mpz::addmul(out, x, y));
        }
        out.iter().fold(0, |sum: u64, result| sum.wrapping_add(digest(result.limbs())))
    };
    case(
        format!(
            "{}: {name}",
            sides.map_or("polynomials".into(), |sides| format!("matrices {sides:?}"))
        ),
        ours,
        gmp,
    )
}

/// A gcd, cofactors, an inverse or a Jacobi symbol. The last two make `b` odd.
fn euclid(name: &str, a: Vec<u64>, mut b: Vec<u64>, job: usize) -> Case {
    b.resize(b.len().max(1), 0);
    b[0] |= u64::from(job >= 2);
    let (x, y) = (Mpz::of(&a), Mpz::of(&b));
    let ours = move || match job {
        0 => digest(&euclid::gcd(&a, &b).unwrap()),
        1 => digest(&euclid::extended_gcd(&a, &b).unwrap().2.limbs),
        2 => euclid::inverse(&a, &b).unwrap().map_or(0, |inverse| digest(&inverse)),
        _ => euclid::jacobi(&a, &b).unwrap() as u64,
    };
    case(
        format!("{}: {name}", ["gcd", "extended_gcd", "inverse", "jacobi"][job]),
        ours,
        move || {
            let mut out = Mpz::zero();
            match job {
                0 => mpz::gcd(&mut out, &x, &y),
                1 => mpz::gcdext(&mut Mpz::zero(), &mut Mpz::zero(), &mut out, &x, &y),
                2 if mpz::invert(&mut out, &x, &y) == 0 => return 0,
                2 => {}
                _ => return mpz::jacobi(&x, &y) as u64,
            }
            digest(out.limbs())
        },
    )
}

/// Each of those four jobs, on each hard pair of about `len` limbs.
fn hard_gcds(len: usize) -> Vec<Case> {
    let pairs = hard_pairs(len, &mut Random(fastrand::u64(..))).into_iter().enumerate();
    let jobs = pairs.flat_map(|(index, (a, b))| {
        let name = format!("hard pair {index} of {len} limbs");
        [0, 1, 2, 3].map(|job| euclid(&name, a.to_u64_digits(), b.to_u64_digits(), job))
    });
    jobs.collect()
}

/// The other side is a plain loop in `u128`.
fn convolution(m: usize, n: usize, modulus: u64) -> Case {
    let [a, b] = [m, n].map(|len| (0..len).map(|_| fastrand::u64(..modulus)).collect::<Vec<u64>>());
    let (x, y) = (a.clone(), b.clone());
    let ours = move || digest(&sums::mul_polynomials_mod(&a, &b, modulus).unwrap());
    case(format!("polynomials modulo {modulus}: {m} by {n}"), ours, move || {
        let mut out = vec![0; m + n - 1];
        for (start, &y) in y.iter().enumerate() {
            for (out, &x) in out[start..].iter_mut().zip(&x) {
                *out = ((u128::from(*out) + u128::from(x) * u128::from(y)) % u128::from(modulus))
                    as u64;
            }
        }
        digest(&out)
    })
}

/// `count` entries of up to `len` limbs, which may be sparse or uneven, with their description.
fn entries(count: usize, len: usize) -> (Numbers, String) {
    let (one_in, style) = (fastrand::choice([1, up_to(count)]).unwrap(), fastrand::usize(..4));
    let (same, longest) = (operand(len), fastrand::usize(..count));
    let entry = |index: usize| {
        let limbs = match style {
            3 if index == longest => operand(len),
            _ if fastrand::usize(..one_in) > 0 => Vec::new(),
            0 => operand(len),
            1 => same.clone(),
            2 => operand(up_to(len)),
            _ => operand(1),
        };
        Signed { is_negative: fastrand::bool(), limbs }
    };
    let style = ["even", "equal", "uneven", "one long"][style];
    ((0..count).map(entry).collect(), format!("1 in {one_in} of {count}, {style}, {len} limbs"))
}

fn random_case(longest: usize) -> Case {
    let ((a, first), (b, second)) = (patterned(up_to(longest)), patterned(up_to(longest)));
    match fastrand::u8(..14) {
        12 => euclid(&format!("{first} and {second}"), a, b, fastrand::usize(..4)),
        13 => fastrand::choice(hard_gcds(up_to(longest / 30))).unwrap(),
        0 => division(&format!("{first} by {second}"), a, b, fastrand::usize(..3)),
        1 | 2 => {
            let (dividend, rest) = near_multiple(&a, &b);
            division(&format!("{first} times {second}, {rest}"), dividend, b, fastrand::usize(..3))
        }
        3 => root(&first, a, fastrand::bool()),
        4 => {
            let (square, rest) = near_multiple(&a, &a);
            root(&format!("{first} squared, {rest}"), square, fastrand::bool())
        }
        5 => text(
            &first,
            a,
            fastrand::choice([10, 10, 16, fastrand::u32(2..=36)]).unwrap(),
            fastrand::bool(),
        ),
        6 => {
            let (base, name) = patterned(up_to(longest.isqrt()));
            power(&name, base.clone(), up_to(longest / base.len()) as u64)
        }
        7 => {
            let (count, len) = (up_to(longest / 10), up_to(20));
            product(
                &format!("{count} of up to {len} limbs"),
                (0..count).map(|_| patterned(up_to(len)).0).collect(),
            )
        }
        8 | 9 => {
            let (mut modulus, third) = patterned(up_to(longest / 30));
            let (is_odd, bits) = (fastrand::bool(), up_to((longest / modulus.len()).min(2000)));
            modulus[0] |= u64::from(is_odd);
            let (base, first) = patterned(up_to(2 * modulus.len()));
            let mut exponent = patterned(bits.div_ceil(64)).0;
            exponent[(bits - 1) / 64] &= u64::MAX >> (bits.wrapping_neg() % 64);
            let name = format!(
                "{first} to {bits} bits, under {third}{}",
                if is_odd { ", odd" } else { "" }
            );
            modular_power(&name, [base, exponent, modulus])
        }
        kind => {
            let sides @ [rows, inner, columns] = [(); 3].map(|()| up_to(60));
            let counts = if kind == 10 {
                [rows * inner, inner * columns]
            } else {
                [up_to(3000), up_to(100)]
            };
            let terms = if kind == 10 { rows * inner * columns } else { counts[0] * counts[1] };
            let [(a, first), (b, second)] = counts
                .map(|count| entries(count, up_to((10 * longest / terms).clamp(8, longest / 10))));
            sum(&format!("{first}; by {second}"), a, b, (kind == 10).then_some(sides))
        }
    }
}

/// Requests of the kinds that a random draw seldom reaches.
fn known_cases() -> Vec<Case> {
    let long = |len: usize| Signed::from(operand(len));
    let diagonal = || {
        (0..400 * 400).map(|at| if at % 401 == 0 { long(500) } else { Signed::default() }).collect()
    };
    let (huge, small) =
        (long(50_000), (1..19_999).map(|at: i64| Signed::from(if at % 2 == 0 { -at } else { at })));
    let cancelling =
        [huge.clone(), Signed { is_negative: true, ..huge }].into_iter().chain(small).collect();
    let sevens = [7, -7].into_iter().flat_map(|x| vec![Signed::from(x); 200]).collect();
    let mut even = [vec![0; 120], operand(8)].concat();
    even[120] |= 1;
    let mut cases = vec![
        sum("diagonal", diagonal(), diagonal(), Some([400; 3])),
        sum(
            "long terms that cancel",
            cancelling,
            vec![Signed::from(1); 20_000],
            Some([1, 20_000, 1]),
        ),
        sum("results that cancel", vec![long(5000); 400], sevens, Some([200, 2, 200])),
        sum(
            "by x - 1",
            (0..100_000).map(|_| long(1)).collect(),
            vec![Signed::from(-1), Signed::from(1)],
            None,
        ),
        convolution(1_000_000, 1, u64::MAX - 58),
        convolution(100_000, 3, 998_244_353),
        modular_power("an even base, under 512 bits times 2^7680", [vec![6, 5], operand(8), even]),
        power("3", vec![3], 100),
    ];
    for (base, exponent) in [(0, 12_345), (5, 0), (5, 1)] {
        let name = format!("{base} to the {exponent}, under 20000 limbs");
        cases.push(modular_power(&name, [vec![base], vec![exponent], operand(20_000)]));
    }
    for (len, low) in (1..=4).flat_map(|len| [(len, 1), (len, 2)]) {
        let mut modulus = operand(len);
        modulus[0] = modulus[0] << 2 | low;
        let name = format!("a cube under {len} limbs, {}", if low == 1 { "odd" } else { "even" });
        cases.push(modular_power(&name, [operand(len), vec![3], modulus]));
    }
    for len in [3, 6, 9] {
        let b = operand(len);
        let mut a = [vec![0; 10_000], b.clone()].concat();
        limbs::sub(&mut a, &[1]);
        cases.push(division(&format!("a quotient of all ones, by {len} limbs"), a, b, 0));
    }
    cases
}

impl Case {
    /// The nanoseconds of limbmul and of GMP.
    fn race(&mut self) -> [f64; 2] {
        assert!(self.runs[0]() == self.runs[1](), "the results differ for {}", self.name);
        let run =
            |index: usize, count: usize| (0..count).for_each(|_| _ = black_box(self.runs[index]()));
        take_turns(2, run).try_into().unwrap()
    }
}

/// Times the known cases, the hard gcds and `samples` random ones of up to `longest` limbs, and prints the worst.
pub fn run(samples: usize, longest: usize) {
    let excess = |[ours, gmp]: [f64; 2]| ours / (RATIO * gmp + ALLOWANCE);
    let timed = |mut case: Case| {
        let first = case.race();
        // Other work on the machine can spoil a whole race, so one that looks bad is run again.
        let second = if excess(first) > 1.0 { case.race() } else { first };
        (case.name, if excess(second) < excess(first) { second } else { first })
    };
    let mut results: Vec<(String, [f64; 2])> = known_cases().into_iter().map(timed).collect();
    let known = results.len();
    results.extend((0..samples).map(|_| timed(random_case(longest.max(300)))));
    for lens in [3..20, 20..200, 200..2000] {
        results.extend(hard_gcds(fastrand::usize(lens)).into_iter().map(timed));
    }
    results[known..].sort_by(|x, y| excess(y.1).total_cmp(&excess(x.1)));
    let over = results.iter().filter(|result| excess(result.1) > 1.0).count();
    println!("| job | ns | GMP's | over GMP's |\n|---|---:|---:|---:|");
    for (name, [ours, gmp]) in results.iter().take(known + 15.max(over)) {
        println!("| {name} | {ours:.0} | {gmp:.0} | {:.2} |", ours / gmp);
    }
    println!(
        "\n{over} of {} jobs take over {RATIO} times GMP's time and {ALLOWANCE} ns",
        results.len()
    );
}
