//! The FFT's butterflies and its leaf product. No inverse divides by its radix.

use super::complex::Complex;
use super::roots::root;
use crate::kernel::simd::{Float, Simd, Word, lanes};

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

#[cfg_attr(not(unoptimized), inline(always))]
pub fn inverse_4<F: Float>(y: [Complex<F>; 4], w: &[Complex<F>; 3]) -> [Complex<F>; 4] {
    let [x0, x2] = inverse_2([y[0] + y[2], y[1] + y[3]], w[1]);
    let (x3, x1) = (y[0] - y[2]).plus_minus_i(y[1] - y[3]);
    [x0, x1.mul_conjugate(w[0]), x2, x3.mul_conjugate(w[2])]
}

/// Splits `x^Rh - i`. Radix 4 takes the twiddles `w`. An odd `R` needs none: its factors are
/// `x^h - i^R * exp(2 pi i t / R)`, and a power of `i` is free.
#[inline(always)]
pub fn forward_top<S: Simd, const R: usize>(
    simd: S,
    mut x: [Complex<S::Float>; R],
    w: &[Complex<S::Float>; 3],
) -> [Complex<S::Float>; R] {
    if let [x0, x1, x2, x3] = &mut x[..] {
        [*x0, *x1, *x2, *x3] = forward_4([*x0, *x1, *x2, *x3], w);
        return x;
    }
    unroll!(l in R => { x[l] = x[l].turned(l * R); });
    odd_dft::<S, R, true>(simd, x)
}

#[inline(always)]
pub fn inverse_top<S: Simd, const R: usize>(
    simd: S,
    mut y: [Complex<S::Float>; R],
    w: &[Complex<S::Float>; 3],
) -> [Complex<S::Float>; R] {
    if let [y0, y1, y2, y3] = &mut y[..] {
        [*y0, *y1, *y2, *y3] = inverse_4([*y0, *y1, *y2, *y3], w);
        return y;
    }
    y = odd_dft::<S, R, false>(simd, y);
    unroll!(l in R => { y[l] = y[l].turned(3 * l * R); });
    y
}

/// The DFT of odd length `R`, from the sums and differences of the inputs `l` and `R - l`.
#[inline(always)]
fn odd_dft<S: Simd, const R: usize, const FORWARD: bool>(
    simd: S,
    mut x: [Complex<S::Float>; R],
) -> [Complex<S::Float>; R] {
    let roots = const {
        let (mut roots, mut k) = ([[0.0; 2]; R], 0);
        while k < R {
            roots[k] = root(k as u64, R as u64);
            k += 1;
        }
        roots
    };
    let mut y = x;
    unroll!(l in R / 2 => {
        (x[l + 1], x[R - 1 - l]) = (x[l + 1] + x[R - 1 - l], x[l + 1] - x[R - 1 - l]);
        y[0] = y[0] + x[l + 1];
    });
    unroll!(t in R / 2 => {
        let (mut cosines, mut sines) = (x[0], x[0]);
        unroll!(l in R / 2 => {
            let w = Complex::splat(simd, roots[(t + 1) * (l + 1) % R]);
            cosines = x[l + 1].scaled_add(w.re, cosines);
            let odd = x[R - 1 - l];
            sines = if l == 0 { odd.scaled(w.im) } else { odd.scaled_add(w.im, sines) };
        });
        let (plus, minus) = cosines.plus_minus_i(sines);
        (y[t + 1], y[R - 1 - t]) = if FORWARD { (plus, minus) } else { (minus, plus) };
    });
    y
}

/// `a * b` modulo `x^LANES - root`, where each lane is a coefficient.
#[inline(always)]
pub fn leaf<S: Simd>(
    simd: S,
    a: Complex<S::Float>,
    b: &Complex<S::Float>,
    root: Complex<S::Float>,
) -> Complex<S::Float> {
    if S::LANES == 1 {
        return a * *b;
    }
    let b = lanes(core::slice::from_ref(b));
    let wrapped = a * root;
    // `a` times the real parts of `b`, and times the imaginary parts.
    let (mut real, mut imaginary) = (a, a);
    unroll!(by in S::LANES => {
        let slid = Complex {
            re: S::Float::from_bits(a.re.to_bits().slide(wrapped.re.to_bits(), by)),
            im: S::Float::from_bits(a.im.to_bits().slide(wrapped.im.to_bits(), by)),
        };
        let b = Complex::splat(simd, [f64::from_bits(b[by]), f64::from_bits(b[S::LANES + by])]);
        (real, imaginary) = match by {
            0 => (slid.scaled(b.re), slid.scaled(b.im)),
            _ => (slid.scaled_add(b.re, real), slid.scaled_add(b.im, imaginary)),
        };
    });
    real.plus_minus_i(imaginary).0
}
