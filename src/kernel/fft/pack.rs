//! From coefficients to limbs.

use super::{INTEGERS, Point, points_in};
use crate::host::threads::for_chunks;
use crate::kernel::limbs::add_signed;
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, bytes_mut, lanes};
use crate::kernel::transform::Layout;

/// Digits are carried this many at a time in each lane, which fills `bits` limbs.
const RUN: usize = 64;

/// One run of the real and the imaginary parts: first as pairs of digits, and then as limbs.
type Run<S> = [[<S as Simd>::Word; 2]; RUN / 2];

/// Some of the points, and the bytes that their real and their imaginary parts go to.
struct Part<'a, S: Simd> {
    points: &'a [Point<S>],
    out: [&'a mut [u8]; 2],
    /// What each of its segments carries out, signed.
    carries: [[u64; MAX_LANES]; 2],
}

/// Scales, rounds and carries `points` into `out`. Returns the carry, if `out` is as long as they.
pub fn pack<S: Simd>(simd: S, layout: Layout, out: &mut [u64], points: &[Point<S>]) -> i128 {
    const PARTS: usize = 16;
    if cfg!(feature = "rayon") && layout.threads > 1 && points.len().is_multiple_of(PARTS * RUN) {
        pack_in_parts::<S, PARTS>(simd, layout, out, points)
    } else {
        pack_in_parts::<S, 1>(simd, layout, out, points)
    }
}

fn pack_in_parts<S: Simd, const N: usize>(
    simd: S,
    layout: Layout,
    out: &mut [u64],
    points: &[Point<S>],
) -> i128 {
    // A segment has as many digits as its part has points.
    let len = points.len() / N;
    let segment_bytes = len / 8 * layout.bits as usize;
    let mut pieces = bytes_mut(out).chunks_mut(S::LANES * segment_bytes);
    let mut parts: [Part<S>; N] = core::array::from_fn(|index| Part {
        points: &points[index * len..][..len],
        out: [pieces.next().unwrap_or_default(), &mut []],
        carries: [[0; _]; 2],
    });
    parts.iter_mut().zip(pieces).for_each(|(part, piece)| part.out[1] = piece);
    for_chunks(layout.threads, &mut parts, 1, &|_, part, _| {
        pack_part(simd, layout, &mut part[0]);
    });
    let carries = parts.map(|part| part.carries);

    if cfg!(target_endian = "big") {
        out.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
    }
    let (mut carry, mut end) = (0, 0);
    for half in 0..2 {
        for &amount in carries.iter().flat_map(|carries| &carries[half][..S::LANES]) {
            end += segment_bytes;
            let amount = i128::from(amount as i64) << (end % 8 * 8);
            carry += add_signed(out.get_mut(end / 8..).unwrap_or_default(), amount);
        }
    }
    carry
}

fn pack_part<S: Simd>(simd: S, layout: Layout, part: &mut Part<S>) {
    simd.run(
        #[inline(always)]
        move || carry_segments(simd, layout, part),
    );
}

