//! Montgomery's reduction for short moduli ("Modular multiplication without trial division", 1985).

use super::limbs::{add_carry, mul_add, sub_borrow};
use core::hint::select_unpredictable;

/// `(out, product, modulus, inverse)`, for a modulus of some fixed length `n`: sets the `n` limbs of
/// `out` to the least residue of `product / 2^(64 n)`.
///
/// `product` has `2 n` limbs, and is less than `modulus * 2^(64 n)`. `inverse * modulus` ends in a
/// limb of all ones.
pub type Reduction = unsafe extern "C-unwind" fn(*mut u64, *const u64, *const u64, u64);

/// The reductions in plain Rust. Entry `i` is for `i + 1` limbs.
pub const PLAIN: [Reduction; 8] = [
    plain::<1>, plain::<2>, plain::<3>, plain::<4>, plain::<5>, plain::<6>, plain::<7>, plain::<8>,
];

/// # Safety
/// As a [`Reduction`] for `N` limbs.
unsafe extern "C-unwind" fn plain<const N: usize>(
    out: *mut u64,
    product: *const u64,
    modulus: *const u64,
    inverse: u64,
) {
    // SAFETY: the caller promises these lengths.
    let (out, [mut low, high], modulus): (&mut [u64; N], [[u64; N]; 2], &[u64; N]) =
        unsafe { (&mut *out.cast(), *product.cast(), &*modulus.cast()) };
    // Each row adds the multiple of the modulus that clears the lowest limb, and drops that limb.
    for _ in 0..N {
        let factor = low[0].wrapping_mul(inverse);
        let mut carry = mul_add(factor, modulus[0], low[0], 0).1;
        for index in 1..N {
            (low[index - 1], carry) = mul_add(factor, modulus[index], low[index], carry);
        }
        low[N - 1] = carry;
    }
    let (mut carry, mut borrow) = (false, false);
    for index in 0..N {
        (low[index], carry) = add_carry(low[index], high[index], carry);
    }
    for index in 0..N {
        (out[index], borrow) = sub_borrow(low[index], modulus[index], borrow);
    }
    for index in 0..N {
        out[index] = select_unpredictable(borrow && !carry, low[index], out[index]);
    }
}
