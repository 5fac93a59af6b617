//! Reads a number as equally spaced bit fields, one to a lane.

use super::simd::{MAX_LANES, Simd, Word, eight_from};

/// Whether a number's bytes are in order in memory.
pub const LITTLE_ENDIAN: bool = cfg!(target_endian = "little");

/// Where the lanes' fields lie, relative to the first.
#[derive(Clone, Copy)]
pub struct Fields<S: Simd> {
    simd: S,
    stride: usize,
    offsets: [usize; MAX_LANES],
    shifts: S::Word,
    pattern: S::Word,
}

impl<S: Simd> Fields<S> {
    /// Fields that start `stride` bits apart, at most 144.
    #[inline(always)]
    pub fn new(simd: S, stride: usize) -> Self {
        let mut offsets = [0; MAX_LANES];
        unroll!(lane in S::LANES => { offsets[lane] = offset::<S>(lane, stride); });
        let shifts = simd.build(
            #[inline(always)]
            |lane| (lane * stride % (8 * S::GRAIN)) as u64,
        );
        let pattern = simd.build(
            #[inline(always)]
            |lane| eight_from::<S>(offsets[lane]),
        );
        Self { simd, stride, offsets, shifts, pattern }
    }

    /// The same fields, `bits` (below 8) further on.
    #[inline(always)]
    pub fn shifted(self, bits: u32) -> Self {
        Self { shifts: self.shifts + self.simd.splat(bits.into()), ..self }
    }

    /// As [`Self::near`], from `bytes` on.
    ///
    /// # Safety
    /// `S::REACH` bytes are readable there.
    #[inline(always)]
    pub unsafe fn at(&self, bytes: *const u8) -> S::Word {
        // SAFETY: the caller's promise.
        unsafe { self.words_at(bytes) }.shr_each(self.shifts)
    }

    /// How far up each lane has its field, in [`Self::words_at`] and [`Self::words_near`].
    #[inline(always)]
    pub fn shifts(&self) -> S::Word {
        self.shifts
    }

    /// As [`Self::at`], with the fields not yet shifted down.
    ///
    /// # Safety
    /// `S::REACH` bytes are readable there.
    #[inline(always)]
    pub unsafe fn words_at(&self, bytes: *const u8) -> S::Word {
        // SAFETY: the caller's promise.
        unsafe { self.simd.pick(bytes, self.pattern) }
    }

    /// The fields from byte `start` on, which must all end within `S::REACH` bytes.
    ///
    /// Each lane has its field at the bottom and other bits above. Bits outside `limbs` are zero,
    /// and `start` may have wrapped to -1.
    #[inline(always)]
    pub fn near(&self, limbs: &[u64], start: usize) -> S::Word {
        self.words_near(limbs, start).shr_each(self.shifts)
    }

    /// As [`Self::near`], with the fields not yet shifted down.
    #[inline(always)]
    pub fn words_near(&self, limbs: &[u64], start: usize) -> S::Word {
        if LITTLE_ENDIAN && Self::within(limbs, start, 0) {
            // SAFETY: `within` checked the `REACH` bytes from `start`.
            unsafe { self.simd.pick(limbs.as_ptr().cast::<u8>().add(start), self.pattern) }
        } else if let Some(word) = self.simd.pick_at_end(limbs, start, self.pattern) {
            word
        } else {
            self.simd.load(&bytes_at::<S>(limbs, start, self.stride))
        }
    }

    /// The fields of any stride from byte `start`, and from each `step` bytes further on. `limbs`
    /// are stored little-endian, and hold all that is read.
    ///
    /// At least the low 49 bits of each lane are good, unless grains of two bytes are
    /// [shifted](Self::shifted).
    #[inline(always)]
    pub fn far<const N: usize>(&self, limbs: &[u64], start: usize, step: u8) -> [S::Word; N] {
        let (step, mut words) = (usize::from(step), [self.shifts; N]);
        assert!(Self::within(limbs, start, self.offsets[S::LANES - 1] + (N - 1) * step));
        unroll!(k in N => {
            // SAFETY: `within` checked the `REACH` bytes from the last, and highest, offset.
            let word = unsafe {
                self.simd.gather(limbs.as_ptr().cast::<u8>().add(start + k * step), &self.offsets)
            };
            words[k] = word.shr_each(self.shifts);
        });
        words
    }

    #[inline(always)]
    fn within(limbs: &[u64], start: usize, offset: usize) -> bool {
        start < (size_of_val(limbs) + 1).saturating_sub(offset + S::REACH)
    }
}

/// The first byte of the grain in which a lane's field starts.
#[inline(always)]
fn offset<S: Simd>(lane: usize, stride: usize) -> usize {
    lane * stride / (8 * S::GRAIN) * S::GRAIN
}

/// Each lane's eight bytes, by arithmetic on whole limbs.
#[cold]
#[inline(never)]
fn bytes_at<S: Simd>(limbs: &[u64], start: usize, stride: usize) -> [u64; MAX_LANES] {
    let limb = |byte: usize| u128::from(limbs.get(byte / 8).copied().unwrap_or(0));
    let mut words = [0; MAX_LANES];
    for (lane, word) in words[..S::LANES].iter_mut().enumerate() {
        let byte = start.wrapping_add(offset::<S>(lane, stride));
        *word = ((limb(byte.wrapping_add(8)) << 64 | limb(byte)) >> (byte % 8 * 8)) as u64;
    }
    words
}
