//! A table of kernels by shape, which takes a short product to its code with one indirect call.

use super::Kernels;
use super::limbs::{has_zero_end, longer_first, looks_all_ones, looks_sparse};
use super::scalar::{MAX_UNROLLED, Product, Triangle, WIDTH};
use super::vector::STACK_LIMBS;
use crate::types::{Half, MAX_LIMBS, Shape};
use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicPtr, AtomicUsize};

/// Whether the target may be a microcontroller, which gets a small table.
const IS_SMALL: bool = usize::BITS < 64 && !cfg!(any(target_family = "wasm", target_arch = "x86"));

/// The table has every shape whose product has up to this many limbs.
pub const TABLE_LIMBS: usize = if IS_SMALL { 16 } else { 64 };

/// It also has longer shapes that share a looped kernel, up to this many limbs in the short
/// operand.
pub const LOOPED_LIMBS: usize = if IS_SMALL { TABLE_LIMBS / 2 } else { STACK_LIMBS / 2 };

/// The multiplier that a short product runs on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Scalar,
    Vector,
    /// The vector multiplier, under one level of Karatsuba.
    SplitVector,
}

impl Unit {
    /// Its kernel for `shape`, if it has one.
    #[inline(always)]
    pub fn kernel(self, kernels: &Kernels, shape: Shape) -> Option<Product> {
        match self {
            Self::Scalar => kernels.scalar.kernel(shape),
            Self::Vector => kernels.vector?.kernel(shape),
            Self::SplitVector => kernels.vector?.karatsuba_kernel(),
        }
    }
}

/// A [`Product`], or null for a shape that takes the general path.
struct Entry(AtomicPtr<()>);

impl Entry {
    const fn empty() -> Self {
        Self(AtomicPtr::new(core::ptr::null_mut()))
    }

    fn set(&self, kernel: Option<Product>) {
        self.0.store(kernel.map_or(core::ptr::null_mut(), |kernel| kernel as *mut ()), Relaxed);
    }

    #[inline(always)]
    fn get(&self) -> Option<Product> {
        // SAFETY: `set` stored null or a `Product`, which is what the option's bits stand for.
        unsafe { core::mem::transmute::<*mut (), Option<Product>>(self.0.load(Relaxed)) }
    }
}

/// Every entry is either empty or right for its shape at all times. So the table needs no lock, and
/// may be read while it is filled.
pub struct ShortTable {
    /// By `(long + short) * TABLE_LIMBS + short`. An index with the lengths swapped finds nothing.
    products: [Entry; (TABLE_LIMBS + 1) * TABLE_LIMBS + 1],
    squares: [Entry; LOOPED_LIMBS + 1],
    /// By `short`: the kernel for a longer product than `products` has, and the longest operand
    /// that it is chosen for. The kernel is safe at any length, so the two need not be in step.
    looped: [(Entry, AtomicUsize); LOOPED_LIMBS + 1],
    /// By [`Half`], and then by length: a [`Triangle`], or null.
    triangles: [[AtomicPtr<()>; LOOPED_LIMBS + 1]; 2],
    /// Up to this many terms, a part is copied from the whole product. The first count is for a part that is
    /// within [`WIDTH`] limbs of an end of the product, and the second is for any other.
    copied_terms: [AtomicUsize; 2],
}

impl ShortTable {
    pub const fn empty() -> Self {
        Self {
            products: [const { Entry::empty() }; _],
            squares: [const { Entry::empty() }; _],
            looped: [const { (Entry::empty(), AtomicUsize::new(0)) }; _],
            triangles: [const { [const { AtomicPtr::new(core::ptr::null_mut()) }; _] }; _],
            copied_terms: [const { AtomicUsize::new(0) }; _],
        }
    }

