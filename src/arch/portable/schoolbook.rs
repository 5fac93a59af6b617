//! The schoolbook on `u128`, a column at a time. `multiversion` adds a `mulx` clone of each kernel.

use crate::kernel::limbs::add_carry;
use crate::kernel::scalar::Schoolbook;
use core::slice;
use multiversion::multiversion;

macro_rules! widths {
    ($kernel:ident $(, $parameter:literal)?) => {
        [
            $kernel::<$($parameter,)? 1>, $kernel::<$($parameter,)? 2>,
            $kernel::<$($parameter,)? 3>, $kernel::<$($parameter,)? 4>,
            $kernel::<$($parameter,)? 5>, $kernel::<$($parameter,)? 6>,
            $kernel::<$($parameter,)? 7>, $kernel::<$($parameter,)? 8>,
        ]
    };
}

macro_rules! table {
    (products: $($m:literal)*; squares: $($n:literal)*) => {
        Schoolbook {
            products: [$(widths!(product, $m)),*],
            squares: [$(square::<$n>),*],
            set_strips: widths!(strip, false),
            add_strips: widths!(strip, true),
        }
    };
}

pub const SCHOOLBOOK: Schoolbook =
    table!(products: 1 2 3 4 5 6 7 8; squares: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);

/// A column's sum, of three limbs.
#[derive(Default)]
struct Column([u64; 3]);

impl Column {
    #[inline(always)]
    fn add(&mut self, value: u128) {
        let (low, carry) = self.0[0].overflowing_add(value as u64);
        let (middle, carry) = add_carry(self.0[1], (value >> 64) as u64, carry);
        self.0 = [low, middle, self.0[2].wrapping_add(u64::from(carry))];
    }

    #[inline(always)]
    fn add_product(&mut self, a: u64, b: u64) {
        self.add(u128::from(a) * u128::from(b));
    }

    /// Takes the finished limb, and moves on to the next column.
    #[inline(always)]
    fn shift(&mut self) -> u64 {
        let [low, middle, high] = self.0;
        self.0 = [middle, high, 0];
        low
    }
}

/// `a` is at least as long as `b`, and `out` as long as both.
#[inline(always)]
fn columns<const ADD: bool, const N: usize>(out: &mut [u64], a: &[u64], b: &[u64; N]) {
    let len = a.len();
    assert!(len >= N && out.len() == len + N);
    let mut sum = Column::default();
    unroll!(i in N - 1 => {
        if ADD {
            sum.add(out[i].into());
        }
        (0..i + 1).for_each(|j| sum.add_product(a[i - j], b[j]));
        out[i] = sum.shift();
    });
    for (out, a) in out[N - 1..].iter_mut().zip(a.windows(N)) {
        if ADD {
            sum.add((*out).into());
        }
        (0..N).for_each(|j| sum.add_product(a[N - 1 - j], b[j]));
        *out = sum.shift();
    }
    let (out, a) = (&mut out[len..], &a[len - N..]);
    unroll!(i in N => {
        (i + 1..N).for_each(|j| sum.add_product(a[N + i - j], b[j]));
        out[i] = sum.shift();
    });
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn product<const M: usize, const N: usize>(out: *mut u64, a: *const u64, b: *const u64) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) = unsafe { (slice::from_raw_parts_mut(out, M + N), &*a.cast::<[u64; M]>(), &*b.cast::<[u64; N]>()) };
    let mut sum = Column::default();
    unroll!(i in M + N => {
        ((i + 1).saturating_sub(M)..N.min(i + 1)).for_each(|j| sum.add_product(a[i - j], b[j]));
        out[i] = sum.shift();
    });
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn strip<const ADD: bool, const N: usize>(out: *mut u64, a: *const u64, b: *const u64, len: usize) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) = unsafe { (slice::from_raw_parts_mut(out, len + N), slice::from_raw_parts(a, len), &*b.cast()) };
    columns::<ADD, N>(out, a, b);
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn square<const N: usize>(out: *mut u64, a: *const u64) {
    // SAFETY: the caller promises these lengths.
    let (out, a) = unsafe { (slice::from_raw_parts_mut(out, 2 * N), &*a.cast::<[u64; N]>()) };
    let mut sum = Column::default();
    unroll!(i in N => {
        for column in [2 * i, 2 * i + 1] {
            let first = (column + 1).saturating_sub(N);
            (first..column.div_ceil(2)).for_each(|j| sum.add_product(a[j], a[column - j]));
            out[column] = sum.shift();
        }
    });
    let (mut below, mut carry) = (0, false);
    for (pair, &limb) in out.chunks_exact_mut(2).zip(a) {
        let square = u128::from(limb) * u128::from(limb);
        for (out, half) in pair.iter_mut().zip([square as u64, (square >> 64) as u64]) {
            let doubled = *out << 1 | below >> 63;
            below = *out;
            (*out, carry) = add_carry(doubled, half, carry);
        }
    }
}
