//! Makes one warm product between two calls of a marker, for `model.sh` to trace.

use limbmul::{Algorithm, Multiplier};
use std::{error::Error, hint::black_box, num::ParseIntError};

#[inline(never)]
fn marker() {
    black_box(());
}

fn operand(len: &str, step: u64) -> Result<Vec<u64>, ParseIntError> {
    let len: u64 = len.trim_end_matches("^2").parse()?;
    Ok((1..=len).map(|i| step.wrapping_mul(i * i)).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [backend, algorithm, size] = &arguments[..] else {
        return Err("expected a back end, an algorithm and a size".into());
    };
    let (long, short) = size.split_once('x').unwrap_or((size, size));
    let a = operand(long, 0x9e37_79b9_7f4a_7c15)?;
    let other = operand(short, 0xd134_2543_de82_ef95)?;
    let b = if size.ends_with("^2") { &a } else { &other };
    let algorithm: Algorithm = algorithm.parse()?;
    let mut multiplier = Multiplier::with_backend(backend.parse()?)?.algorithm(algorithm);
    let mut out = vec![0; a.len() + b.len()];

    multiplier.mul_into(&mut out, &a, b)?;
    marker();
    multiplier.mul_into(black_box(&mut out), &a, b)?;
    marker();
    Ok(())
}
