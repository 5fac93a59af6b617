//! The FFT's butterflies. No inverse divides by its radix.

use super::Point;
use super::complex::Complex;
use super::roots::{TOP, root};
use crate::kernel::pass::array;
use crate::kernel::simd::{Float, Simd};

/// Splits `x^2h - w^2` into `x^h - w` and `x^h + w`.
#[inline(always)]
pub fn forward_2<F: Float>([x0, x1]: [Complex<F>; 2], w: Complex<F>) -> [Complex<F>; 2] {
    let x1 = x1 * w;
    [x0 + x1, x0 - x1]
}

#[inline(always)]
pub fn inverse_2<F: Float>([y0, y1]: [Complex<F>; 2], w: Complex<F>) -> [Complex<F>; 2] {
    [y0 + y1, (y0 - y1).mul_conjugate(w)]
}

/// Splits `x^4h - w^4` into `x^h - w * i^t`, given `w`, `w^2` and `w^3`.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn forward_4<F: Float>(x: [Complex<F>; 4], w: &[Complex<F>; 3]) -> [Complex<F>; 4] {
    let [even_sum, even_difference] = forward_2([x[0], x[2]], w[1]);
    let [odd_sum, odd_difference] = forward_2([x[1] * w[0], x[3]], w[2]);
    let (y1, y3) = even_difference.plus_minus_i(odd_difference);
    [even_sum + odd_sum, y1, even_sum - odd_sum, y3]
}

/// As [`forward_4`], for inputs whose imaginary parts are zero.
#[inline(always)]
fn forward_real_4<F: Float>(x: [Complex<F>; 4], w: &[Complex<F>; 3]) -> [Complex<F>; 4] {
    let (x1, x2, x3) = (w[0].scaled(x[1].re), w[1].scaled(x[2].re), w[2].scaled(x[3].re));
    let even_sum = Complex { re: x[0].re + x2.re, im: x2.im };
    let even_difference = Complex { re: x[0].re - x2.re, im: -x2.im };
    let (y1, y3) = even_difference.plus_minus_i(x1 - x3);
    [even_sum + (x1 + x3), y1, even_sum - (x1 + x3), y3]
}

#[cfg_attr(not(unoptimized), inline(always))]
pub fn inverse_4<F: Float>(y: [Complex<F>; 4], w: &[Complex<F>; 3]) -> [Complex<F>; 4] {
    let (even_sum, even_difference) = ((y[0] + y[2]).pinned(), (y[0] - y[2]).pinned());
    let (odd_sum, odd_difference) = ((y[1] + y[3]).pinned(), (y[1] - y[3]).pinned());
    let [x0, x2] = inverse_2([even_sum, odd_sum], w[1]);
    let (x3, x1) = even_difference.plus_minus_i(odd_difference);
    [x0, x1.mul_conjugate(w[0]), x2, x3.mul_conjugate(w[2])]
}

/// [`forward_2`] with `w`, and then [`forward_4`] on each half with its own twiddles.
#[inline(always)]
pub fn forward_8<F: Float>(
    x: [Complex<F>; 8],
    w: Complex<F>,
    halves: &[[Complex<F>; 3]; 2],
) -> [Complex<F>; 8] {
    let pairs: [_; 4] = array(inlined!(|k: usize| forward_2([x[k], x[k + 4]], w)));
    let y: [_; 2] = array(inlined!(|half: usize| {
        forward_4(array(inlined!(|k: usize| pairs[k][half])), &halves[half])
    }));
    array(inlined!(|k: usize| y[k / 4][k % 4]))
}

/// Eight times the inverse of [`forward_8`].
#[inline(always)]
pub fn inverse_8<F: Float>(
    y: [Complex<F>; 8],
    w: Complex<F>,
    halves: &[[Complex<F>; 3]; 2],
) -> [Complex<F>; 8] {
    let x: [_; 2] = array(inlined!(|half: usize| {
        inverse_4(array(inlined!(|k: usize| y[4 * half + k])), &halves[half])
    }));
    let pairs: [_; 4] = array(inlined!(|k: usize| inverse_2([x[0][k], x[1][k]], w)));
    array(inlined!(|k: usize| pairs[k % 4][k / 4]))
}

