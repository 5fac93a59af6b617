//! Twiddles, from integer arithmetic alone: the same on every platform and in every rounding mode.

use crate::kernel::transform::Node;

/// The twiddles of a first pass of radix 4.
pub const TOP: Node = [root(1, 16), root(2, 16), root(3, 16)];

/// The twiddles of a pass of radix 2, after a first pass of radix 3 to 7.
pub static RADIX_2: [[[f64; 2]; 7]; 5] = {
    let (mut table, mut k) = ([[[0.0; 2]; 7]; 5], 0);
    while k < 5 * 7 {
        let (radix, output) = (k / 7 + 3, k % 7);
        table[radix - 3][output] = root(first_angle(radix, output), 8 * radix as u64);
        k += 1;
    }
    table
};

/// Sixteen leaves share a grandparent, and the twiddles that split them differ from the first one's only by these
/// turns. It is indexed by the half of those leaves, the power, the part and the lane.
pub static SPLIT_TURNS: [[[[u64; 8]; 2]; 3]; 2] = {
    let (mut table, mut k) = ([[[[0; 8]; 2]; 3]; 2], 0);
    while k < 3 * 16 {
        let (power, leaf) = (k / 16, k % 16);
        let [re, im] = root(((power + 1) * (leaf / 4 + leaf % 4 * 4)) as u64, 64);
        table[leaf / 8][power][0][leaf % 8] = re.to_bits();
        table[leaf / 8][power][1][leaf % 8] = im.to_bits();
        k += 1;
    }
    table
};

/// An output of the first pass has the modulus `x^len - exp(2 pi i angle / (4 radix))`.
const fn first_angle(radix: usize, output: usize) -> u64 {
    ((if radix == 4 { 1 } else { radix * radix } + 4 * output) % (4 * radix)) as u64
}

/// The odd factor of a transform's length: 1, 3, 5 or 7.
#[inline(always)]
pub const fn odd_factor(points: usize) -> usize {
    points >> points.trailing_zeros()
}

/// How many *branches* a transform of `points` vectors has: the nodes that are left once its first
/// pass, and a pass of radix 2 if it needs one, have made their length a power of 4.
#[inline(always)]
pub const fn branches(points: usize) -> usize {
    let odd = odd_factor(points);
    (if odd == 1 { 4 } else { odd }) << (points.trailing_zeros() % 2)
}

/// Each number of branches has a tree of twiddles.
pub const TREES: usize = 8;

/// The index of the tree that a transform of `points` vectors reads.
#[inline(always)]
pub const fn tree(points: usize) -> usize {
    (odd_factor(points) & !1) + points.trailing_zeros() as usize % 2
}

/// How many nodes a transform of `points` vectors reads from its tree.
pub fn nodes(points: usize) -> usize {
    (points - branches(points)) / 3
}

/// How many [`split_node`]s it reads, if its leaves are split.
pub fn split_nodes(points: usize) -> usize {
    (nodes(points) - branches(points)) / 4
}

/// The first grandchild of node `index`. It splits the first leaf of a transform whose leaves are that deep.
pub fn split_node(branches: usize, index: usize) -> Node {
    node(branches, 4 * (4 * index + branches) + branches)
}

/// Node `index` of the tree that starts with `branches` nodes. The children of node `k` are
/// `4k + branches + (0..4)`.
pub fn node(branches: usize, mut index: usize) -> Node {
    // The node's modulus is `x^len - exp(2 pi i angle / order)`. Child `t` divides the angle by 4
    // and adds `t` quarter turns, so the path from the top, reversed, gives its digits.
    let (mut angle, mut order) = (0, 4 * branches as u64);
    while index >= branches {
        angle = 4 * angle + ((index - branches) % 4) as u64;
        index = (index - branches) / 4;
        order *= 4;
    }
    let top = match branches {
        3..=5 | 7 => first_angle(branches, index),
        _ => first_angle(branches / 2, index / 2) + (index % 2 * 2 * branches) as u64,
    };
    let angle = angle * 4 * branches as u64 + top;
    [1, 2, 3].map(|power| root(power * angle, 4 * order))
}

/// `exp(2 pi i k / order)`, each part within `2^-54 + 2^-60`. The order is below 2^40, and is 1, 3,
/// 5 or 7 times a power of two.
pub const fn root(k: u64, order: u64) -> [f64; 2] {
    /// `floor(pi / 4 * 2^88)`.
    const EIGHTH_TURN: u128 = 0xc9_0fda_a221_68c2_34c4_c662;
    // Each division is by a constant, which makes it a product.
    let (shift, eighths) = (order.trailing_zeros(), (8 * k) >> order.trailing_zeros());
    let (octants, unit) = match order >> shift {
        1 => (eighths, EIGHTH_TURN),
        3 => (eighths / 3, EIGHTH_TURN / 3),
        5 => (eighths / 5, EIGHTH_TURN / 5),
        7 => (eighths / 7, EIGHTH_TURN / 7),
        _ => unreachable!(),
    };
    let (octant, mut rest) = (octants % 8, 8 * k - octants * order);
    if octant % 2 == 1 {
        rest = order - rest;
    }
    // Fixed point with 64 fraction bits. Each of the operations loses less than a unit, but for
    // 2^-20 more in `x`, and `x^2 < 0.62` damps what came before. So both results are within 6
    // units.
    let x = ((unit * rest as u128) >> (shift + 24)) as u64;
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
