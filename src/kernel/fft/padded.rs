//! A number's bytes, with zeros before and after them.

use crate::kernel::simd::bytes;
use core::mem::MaybeUninit;

/// The most bytes that are read at a time.
pub const MAX_SPAN: usize = 832;

/// Gives any `span` bytes of a little-endian number as one slice. Those that pass one of its ends
/// come from a copy of that end.
pub struct Padded<'a> {
    bytes: &'a [u8],
    span: usize,
    /// A zero, and then the first bytes.
    head: &'a [u8],
    /// The last `span` bytes, and as many zeros.
    tail: &'a [u8],
}

/// Room for the copies that a [`Padded`] makes.
pub struct Ends([MaybeUninit<u8>; 3 * MAX_SPAN]);

impl Ends {
    #[inline(always)]
    pub fn new() -> Self {
        Self([MaybeUninit::uninit(); _])
    }
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn new(limbs: &'a [u64], span: usize, ends: &'a mut Ends) -> Self {
        let (bytes, room) = (bytes(limbs), &mut ends.0[..3 * span]);
        room.fill(MaybeUninit::new(0));
        // SAFETY: it has just been filled.
        let room = unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()) };
        let ((head, tail), len) = (room.split_at_mut(span), bytes.len().min(span));
        head[1..len.max(1)].copy_from_slice(&bytes[..len.max(1) - 1]);
        tail[span - len..span].copy_from_slice(&bytes[bytes.len() - len..]);
        Self { bytes, span, head, tail }
    }

    /// The `span` bytes from byte `start` on, which is -1 or more.
    #[inline(always)]
    pub fn at(&self, start: isize) -> &[u8] {
        let (span, end) = (self.span, start.wrapping_add_unsigned(self.span) as usize);
        match end.checked_sub(self.bytes.len()) {
            Some(past) => &self.tail[past.min(span)..][..span],
            None if start < 0 => self.head,
            None => &self.bytes[start as usize..end],
        }
    }
}
