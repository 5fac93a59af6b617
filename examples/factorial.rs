//! A factorial by product tree, timed beside num-bigint alone.

use num_bigint::BigUint;
use std::ops::Range;
use std::time::Instant;

/// Halving the range keeps both operands of each product about equally long.
fn product(factors: Range<u32>, mul: fn(&BigUint, &BigUint) -> BigUint) -> BigUint {
    if factors.len() <= 16 {
        return factors.product();
    }
    let middle = factors.start.midpoint(factors.end);
    mul(&product(factors.start..middle, mul), &product(middle..factors.end, mul))
}

fn main() {
    const N: u32 = 300_000;
    assert_eq!(product(1..5001, limbmul::num_bigint::mul), (1..5001_u32).product::<BigUint>());
    let timed = |name: &str, mul: fn(&BigUint, &BigUint) -> BigUint| {
        let start = Instant::now();
        let factorial = product(1..N + 1, mul);
        println!("{N}! ({} bits) with {name}: {:.1?}", factorial.bits(), start.elapsed());
        factorial
    };
    assert_eq!(timed("limbmul", limbmul::num_bigint::mul), timed("num-bigint", |a, b| a * b));
}
