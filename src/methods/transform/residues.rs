//! The product of two polynomials whose coefficients are limbs, as its residues under the NTT's primes.

use super::share;
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::kernel::simd::MAX_LANES;
use crate::kernel::transform::{Source, Twiddles};
use crate::methods::{Arena, Context};
use crate::plan::TransformPlan;
use crate::types::Error;

/// Returns the plan's length of points for each prime `p`. With `M` their product, point `k` times `M / p` is
/// coefficient `k` modulo `p`, and it is less than `2p`.
///
/// The plan has digits of 64 bits, and is at least as long as the product.
pub fn run<'a>(
    context: &Context,
    plan: &TransformPlan,
    arena: &'a mut Arena,
    [a, b]: [&[u64]; 2],
) -> Result<&'a [u64], Error> {
    let (kernel, len, is_square) = (context.kernels.ntt, plan.len, core::ptr::eq(a, b));
    let scratch = arena.workspace.scratch(plan.spectrum_limbs() + len + ALIGNMENT_SLACK)?;
    let (points, room) = aligned(scratch).split_at_mut(plan.spectrum_limbs());
    let wanted = len.min((a.len() + b.len()).next_multiple_of(MAX_LANES));
    share(context, plan, Twiddles::default(), &mut |layout| {
        for (prime, points) in points.chunks_mut(len).enumerate() {
            if !is_square {
                kernel.unpack(layout, prime, room, b);
                kernel.forward(layout, prime, room);
            }
            kernel.unpack(layout, prime, points, a);
            kernel.convolve(
                layout,
                prime,
                points,
                if is_square { Source::Square } else { Source::Product(room) },
            );
            kernel.to_integers(prime, &mut points[..wanted]);
        }
    });
    Ok(points)
}
