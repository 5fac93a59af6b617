//! Twiddles, from integer arithmetic alone: the same on every platform and in every rounding mode.

/// A butterfly's `w`, `w^2` and `w^3`, each as its real and imaginary part.
pub type Node = [[f64; 2]; 3];

/// How many nodes a transform of `points` vectors reads from the tree for `odd`.
pub fn nodes(odd: usize, points: usize) -> usize {
    let (mut total, mut level) = (0, odd);
    while level < points {
        total += level;
        level *= 4;
    }
    total
}

/// Node `index` of the tree for `odd`, in which the children of `k` are `4k + odd + (0..4)`.
pub fn node(odd: usize, mut index: usize) -> Node {
    // The node's modulus is `x^len - exp(2 pi i angle / order)`. Child `t` divides the angle by 4
    // and adds `t` quarter turns, so the path from the top, reversed, gives its digits.
    let (mut angle, mut order) = (0, 4 * odd as u64);
    while index >= odd {
        angle = 4 * angle + ((index - odd) % 4) as u64;
        index = (index - odd) / 4;
        order *= 4;
    }
    let angle = (angle * 4 * odd as u64) + ((odd * odd + 4 * index) % (4 * odd)) as u64;
    [1, 2, 3].map(|power| root(power * angle, 4 * order))
}

/// `exp(2 pi i k / order)`, each part within `2^-54 + 2^-60`. The order is below 2^40.
pub const fn root(k: u64, order: u64) -> [f64; 2] {
    /// `floor(pi / 4 * 2^88)`.
    const EIGHTH_TURN: u128 = 0xc9_0fda_a221_68c2_34c4_c662;
    let (octant, mut rest) = (8 * k / order % 8, 8 * k % order);
    if octant % 2 == 1 {
        rest = order - rest;
    }
    // Fixed point with 64 fraction bits. Each of the operations loses less than a unit, and
    // `x^2 < 0.62` damps what came before, so both results are within 6 units.
    let x = (EIGHTH_TURN * rest as u128 / ((order as u128) << 24)) as u64;
    let square = fixed_mul(x, x);
    let cosine = (1 << 53) - rounded(series(square, 2));
    let sine = rounded(x - fixed_mul(x, series(square, 3)));
    let (re, im) = match octant {
        0 => (cosine, sine),
        1 => (sine, cosine),
        2 => (-sine, cosine),
        3 => (-cosine, sine),
        4 => (-cosine, -sine),
        5 => (-sine, -cosine),
        6 => (sine, -cosine),
        _ => (cosine, -sine),
    };
    // Both steps are exact.
    [re as f64 * (f64::EPSILON / 2.0), im as f64 * (f64::EPSILON / 2.0)]
}

const fn fixed_mul(a: u64, b: u64) -> u64 {
    ((a as u128 * b as u128) >> 64) as u64
}

/// Rounds from 64 fraction bits to 53.
const fn rounded(value: u64) -> i64 {
    ((value + (1 << 10)) >> 11) as i64
}

/// `s / n! - s^2 / (n + 2)! + ...`, to nine terms. The tenth is below 2^-68.
#[inline(always)]
const fn series(s: u64, n: usize) -> u64 {
    const RECIPROCALS: [u64; 20] = {
        let (mut table, mut factorial, mut k) = ([0; 20], 1, 2);
        while k < 20 {
            factorial *= k as u128;
            table[k] = ((1 << 64) / factorial) as u64;
            k += 1;
        }
        table
    };
    let (mut sum, mut term) = (0, 9);
    while term > 0 {
        term -= 1;
        sum = fixed_mul(s, RECIPROCALS[n + 2 * term] - sum);
    }
    sum
}
