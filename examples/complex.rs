//! Gauss's complex multiplication: three products where the plain formula takes four.

use limbmul::num_bigint::mul;
use num_bigint::BigInt;

/// `(a + bi)(c + di)`.
fn gauss([a, b]: &[BigInt; 2], [c, d]: &[BigInt; 2]) -> [BigInt; 2] {
    let shared = mul(c, &(a + b));
    [&shared - mul(b, &(c + d)), shared + mul(a, &(d - c))]
}

fn main() {
    let power = |base: i32, exponent: u32| BigInt::from(base).pow(exponent);
    let (x, y) = ([power(3, 200_000), power(-5, 140_001)], [power(-7, 110_001), power(11, 90_000)]);
    let product = gauss(&x, &y);
    let ([a, b], [c, d]) = (&x, &y);
    assert_eq!(product, [a * c - b * d, a * d + b * c]);
    println!("three products gave parts of {} and {} bits", product[0].bits(), product[1].bits());
}
