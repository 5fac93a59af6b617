//! Prints a line for each piece of work: its name, a hash of its results and the nanoseconds that it took.
//!
//! - `sample jobs` runs whole jobs on crates that depend on num-bigint.
//! - `sample methods LIMBS...` times each method on random numbers of those lengths.
//! - `sample edges` gives each method patterned and invalid operands. Its hashes include the panics' messages.

mod jobs;
mod methods;

use num_bigint::BigUint;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Work is repeated for this long, and its fastest run counts.
const REPEAT_FOR: Duration = Duration::from_millis(4);

fn main() {
    fastrand::seed(std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a number")));
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map(String::as_str) {
        Some("jobs") => jobs::run(),
        Some("methods") => {
            arguments[1..].iter().for_each(|limbs| methods::time(limbs.parse().expect("a length")))
        }
        Some("edges") => methods::at_the_edges(),
        _ => panic!("the first argument is `jobs`, `methods` or `edges`"),
    }
}

fn report<T: Hash>(name: &str, work: impl Fn() -> T) {
    let (start, mut fastest) = (Instant::now(), Duration::MAX);
    let result = loop {
        let before = Instant::now();
        let result = black_box(work());
        fastest = fastest.min(before.elapsed());
        if start.elapsed() > REPEAT_FOR {
            break result;
        }
    };
    println!("{name}\t{:016x}\t{}", hash(result), fastest.as_nanos());
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A number of exactly so many `bits`.
fn random(bits: u64) -> BigUint {
    let words = (0..bits.div_ceil(32)).map(|_| fastrand::u32(..)).collect();
    let top = BigUint::from(1_u8) << (bits - 1);
    BigUint::new(words) % &top + top
}
