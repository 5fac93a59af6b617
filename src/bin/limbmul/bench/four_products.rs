//! The baseline that halves both operands and takes all four products. It stays quadratic, which
//! shows that Karatsuba's gain is from saving the fourth.

use limbmul::{Error, Multiplier};

/// Operands this short go to `leaves`.
const LEAF: usize = 64;

pub fn mul(leaves: &mut Multiplier, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    if a.len().max(b.len()) <= LEAF {
        return leaves.mul_into(out, a, b);
    }
    let half = a.len().min(b.len()) / 2;
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    mul(leaves, &mut out[..2 * half], a0, b0)?;
    mul(leaves, &mut out[2 * half..], a1, b1)?;
    for (x, y) in [(a0, b1), (a1, b0)] {
        let mut cross = vec![0; x.len() + y.len()];
        mul(leaves, &mut cross, x, y)?;
        let mut carry = 0;
        for (index, limb) in out[half..].iter_mut().enumerate() {
            let sum =
                u128::from(*limb) + u128::from(cross.get(index).copied().unwrap_or(0)) + carry;
            (*limb, carry) = (sum as u64, sum >> 64);
        }
    }
    Ok(())
}
