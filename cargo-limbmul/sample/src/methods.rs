//! Each method of num-bigint that the patch reaches.

use crate::{hash, random, report};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{Num, One, Pow};
use std::hash::Hash;
use std::hint::black_box;
use std::panic::{RefUnwindSafe, catch_unwind, set_hook};

/// A timed method takes this many sets of operands in turn, so that the CPU cannot learn its branches.
const TIMED_CASES: usize = 200;

struct Case {
    a: BigInt,
    b: BigInt,
    /// It is about twice as long as the others.
    long: BigInt,
    limb: u64,
    /// An exponent, or the degree of a root.
    small: u32,
    radix: u32,
    text: String,
    values: Vec<u8>,
}

struct Cases {
    name: String,
    cases: Vec<Case>,
    is_timed: bool,
}

impl Cases {
    fn run<T: Hash>(&self, method: &str, work: impl Fn(&Case) -> T + RefUnwindSafe) {
        let name = format!("{method} {}", self.name);
        if self.is_timed {
            return report(&name, || {
                self.cases.iter().map(|case| black_box(work(case))).fold(None, |_, last| Some(last))
            });
        }
        let outcome = |case: &Case| {
            catch_unwind(|| hash(work(case))).map_err(|panic| {
                panic
                    .downcast_ref::<&str>()
                    .map(|&text| text.to_owned())
                    .or(panic.downcast_ref().cloned())
            })
        };
        report(&name, || self.cases.iter().map(outcome).collect::<Vec<_>>());
    }

    fn run_all(&self) {
        self.run("mul", |x| &x.a * &x.b);
        self.run("square", |x| &x.a * &x.a);
        self.run("mul_assign", |x| {
            let mut product = x.a.clone();
            product *= &x.b;
            product + &x.a
        });
        self.run("mul_limb", |x| &x.a * x.limb);
        self.run("mixed", |x| (&x.a * &x.b + &x.long - x.limb) % &x.b + (&x.long >> 7) / &x.a * 10);
        self.run("div", |x| &x.long / &x.b);
        self.run("rem", |x| &x.long % &x.b);
        self.run("div_rem", |x| x.long.div_rem(&x.b));
        self.run("div_alike", |x| x.a.magnitude() / x.b.magnitude());
        self.run("rem_shorter", |x| &x.a % &x.long);
        self.run("div_owned", |x| x.long.magnitude().clone() / x.b.magnitude().clone());
        self.run("rem_owned", |x| x.long.magnitude().clone() % x.b.magnitude().clone());
        self.run("div_limb", |x| &x.a / x.limb);
        self.run("rem_word", |x| &x.a % x.limb as u32);
        self.run("pow", |x| Pow::pow(&x.a, x.small));
        self.run("modpow", |x| x.a.modpow(&x.limb.into(), &x.b));
        self.run("modpow_small", |x| x.a.modpow(&x.small.into(), &x.b));
        self.run("modinv", |x| x.a.modinv(&x.b));
        self.run("gcd", |x| x.a.gcd(&x.b));
        self.run("lcm", |x| x.a.lcm(&x.b));
        self.run("extended_gcd", |x| {
            let result = x.a.extended_gcd(&x.b);
            (result.gcd, result.x, result.y)
        });
        self.run("sqrt", |x| x.a.sqrt());
        self.run("cbrt", |x| x.a.cbrt());
        self.run("nth_root", |x| x.long.nth_root(x.small));
        self.run("to_string", |x| x.a.to_string());
        self.run("to_hex", |x| format!("{:x}", x.a));
        self.run("to_str_radix", |x| x.a.to_str_radix(x.radix));
        self.run("to_radix", |x| x.a.to_radix_be(x.radix));
        self.run("to_base_58", |x| x.a.to_radix_be(58));
        self.run("from_base_58", |x| BigInt::from_radix_be(Sign::Plus, &x.values, 58));
        self.run("from_str_radix", |x| {
            BigInt::from_str_radix(&x.text, x.radix).map_err(|error| error.to_string())
        });
        self.run("from_radix", |x| BigInt::from_radix_be(Sign::Plus, &x.values, x.radix));
    }
}

pub fn time(limbs: u64) {
    let case = |_| {
        let [a, b, long] = [limbs, limbs, 2 * limbs]
            .map(|len| BigInt::from(random(64 * len - fastrand::u64(..64))));
        let (text, values) = (a.to_string(), a.to_radix_be(10).1);
        Case {
            a,
            b,
            long,
            limb: fastrand::u64(1 << 40..) | 1,
            small: fastrand::u32(2..8),
            radix: 10,
            text,
            values,
        }
    };
    Cases { name: limbs.to_string(), cases: (0..TIMED_CASES).map(case).collect(), is_timed: true }
        .run_all();
}

pub fn at_the_edges() {
    set_hook(Box::new(|_| {}));
    for limbs in [0, 1, 2, 3, 5, 9, 17, 35, 70, 250] {
        let cases = (0..3000 / (limbs + 3)).map(|_| odd_case(limbs)).collect();
        Cases { name: limbs.to_string(), cases, is_timed: false }.run_all();
    }
}

fn odd_case(limbs: u64) -> Case {
    let [a, other, rest] = [(); 3].map(|()| patterned(limbs));
    let small = fastrand::u32(..9);
    let near = BigInt::from(fastrand::i8(-1..=1));
    let (b, long) = match fastrand::u8(..5) {
        0 => (&a * fastrand::i8(-3..=3), &a * rest + near),
        1 => (&a / 2, Pow::pow(&other, small) + near),
        _ => (other.clone(), &a * other + rest),
    };
    let radix = fastrand::choice([1, 2, 3, 8, 10, 10, 10, 16, 36, 37, 58, 100, 255, 256, 257])
        .expect("a radix");
    let mut values = a.to_radix_be(radix.clamp(2, 256)).1;
    let mut text = a.to_str_radix(radix.clamp(2, 36));
    if fastrand::bool() {
        let symbol = fastrand::choice(['_', '+', '-', '0', ' ', 'Z', 'é']).expect("a symbol");
        text.insert(if fastrand::bool() { 0 } else { fastrand::usize(..=text.len()) }, symbol);
        values.insert(0, if fastrand::bool() { 0 } else { fastrand::u8(..) });
    }
    let limb = fastrand::u64(..).checked_shr(fastrand::u32(..70)).unwrap_or(0);
    Case { a, b, long, limb, small, radix, text, values }
}

/// A number of about so many `limbs`, with either sign.
fn patterned(limbs: u64) -> BigInt {
    let bits = 64 * limbs + fastrand::u64(1..4);
    let magnitude = match fastrand::u8(..8) {
        0 => BigUint::from(fastrand::u8(..3)),
        1 => BigUint::one() << (bits - 1),
        2 => (BigUint::one() << (bits - 1)) - 1_u8,
        3 => Pow::pow(BigUint::from(10_u8), bits * 3 / 10),
        4 => random(bits.div_ceil(2)) << (bits / 2),
        _ => random(bits - fastrand::u64(..bits.min(64))),
    };
    BigInt::from_biguint(if fastrand::u8(..3) == 0 { Sign::Minus } else { Sign::Plus }, magnitude)
}
