//! A chain of modular products, sums and differences.

use crate::contender::Contender;
use crate::job::Job;
use crate::timing::operand;
use limbmul::modular::Modulus;
use limbmul::{arith, euclid, mul};

unsafe extern "C" {
    fn repeat_chain(
        x: *mut u64,
        y: *mut u64,
        modulus: *const u64,
        n: usize,
        inverse: u64,
        count: usize,
    );
}

/// The results are compared after this many steps.
const CHECKED_STEPS: usize = 50;

pub struct Chain {
    starts: [Vec<u64>; 2],
    modulus: Vec<u64>,
}

impl Chain {
    pub fn draw(n: usize) -> Self {
        let mut modulus = operand(n);
        modulus[0] |= 1;
        Self { starts: [operand(n), operand(n)], modulus }
    }

    pub fn job(&self, contender: Contender) -> Job<'_> {
        let (limbs, n) = (&self.modulus, self.modulus.len());
        let steps = |count: usize| if count == 0 { CHECKED_STEPS } else { count };
        let bytes = move |mut result: Vec<u64>| {
            result.resize(n, 0);
            result.into_iter().flat_map(u64::to_ne_bytes).collect()
        };
        match contender {
            Contender::Auto => {
                let modulus = Modulus::new(limbs).unwrap();
                let [mut x, mut y] =
                    self.starts.each_ref().map(|start| modulus.enter(start).unwrap());
                Box::new(move |count| {
                    for _ in 0..steps(count) {
                        modulus.mul(&mut x, &y).unwrap();
                        modulus.add(&mut y, &x).unwrap();
                        modulus.sub(&mut x, &y).unwrap();
                    }
                    if count == 0 { bytes(modulus.leave(&y).unwrap()) } else { Vec::new() }
                })
            }
            Contender::Gmp => {
                let radix = [vec![0; n], vec![1]].concat();
                let times = move |a: &[u64], b: &[u64]| {
                    let mut rest = vec![0; n];
                    arith::rem_into(&mut rest, &mul(a, b), limbs).unwrap();
                    rest
                };
                let [mut x, mut y] = self.starts.each_ref().map(|start| times(start, &radix));
                let inverse =
                    euclid::inverse(&limbs[..1], &[0, 1]).unwrap().unwrap()[0].wrapping_neg();
                let reciprocal = euclid::inverse(&radix, limbs).unwrap().unwrap();
                Box::new(move |count| {
                    // SAFETY: all three numbers have `n` limbs.
                    unsafe {
                        repeat_chain(
                            x.as_mut_ptr(),
                            y.as_mut_ptr(),
                            limbs.as_ptr(),
                            n,
                            inverse,
                            steps(count),
                        )
                    };
                    if count == 0 { bytes(times(&y, &reciprocal)) } else { Vec::new() }
                })
            }
            _ => panic!("{contender} has no such job here"),
        }
    }
}