/// Splits `x^Rh - i`, for one column `x`, and writes it to that `column` of `rows`. If it
/// `is_real`, its imaginary parts are zero.
///
/// An odd `R` needs no twiddles: its factors are `x^h - i^R * exp(2 pi i t / R)`, and a power of
/// `i` is free.
#[inline(always)]
pub fn forward_top<S: Simd, const R: usize>(
    simd: S,
    mut x: [Point<S>; R],
    is_real: bool,
    rows: &mut [&mut [Point<S>]; R],
    column: usize,
) {
    if let (&[x0, x1, x2, x3], [y0, y1, y2, y3]) = (x.as_slice(), rows.as_mut_slice()) {
        let (x, w) = ([x0, x1, x2, x3], &Complex::twiddles(simd, &TOP));
        [y0[column], y1[column], y2[column], y3[column]] =
            if is_real { forward_real_4(x, w) } else { forward_4(x, w) };
        return;
    }
    unroll!(l in R => { x[l] = x[l].turned(l * R); });
    unroll!(l in R / 2 => {
        let (low, high) = (x[l + 1], x[R - 1 - l]);
        // If the inputs were real, one of these has been turned to be imaginary.
        (x[l + 1], x[R - 1 - l]) = match (is_real, l % 2) {
            (false, _) => (low + high, low - high),
            (true, 0) => (Complex { re: high.re, ..low }, Complex { re: -high.re, ..low }),
            (true, _) => (Complex { im: high.im, ..low }, Complex { im: -high.im, ..low }),
        };
    });
    odd_dft::<S, R, true>(
        simd,
        x,
        #[inline(always)]
        |t, quarters, part| rows[t][column].set(quarters, part),
    );
}

/// Undoes [`forward_top`] in one `column` of `rows`.
#[inline(always)]
pub fn inverse_top<S: Simd, const R: usize>(
    simd: S,
    rows: &mut [&mut [Point<S>]; R],
    column: usize,
) {
    let mut y = [rows[0][column]; R];
    unroll!(t in R => { y[t] = rows[t][column]; });
    if let (&[y0, y1, y2, y3], [x0, x1, x2, x3]) = (y.as_slice(), rows.as_mut_slice()) {
        [x0[column], x1[column], x2[column], x3[column]] =
            inverse_4([y0, y1, y2, y3], &Complex::twiddles(simd, &TOP));
        return;
    }
    unroll!(l in R / 2 => {
        (y[l + 1], y[R - 1 - l]) = (y[l + 1] + y[R - 1 - l], y[l + 1] - y[R - 1 - l]);
    });
    odd_dft::<S, R, false>(
        simd,
        y,
        #[inline(always)]
        |l, quarters, part| rows[l][column].set(quarters + 3 * l * R, part),
    );
}

/// The DFT of odd length `R`, given the sum of the inputs `l` and `R - l` at `l`, and their
/// difference at `R - l`.
///
/// `put(t, quarters, part)` takes a part of output `t`, as [`Complex::set`] does. All the real
/// parts come first, which frees their registers for the rest.
#[inline(always)]
fn odd_dft<S: Simd, const R: usize, const FORWARD: bool>(
    simd: S,
    x: [Complex<S::Float>; R],
    mut put: impl FnMut(usize, usize, S::Float),
) {
    let roots = const {
        let (mut roots, mut k) = ([[0.0; 2]; R], 0);
        while k < R {
            roots[k] = root(k as u64, R as u64);
            k += 1;
        }
        roots
    };
    unroll!(part in 2 => {
        let own = inlined!(|l: usize| if part == 0 { x[l].re } else { x[l].im });
        let other = inlined!(|l: usize| if part == 0 { x[l].im } else { x[l].re });
        let mut total = own(0);
        unroll!(l in R / 2 => { total = total + own(l + 1); });
        put(0, part, total);
        unroll!(t in R / 2 => {
            let (mut cosines, mut sines) = (own(0), own(0));
            unroll!(l in R / 2 => {
                let w = Complex::splat(simd, roots[(t + 1) * (l + 1) % R]);
                cosines = own(l + 1).mul_add(w.re, cosines);
                let odd = other(R - 1 - l);
                sines = if l == 0 { odd * w.im } else { odd.mul_add(w.im, sines) };
            });
            // Output `t + 1` is the cosines plus `i` times the sines, or less that in the inverse.
            let added = if FORWARD == (part == 1) { t + 1 } else { R - 1 - t };
            put(added, part, cosines + sines);
            put(R - added, part, cosines - sines);
        });
    });
}