    /// Enters the kernel for each shape that `unit` gives to a multiplier.
    pub fn fill(&self, kernels: &Kernels, unit: &dyn Fn(Shape) -> Option<Unit>) {
        let kernel = |shape: Shape| unit(shape)?.kernel(kernels, shape);
        for short in 1..=LOOPED_LIMBS {
            self.squares[short].set(kernel(Shape::square(short)));
            let first_looped = (TABLE_LIMBS + 1).saturating_sub(short).max(short);
            for long in short..first_looped {
                let entry = &self.products[(long + short) * TABLE_LIMBS + short];
                entry.set(kernel(Shape::product(long, short)));
            }

            let first = Shape::product(first_looped, short);
            let (looped, longest_product) = match (unit(first), kernels.vector) {
                (Some(Unit::Scalar), _) => (kernels.scalar.looped_kernel(short), MAX_LIMBS),
                (Some(Unit::Vector), Some(vector)) => (Some(vector.looped_kernel()), STACK_LIMBS),
                (Some(Unit::SplitVector), Some(vector)) => (vector.karatsuba_kernel(), STACK_LIMBS),
                _ => continue,
            };
            // Once the long operand has outgrown a kernel, it never comes back to it.
            let (mut inside, mut outside) = (first_looped, longest_product - short + 1);
            while outside - inside > 1 {
                let middle = inside.midpoint(outside);
                let units = [first, Shape::product(middle, short)].map(unit);
                // Karatsuba's kernel hands an unbalanced shape to the schoolbook.
                match units[0] == units[1] || units == [Some(Unit::SplitVector), Some(Unit::Vector)]
                {
                    true => inside = middle,
                    false => outside = middle,
                }
            }
            self.looped[short].0.set(looped);
            self.looped[short].1.store(inside, Relaxed);
        }
    }

    /// Enters the kernel for each triangle that `unit` gives to a schoolbook.
    pub fn fill_triangles(&self, kernels: &Kernels, unit: &dyn Fn(Half, usize) -> Option<Unit>) {
        for (half, entries) in [Half::Low, Half::High].into_iter().zip(&self.triangles) {
            for (len, entry) in entries.iter().enumerate().skip(1) {
                let kernel = match (unit(half, len), kernels.vector) {
                    (Some(Unit::Scalar), _) => kernels.scalar.triangle_kernel(half, len),
                    (Some(Unit::Vector), Some(vector)) => vector.triangle_kernel(half),
                    _ => continue,
                };
                entry.store(kernel as *mut (), Relaxed);
            }
        }
    }

    pub fn set_copied_terms(&self, terms: [usize; 2]) {
        self.copied_terms.iter().zip(terms).for_each(|(entry, terms)| entry.store(terms, Relaxed));
    }

    /// Whether `a * b` is so short that planning a part would take longer than it saves. The part reaches this
    /// far from the nearer end of the product.
    #[inline(always)]
    pub fn is_too_short_to_plan(&self, a: &[u64], b: &[u64], reach: usize) -> bool {
        a.len().saturating_mul(b.len())
            <= self.copied_terms[usize::from(reach > WIDTH)].load(Relaxed)
    }

