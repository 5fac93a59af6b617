//! The test that makes a window exact. `docs/partial.md` derives it.
//!
//! A window is found from an *estimate* of the product, which leaves out terms far below it. So the
//! estimate is never too large. The limb just below the window is its *guard*.

/// An estimate falls short by less than `2^LOSS_BITS` units of its guard.
pub const LOSS_BITS: usize = 40;

/// Whether what an estimate left out could carry through its `guard`, into the window.
#[inline(always)]
pub fn is_doubtful(guard: u64) -> bool {
    guard.checked_add(1 << LOSS_BITS).is_none()
}
