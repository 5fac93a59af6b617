//! A dependent's program. It is built unoptimized, where stack frames are at their largest.

use limbmul::Algorithm::{Auto, Fft, Karatsuba, Ntt, Schoolbook, Toom3};
use limbmul::{Backend, Multiplier};

fn products() {
    assert_eq!(limbmul::mul(&[u64::MAX; 900], &[2])[900], 1);
    let sizes = [(Auto, 12), (Auto, 50), (Schoolbook, 50), (Karatsuba, 900), (Toom3, 900), (Fft, 9000), (Ntt, 20_000)];
    for backend in Backend::available() {
        for (algorithm, n) in sizes {
            let mut multiplier = Multiplier::with_backend(backend).unwrap().algorithm(algorithm);
            let (ones, mut out) = (vec![1; n], vec![0; 2 * n]);
            for other in [&ones, &ones.clone()] {
                multiplier.mul_into(&mut out, &ones, other).unwrap();
                assert_eq!(out[n - 1], n as u64);
            }
        }
    }
}

fn main() {
    std::thread::Builder::new().stack_size(128 << 10).spawn(products).unwrap().join().unwrap();
}