    /// Runs the [`Triangle`] for one half of `a * b`, if all three are equally long and there is an
    /// entry. It returns that kernel's result.
    #[inline(always)]
    pub fn try_half(&self, half: Half, out: &mut [u64], a: &[u64], b: &[u64]) -> Option<u64> {
        let len = out.len();
        if a.len() != len || b.len() != len {
            return None;
        }
        let kernel = self.triangles[half as usize].get(len)?.load(Relaxed);
        // SAFETY: the entry is null or a `Triangle`, which is what the option's bits stand for.
        let kernel = unsafe { core::mem::transmute::<*mut (), Option<Triangle>>(kernel) }?;
        // Each of these has a quicker way, once it is long enough to repay a plan.
        let is_special =
            || core::ptr::eq(a, b) || has_zero_end(a) || has_zero_end(b) || looks_all_ones(a, b);
        if len > MAX_UNROLLED && is_special() {
            return None;
        }
        // SAFETY: the kernel is that of this length.
        Some(unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), len) })
    }

    /// Calls `use_product` with `a * b`, if that fits the stack and has an entry. It says whether
    /// it did.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn try_on_stack(&self, a: &[u64], b: &[u64], use_product: impl FnOnce(&[u64])) -> bool {
        let (a, b) = longer_first(a, b);
        let total = a.len() + b.len();
        let Some(kernel) = self.kernel(a, b).filter(|_| total <= STACK_LIMBS) else { return false };
        let mut room = [const { MaybeUninit::<u64>::uninit() }; STACK_LIMBS];
        let product = room.as_mut_ptr().cast::<u64>();
        // SAFETY: the kernel is that of this shape, and initializes the whole product.
        use_product(unsafe {
            kernel(product, a.as_ptr(), b.as_ptr(), a.len(), b.len());
            core::slice::from_raw_parts(product, total)
        });
        true
    }

    /// Sets `out` to `a * b` if the lengths agree and their shape has an entry, and says whether it
    /// did.
    #[inline(always)]
    pub fn try_mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        if out.len() != a.len() + b.len() {
            return false;
        }
        // Short products are so quick that each instruction before the call counts. So the most
        // common case, with the longer operand first, is tried before anything is sorted out.
        let (kernel, a, b) = if out.len() <= TABLE_LIMBS / 2
            && let Some(kernel) = self.product(a, b)
            && a.as_ptr() != b.as_ptr()
        {
            (kernel, a, b)
        } else {
            cold();
            let (a, b) = longer_first(a, b);
            let Some(kernel) = self.dense_kernel(a, b) else { return false };
            (kernel, a, b)
        };
        // SAFETY: the kernel is that of this shape, and `out` is as long as the product.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len(), b.len()) };
        true
    }

    /// Initializes `room`: to `a * b` if [`Self::try_mul`] would make that, and otherwise to zero. It
    /// says whether it made the product.
    #[inline(always)]
    pub fn initialize<'a>(
        &self,
        room: &'a mut [MaybeUninit<u64>],
        a: &[u64],
        b: &[u64],
    ) -> (&'a mut [u64], bool) {
        let ((a, b), out) = (longer_first(a, b), room.as_mut_ptr().cast::<u64>());
        let kernel = self.dense_kernel(a, b).filter(|_| room.len() == a.len() + b.len());
        // SAFETY: the kernel is that of this shape. Either way, every limb is written.
        unsafe {
            match kernel {
                Some(kernel) => kernel(out, a.as_ptr(), b.as_ptr(), a.len(), b.len()),
                None => out.write_bytes(0, room.len()),
            }
            (core::slice::from_raw_parts_mut(out, room.len()), kernel.is_some())
        }
    }

    /// The entry for `a * b`, if the table reaches that far and `a` is no shorter than `b`.
    #[inline(always)]
    fn product(&self, a: &[u64], b: &[u64]) -> Option<Product> {
        let total = a.len() + b.len();
        // SAFETY: neither `total` nor `b.len()` is above `TABLE_LIMBS`.
        let entry = || unsafe { self.products.get_unchecked(total * TABLE_LIMBS + b.len()) };
        if total <= TABLE_LIMBS { entry().get() } else { None }
    }

    /// The entry for `a * b`, where `a` is no shorter than `b`.
    #[inline(always)]
    fn kernel(&self, a: &[u64], b: &[u64]) -> Option<Product> {
        let is_long = a.len() + b.len() > TABLE_LIMBS;
        if is_long && (has_zero_end(a) || has_zero_end(b)) {
            // The general path skips those limbs.
            None
        } else if core::ptr::eq(a, b) {
            self.squares.get(a.len())?.get()
        } else if is_long {
            let (entry, longest) = self.looped.get(b.len())?;
            entry.get().filter(|_| a.len() <= longest.load(Relaxed))
        } else {
            self.product(a, b)
        }
    }

    /// As [`Self::kernel`], unless an operand looks sparse. The engine skips such an operand's zero limbs, and
    /// all but the shortest products are worth a look for them.
    #[inline(always)]
    fn dense_kernel(&self, a: &[u64], b: &[u64]) -> Option<Product> {
        let is_sparse =
            || a.len() + b.len() > TABLE_LIMBS / 2 && (looks_sparse(a) || looks_sparse(b));
        self.kernel(a, b).filter(|_| !is_sparse())
    }

    /// As [`Self::try_mul`], for `a * a`.
    #[inline(always)]
    pub fn try_sqr(&self, out: &mut [u64], a: &[u64]) -> bool {
        let kernel = if a.len() <= TABLE_LIMBS / 2 {
            self.squares[a.len()].get()
        } else {
            cold();
            self.kernel(a, a)
        };
        let Some(kernel) = kernel else { return false };
        if out.len() != 2 * a.len() {
            return false;
        }
        // SAFETY: the entry is that of this shape, and `out` is as long as the product.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), a.as_ptr(), a.len(), a.len()) };
        true
    }
}

/// Tells the compiler to lay out the calling branch as the unlikely one.
#[cold]
#[inline(always)]
pub fn cold() {}
