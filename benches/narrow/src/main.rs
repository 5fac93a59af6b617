//! `limbmul::mul_into` beside dashu-int, num-bigint and, under Node, JavaScript's `BigInt`, which
//! allocate their results. Arguments are lengths to time, in place of random ones.

#[path = "../../peers/src/timing.rs"]
mod timing;

use dashu_int::UBig;
use limbmul::Backend;
use num_bigint::BigUint;
use std::hint::black_box;
use timing::{operand, sizes, take_turns};

// `tests/wasi.mjs` provides these.
#[cfg(target_family = "wasm")]
#[link(wasm_import_module = "bigint")]
unsafe extern "C" {
    /// Keeps two operands of `len` limbs, and returns whether their product is `product`.
    fn load(a: *const u64, b: *const u64, len: usize, product: *const u64) -> bool;
    /// Multiplies them `count` times.
    safe fn repeat(count: usize);
}

/// The nanoseconds of limbmul, dashu-int, num-bigint and `BigInt`, once their products agree.
fn race(len: usize) -> Vec<f64> {
    let (a, b) = (operand(len), operand(len));
    let product = limbmul::mul(&a, &b);
    let bytes =
        |limbs: &[u64]| limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<u8>>();
    let [x, y, z] = [&a, &b, &product].map(|limbs| UBig::from_le_bytes(&bytes(limbs)));
    let [u, v, w] = [&a, &b, &product].map(|limbs| BigUint::from_bytes_le(&bytes(limbs)));
    assert!(&x * &y == z && &u * &v == w, "the products disagree at {len} limbs");
    #[cfg(target_family = "wasm")]
    // SAFETY: the operands have `len` limbs, and the product twice as many.
    assert!(unsafe { load(a.as_ptr(), b.as_ptr(), len, product.as_ptr()) }, "BigInt disagrees");

    let mut out = product.clone();
    take_turns(3 + usize::from(cfg!(target_family = "wasm")), |job, count| match job {
        0 => (0..count)
            .for_each(|_| limbmul::mul_into(black_box(&mut out), black_box(&a), black_box(&b))),
        1 => (0..count).for_each(|_| drop(black_box(black_box(&x) * black_box(&y)))),
        #[cfg(target_family = "wasm")]
        3 => repeat(count),
        _ => (0..count).for_each(|_| drop(black_box(black_box(&u) * black_box(&v)))),
    })
}

fn main() -> Result<(), std::num::ParseIntError> {
    let given =
        std::env::args().skip(1).map(|len| len.parse()).collect::<Result<Vec<usize>, _>>()?;
    let has_simd = Backend::detect() == Backend::Simd128;
    let (other, other_name) = if has_simd { (3, "BigInt") } else { (2, "num-bigint") };
    let (mut logs, mut worst) = (Vec::new(), (f64::INFINITY, 0));
    for len in if given.is_empty() { sizes(8, 1000, 40) } else { given.clone() } {
        let times = race(len);
        let ratio = times[1].min(times[other]) / times[0];
        if !given.is_empty() {
            println!("{len:>6} limbs: {times:.0?} ns, {ratio:.2}");
        }
        logs.push(ratio.ln());
        worst = if ratio < worst.0 { (ratio, len) } else { worst };
    }
    println!(
        "{} on {}, over the faster of dashu-int and {other_name}: mean {:.2}, worst {:.2} ({} limbs)",
        Backend::detect(),
        std::env::consts::ARCH,
        (logs.iter().sum::<f64>() / logs.len() as f64).exp(),
        worst.0,
        worst.1,
    );
    Ok(())
}
