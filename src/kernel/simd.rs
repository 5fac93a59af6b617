//! The vector traits. Generic code over them must be `#[inline(always)]`, closures too, all the
//! way up to a [`Simd::run`]: otherwise each intrinsic becomes a call.
//!
//! An unoptimized build gives every inlined value a stack slot of its own. To keep within a small
//! stack, the functions that are inlined most often are left as calls there.
//!
//! A build for size inlines almost nothing from `core`: not `zip`, `array::from_fn` or an index by a
//! range. So the innermost loops do without those.

use core::mem::MaybeUninit;
use core::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Shl, Shr, Sub};

/// The most lanes that any vector has.
pub const MAX_LANES: usize = 8;

/// Data made of whole limbs.
///
/// # Safety
/// The type has no padding, its alignment is at most 64, and every bit pattern is a valid value.
pub unsafe trait Plain: Copy + Send + Sync {}

// SAFETY: it is one limb.
unsafe impl Plain for u64 {}

/// A vector of `u64`. Arithmetic wraps, and shift counts are below 64.
pub trait Word:
    Plain
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// Shifts each lane right by its own count.
    fn shr_each(self, counts: Self) -> Self;
    /// Moves the lanes up by `by` (at most all of them), filling in from the top of `below`.
    fn slide(self, below: Self, by: usize) -> Self;
}

/// A vector of `f64`.
pub trait Float:
    Plain + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// The integer vector of the same size.
    type Bits: Word;
    /// Whether the three multiply-adds round once, not twice. An instruction set that says so overrides them.
    const FUSED: bool = false;

    /// `self * b + c`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn mul_add(self, b: Self, c: Self) -> Self {
        self * b + c
    }
    /// `self * b - c`.
    #[cfg_attr(not(any(arch_avx, arch_aarch64)), allow(dead_code))]
    #[cfg_attr(not(unoptimized), inline(always))]
    fn mul_sub(self, b: Self, c: Self) -> Self {
        self * b - c
    }
    /// `c - self * b`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn neg_mul_add(self, b: Self, c: Self) -> Self {
        c - self * b
    }
    /// The same value, which the compiler must have in a register of its own at this point. Only an
    /// instruction set that is short of registers needs to override it.
    #[inline(always)]
    fn pinned(self) -> Self {
        self
    }
    fn to_bits(self) -> Self::Bits;
    fn from_bits(bits: Self::Bits) -> Self;
}

/// Proof that the CPU has an instruction set. Its vectors can only be made through it.
///
/// # Safety
/// `Word` and `Float` are `LANES` limbs long, and `LANES` is a power of two up to [`MAX_LANES`].
pub unsafe trait Simd: Copy + Send + Sync + 'static {
    const LANES: usize;
    /// How many bytes [`Self::pick`] reads, and [`Self::gather`] from each lane's offset.
    const REACH: usize;
    /// The bytes that [`Self::pick`] moves as one: 1 or 2.
    const GRAIN: usize = 1;
    type Word: Word;
    type Float: Float<Bits = Self::Word>;

    /// Makes the token again, in a kernel that is called through a pointer and so cannot be handed one.
    ///
    /// # Safety
    /// The CPU has the instruction set.
    unsafe fn assume() -> Self;
    /// Calls `code` with the instruction set enabled.
    fn run<R>(self, code: impl FnOnce() -> R) -> R;
    fn splat(self, value: u64) -> Self::Word;
    /// Transposes the first `LANES` vectors of `rows`.
    fn transpose(self, rows: &mut [Self::Word; MAX_LANES]);

    /// Loads `REACH` bytes and permutes them: each grain of `pattern` names the one it wants.
    ///
    /// # Safety
    /// Those bytes are readable.
    unsafe fn pick(self, bytes: *const u8, pattern: Self::Word) -> Self::Word;

    /// As [`Self::pick`] from byte `start`, near the end of `limbs` and with zeros past it, if that
    /// is cheap.
    #[inline(always)]
    fn pick_at_end(
        self,
        _limbs: &[u64],
        _start: usize,
        _pattern: Self::Word,
    ) -> Option<Self::Word> {
        None
    }

    /// Loads each lane from its own byte offset. The offsets are whole grains, and rise by at most
    /// 18 a lane.
    ///
    /// # Safety
    /// `REACH` bytes are readable at every lane's offset.
    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> Self::Word {
        // SAFETY: the caller promises readable bytes at each offset.
        self.build(inlined!(|lane: usize| u64::from_le(unsafe {
            bytes.add(offsets[lane]).cast::<u64>().read_unaligned()
        })))
    }

    /// The same pointer. An instruction set that is short of registers hides that from the
    /// compiler, so that what it points at is loaded at each use, and not kept in one.
    #[inline(always)]
    #[cfg_attr(not(any(arch_avx, arch_aarch64)), allow(dead_code))]
    fn reloading<T>(self, pointer: *const T) -> *const T {
        pointer
    }

    /// Hints that the cache line at `address`, which need not be valid, will soon be used.
    #[inline(always)]
    fn fetch_line(self, _address: *const u64) {}

    /// Hints that `len` items, from `start` on and perhaps past the end, will soon be used.
    #[inline(always)]
    fn prefetch<T>(self, items: &[T], start: usize, len: usize) {
        let first = items.as_ptr().wrapping_add(start).cast::<u64>();
        for line in 0..(len * size_of::<T>()).div_ceil(64) {
            self.fetch_line(first.wrapping_add(8 * line));
        }
    }

    /// Whether [`Self::stream`] goes past the caches.
    const STREAMS: bool = false;

    /// Sets `target` to `word`. If it goes past the caches, that spares reading the line from memory first.
    ///
    /// # Safety
    /// This thread calls [`Self::end_streams`] before anything else touches `target`.
    #[inline(always)]
    unsafe fn stream(self, target: &mut Self::Word, word: Self::Word) {
        *target = word;
    }

    /// Waits for this thread's streams to reach memory.
    #[inline(always)]
    fn end_streams(self) {}

    #[inline(always)]
    fn splat_float(self, value: f64) -> Self::Float {
        Float::from_bits(self.splat(value.to_bits()))
    }

    /// Loads the first `LANES` limbs.
    #[inline(always)]
    fn load(self, limbs: &[u64]) -> Self::Word {
        self.load_at(limbs, 0)
    }

    /// Loads `LANES` limbs from index `start` on.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn load_at(self, limbs: &[u64], start: usize) -> Self::Word {
        assert!(start <= limbs.len() && limbs.len() - start >= Self::LANES);
        // SAFETY: those limbs are within the slice, and as many as a `Word`, which is `Plain`.
        unsafe { limbs.as_ptr().add(start).cast::<Self::Word>().read_unaligned() }
    }

    /// Stores over `LANES` limbs from index `start` on.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn store_at(self, limbs: &mut [u64], start: usize, word: Self::Word) {
        assert!(start <= limbs.len() && limbs.len() - start >= Self::LANES);
        // SAFETY: those limbs are within the slice, and as many as a `Word`, which is `Plain`.
        unsafe { limbs.as_mut_ptr().add(start).cast::<Self::Word>().write_unaligned(word) }
    }

    /// Builds a vector from a function of the lane's index.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn build(self, lane: impl Fn(usize) -> u64) -> Self::Word {
        let mut lanes = [0; MAX_LANES];
        unroll!(index in Self::LANES => { lanes[index] = lane(index); });
        self.load(&lanes)
    }

    /// Views limbs, [aligned](crate::host::buffer::aligned) ones, as this instruction set's vectors.
    #[inline(always)]
    fn view<T: Plain>(self, limbs: &[u64]) -> &[T] {
        let start = limbs.as_ptr().cast::<T>();
        assert!(start.is_aligned());
        // SAFETY: the start is aligned, the length rounds down, and `T` is `Plain`.
        unsafe { core::slice::from_raw_parts(start, size_of_val(limbs) / size_of::<T>()) }
    }

    /// The mutable form of [`Self::view`].
    #[inline(always)]
    fn view_mut<T: Plain>(self, limbs: &mut [u64]) -> &mut [T] {
        let len = self.view::<T>(limbs).len();
        // SAFETY: as in `view`, which checked the alignment.
        unsafe { core::slice::from_raw_parts_mut(limbs.as_mut_ptr().cast(), len) }
    }
}

