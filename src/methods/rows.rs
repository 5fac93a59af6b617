//! Products by an operand that is nearly all zero limbs, such as a power of two plus one.

use super::Context;
use crate::kernel::limbs::looks_sparse;
use crate::types::Shape;

/// Sets `out` to `a * b` by a row of the schoolbook for each limb of one operand that is not zero, if those are
/// few enough. It says whether it did.
#[cold]
pub fn try_mul(context: &Context, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let shape = Shape::sorted(a.len(), b.len(), core::ptr::eq(a, b));
    for (sparse, other) in [(a, b), (b, a)] {
        let rows = || sparse.iter().enumerate().filter(|(_, limb)| **limb != 0);
        if looks_sparse(sparse)
            && rows().nth(context.planner().most_rows(shape, other.len()) as usize).is_none()
        {
            out.fill(0);
            for (index, &limb) in rows() {
                out[index + other.len()] = context.kernels.scalar.add_row(
                    &mut out[index..][..other.len()],
                    other,
                    limb,
                    0,
                );
            }
            return true;
        }
    }
    false
}
