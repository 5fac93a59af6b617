//! The schoolbook for a short operand of a few limbs.
//!
//! Its conversions would take longer than its terms if they went through memory. So each vector of the long
//! operand is unpacked, multiplied and packed in one loop.

use crate::kernel::ntt::Wide;
use crate::kernel::pass::array;
use crate::kernel::simd::{Word, lanes};
use crate::kernel::vector::convert::{pack_far, try_pack, vector_bytes};
use crate::kernel::vector::{Radix, digits_in, vectors_in};
use core::mem::MaybeUninit;

/// The most digits in the short operand.
const fn max_rows<S: Radix>() -> usize {
    if 2 * S::LANES < 10 { 2 * S::LANES } else { 10 }
}

/// The most limbs in the short operand.
pub const fn max_limbs<S: Radix>() -> usize {
    max_rows::<S>() * S::DIGIT_BITS as usize / 64
}

/// Sets `out` to `a * b` and says so, unless `b` is too long.
#[inline(always)]
pub fn try_mul<S: Radix + Wide>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    a: &[u64],
    b: &[u64],
) -> bool {
    match digits_in::<S>(b.len()) {
        ..=3 => by_rows::<S, 3>(simd, out, a, b),
        4..=5 => by_rows::<S, 5>(simd, out, a, b),
        6..=8 => by_rows::<S, 8>(simd, out, a, b),
        9..=10 if const { max_rows::<S>() == 10 } => by_rows::<S, 10>(simd, out, a, b),
        _ => return false,
    }
    true
}

/// The same, for a `b` of up to `ROWS` digits, which is at most two vectors.
#[inline(always)]
fn by_rows<S: Radix + Wide, const ROWS: usize>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    a: &[u64],
    b: &[u64],
) {
    simd.run(
        #[inline(always)]
        move || {
            let digits = [simd.digits_from(b, 0), simd.digits_from(b, vector_bytes::<S>())];
            let rows: [S::Word; ROWS] =
                array(inlined!(|row: usize| simd.splat(lanes(&digits)[row])));
            let range = (0, vectors_in::<S>(out.len()));
            // Carries go far where `a` is all ones. One such limb is a hint to spare the first attempt.
            if a[a.len() / 2] == u64::MAX
                || try_pack(simd, out, range, 0, columns(simd, a, rows)).is_none()
            {
                pack_far(simd, out, range, 0, columns(simd, a, rows));
            }
        },
    );
}

/// Gives each vector of the columns of `a` times `rows`, in order.
///
/// It works a vector ahead of its caller, and unpacks one ahead of that, which keeps each chain of operations short.
#[cfg_attr(not(unoptimized), inline(always))]
fn columns<S: Radix + Wide, const ROWS: usize>(
    simd: S,
    a: &[u64],
    rows: [S::Word; ROWS],
) -> impl FnMut(usize) -> S::Word {
    let zero = simd.splat(0);
    // The last three vectors of `a` that have been multiplied, from the highest down.
    let (mut recent, mut unpacked) = ([zero; 3], simd.digits_from(a, 0));
    let mut multiply = inlined!(move |index: usize| {
        recent = [unpacked, recent[0], recent[1]];
        unpacked = simd.digits_from(a, (index + 1) * vector_bytes::<S>());
        let (mut low, mut high) = (simd.low(zero, recent[0], rows[0]), zero);
        // A high half belongs a column up, so it takes the next row's slide.
        unroll!(row in ROWS => {
            let vector = row / S::LANES;
            let slid = recent[vector].slide(recent[vector + 1], row % S::LANES + 1);
            high = simd.high(high, slid, rows[row]);
            if row + 1 < ROWS {
                low = simd.low(low, slid, rows[row + 1]);
            }
        });
        low + high
    });
    let mut ready = multiply(0);
    inlined!(move |index: usize| core::mem::replace(&mut ready, multiply(index + 1)))
}