/// The real parts are `LANES` segments of the product, and the imaginary parts as many more. They
/// are carried side by side, one to a lane.
///
/// A biased coefficient is `c + G * (2^bits - 1)`, and a biased carry is `carry + G`. Their sum
/// is positive, has the right low bits, and shifts down to the next biased carry. `G` is chosen so
/// that the biased coefficient is the bit pattern of a rounded double.
#[inline(always)]
fn carry_segments<S: Simd>(simd: S, layout: Layout, part: &mut Part<S>) {
    let (points, bits) = (part.points, layout.bits);
    let (zero, mask) = (simd.splat(0), (1_u64 << bits) - 1);
    let guard = (1.5 * INTEGERS).to_bits() / mask;
    let bias = S::Float::from_bits(simd.splat(guard * mask));
    let scale = simd.splat_float(1.0 / super::scale(points_in::<S>(layout), S::LANES) as f64);

    let (vectors, segment_bytes) = (points.len() / S::LANES, points.len() / 8 * bits as usize);
    let mut carries = [simd.splat(guard); 2];
    let mut run: Run<S> = [[zero; 2]; _];

    for first in (0..vectors).step_by(RUN / S::LANES) {
        let len = (vectors - first).min(RUN / S::LANES);
        let (count, mut sources) = (len * S::LANES / 2, [points; MAX_LANES]);
        unroll!(lane in S::LANES => { sources[lane] = &points[lane * vectors + first..][..len]; });
        for index in 0..if S::LANES == 1 { len / 2 } else { len } {
            let pairs = &mut run[index * S::LANES.div_ceil(2)..][..S::LANES.div_ceil(2)];
            let mut digits = [[zero; MAX_LANES]; 2];
            unroll!(row in if S::LANES == 1 { 2 } else { S::LANES } => {
                let point = match S::LANES {
                    1 => sources[0][2 * index + row],
                    _ => sources[row][index],
                };
                digits[0][row] = point.re.mul_add(scale, bias).to_bits();
                digits[1][row] = point.im.mul_add(scale, bias).to_bits();
            });
            unroll!(half in 2 => {
                simd.transpose(&mut digits[half]);
                unroll!(pair in S::LANES.div_ceil(2) => {
                    let low = digits[half][2 * pair] + carries[half];
                    let high = digits[half][2 * pair + 1];
                    carries[half] = (high + (low >> bits)) >> bits;
                    pairs[pair][half] = (low + (high << bits)) & simd.splat(mask << bits | mask);
                });
            });
        }
        join(simd, &mut run, count, 2 * bits);
        let (start, len) = (first * S::LANES / 8 * bits as usize, count / 4 * bits as usize);
        write_lanes(simd, &mut part.out, (start, len, segment_bytes), &run);
    }
    unroll!(half in 2 => {
        simd.store_at(&mut part.carries[half], 0, carries[half] - simd.splat(guard));
    });
}

/// Puts the first `count` fields of `run`, of `bits` each, end to end in its first limbs.
#[inline(always)]
fn join<S: Simd>(simd: S, run: &mut Run<S>, count: usize, bits: u32) {
    let (mut partial, mut filled, mut position) = ([simd.splat(0); 2], 0, 0);
    for index in 0..count {
        let field = run[index];
        partial = [partial[0] | field[0] << position, partial[1] | field[1] << position];
        position += bits;
        if position >= 64 {
            position -= 64;
            run[filled] = partial;
            partial = [field[0] >> (bits - position), field[1] >> (bits - position)];
            filled += 1;
        }
    }
    run[filled] = partial;
}

/// Writes `len` bytes of each lane of `limbs` from byte `start` of its segment of `out`, as far as
/// they fit. It may overwrite later bytes of each segment.
#[inline(always)]
fn write_lanes<S: Simd>(
    simd: S,
    out: &mut [&mut [u8]; 2],
    (start, len, segment_bytes): (usize, usize, usize),
    limbs: &Run<S>,
) {
    let width = 8 * S::LANES;
    for (half, out) in out.iter_mut().enumerate() {
        // Up to this byte, every lane has room in its segment.
        let room = out.len().saturating_sub((S::LANES - 1) * segment_bytes).min(segment_bytes);
        for (index, limbs) in limbs.chunks_exact(S::LANES).take(len.div_ceil(width)).enumerate() {
            let (start, mut rows) = (start + index * width, [simd.splat(0); MAX_LANES]);
            unroll!(row in S::LANES => { rows[row] = limbs[row][half]; });
            simd.transpose(&mut rows);
            if start + width <= room {
                unroll!(lane in S::LANES => {
                    let start = lane * segment_bytes + start;
                    // SAFETY: the last lane's bytes end within `out`, as `room` shows.
                    let out = unsafe { out.get_unchecked_mut(start..start + width) };
                    write_limbs(out, &[rows[lane]]);
                });
                continue;
            }
            for (segment, row) in out.chunks_mut(segment_bytes).zip(&{ rows }[..S::LANES]) {
                match segment.get_mut(start..).unwrap_or_default() {
                    [] => break,
                    rest if rest.len() < width => write_limbs(rest, &[*row]),
                    rest => write_limbs(&mut rest[..width], &[*row]),
                }
            }
        }
    }
}

/// Fills `out` with the first little-endian bytes of a vector.
#[inline(always)]
fn write_limbs<T: Plain>(out: &mut [u8], vector: &[T; 1]) {
    let (mut limbs, lanes) = ([0; MAX_LANES], lanes(vector));
    unroll!(lane in size_of::<T>() / 8 => { limbs[lane] = lanes[lane].to_le(); });
    assert!(out.len() <= size_of_val(&limbs));
    // SAFETY: `limbs` has that many bytes.
    unsafe { out.as_mut_ptr().copy_from_nonoverlapping(limbs.as_ptr().cast(), out.len()) };
}