/// The limbs that make up `vectors`.
#[inline(always)]
pub fn lanes<T: Plain>(vectors: &[T]) -> &[u64] {
    // SAFETY: `Plain` data is whole, initialized limbs.
    unsafe { core::slice::from_raw_parts(vectors.as_ptr().cast(), size_of_val(vectors) / 8) }
}

/// `vectors`, as room for new ones.
///
/// # Safety
/// Nothing uninitialized may be written to it.
#[inline(always)]
pub unsafe fn as_room<T: Plain>(vectors: &mut [T]) -> &mut [MaybeUninit<T>] {
    // SAFETY: both types have one layout, and the caller keeps the vectors initialized.
    unsafe { core::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), vectors.len()) }
}

/// The vectors that are in `room`.
///
/// # Safety
/// They have all been written.
#[inline(always)]
pub unsafe fn written<T: Plain>(room: &mut [MaybeUninit<T>]) -> &mut [T] {
    // SAFETY: both types have one layout, and the caller promises the values.
    unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()) }
}

/// The bytes of `limbs`, in memory order.
#[inline(always)]
pub fn bytes(limbs: &[u64]) -> &[u8] {
    // SAFETY: limbs are plain bytes, and the length is the slice's own.
    unsafe { core::slice::from_raw_parts(limbs.as_ptr().cast(), size_of_val(limbs)) }
}

/// The mutable form of [`bytes`].
#[inline(always)]
pub fn bytes_mut(limbs: &mut [u64]) -> &mut [u8] {
    // SAFETY: limbs are plain bytes, and the length is the slice's own.
    unsafe { core::slice::from_raw_parts_mut(limbs.as_mut_ptr().cast(), size_of_val(limbs)) }
}

/// The bytes of room for limbs.
#[inline(always)]
#[allow(dead_code, reason = "only some instruction sets write single bytes")]
pub fn room_bytes(room: &mut [MaybeUninit<u64>]) -> &mut [MaybeUninit<u8>] {
    // SAFETY: neither type asks anything of its bytes, and the length is the slice's own.
    unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), size_of_val(room)) }
}

/// One lane of a [`Simd::pick`] pattern: the eight bytes from `offset` on, which is a whole grain.
#[inline(always)]
pub fn eight_from<S: Simd>(offset: usize) -> u64 {
    match S::GRAIN {
        1 => offset as u64 * 0x0101_0101_0101_0101 + 0x0706_0504_0302_0100,
        _ => offset as u64 / 2 * 0x0001_0001_0001_0001 + 0x0003_0002_0001_0000,
    }
}
