//! The least module that calls `mul`, whose size is measured.

/// The low limb of the product of `m` limbs of `limb` by `n`.
#[unsafe(no_mangle)]
extern "C" fn low_limb(limb: u64, m: usize, n: usize) -> u64 {
    limbmul::mul(&vec![limb; m], &vec![limb; n])[0]
}
