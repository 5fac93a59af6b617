//! A range of a product's limbs.

use super::Shape;

/// The limbs of a product from `start` up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub start: usize,
    pub end: usize,
}

/// The low or the high half of a product of equal lengths. Its terms form a *triangle*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Low,
    High,
}

impl Window {
    /// The limb below the window, or its lowest if there is none.
    #[inline(always)]
    pub fn guard(self) -> usize {
        self.start.saturating_sub(1)
    }

    /// The half that has this window, unless that would make more than one limb too many.
    #[inline(always)]
    pub fn half_of(self, Shape { long, short, .. }: Shape) -> Option<Half> {
        match self {
            _ if long != short => None,
            Self { start: 0, end } if end == long => Some(Half::Low),
            Self { start, end } if end == 2 * long && start.wrapping_sub(long) <= 1 => {
                Some(Half::High)
            }
            _ => None,
        }
    }
}
