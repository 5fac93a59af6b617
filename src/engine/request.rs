//! What a caller asks for.

use crate::methods::{Operands, Spectra};
use crate::plan::Goal;
use crate::types::{Error, MAX_LIMBS, Part, Sign, Window};

/// What is done to the output.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// It is set to a part of the product.
    Set(Part),
    /// It is set to the whole of `a * a`. That is known to be a square without a test.
    Square,
    /// The whole product is added to it, or subtracted from it.
    Accumulate(Sign),
}

/// Operands of any lengths, and what to do with their product.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub operands: Operands<'a>,
    pub action: Action,
}

/// The length of `a * b`, if it is within the limit.
#[inline(always)]
pub fn product_len(a: &[u64], b: &[u64]) -> Result<usize, Error> {
    let limbs = a.len() + b.len();
    if limbs > MAX_LIMBS { Err(Error::TooLarge { limbs }) } else { Ok(limbs) }
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn new(a: &'a [u64], b: &'a [u64], action: Action) -> Self {
        Self { operands: Operands::new(a, b), action }
    }

    /// A request for a `part`, with any `spectra` that have been prepared from `b`.
    #[inline(always)]
    pub fn prepared(a: &'a [u64], b: &'a [u64], spectra: Option<&'a Spectra>, part: Part) -> Self {
        // If `a` is within `b` the product may be a square, and a square's plan takes no spectrum.
        let spectra = spectra.filter(|_| !b.as_ptr_range().contains(&a.as_ptr()));
        Self { operands: Operands { a, b, spectra }, action: Action::Set(part) }
    }

    /// What is wanted of the product for an output of `len` limbs, if that length is right.
    #[inline(always)]
    pub fn goal(&self, len: usize) -> Result<Goal, Error> {
        let total = product_len(self.operands.a, self.operands.b)?;
        let whole = |fits: bool| {
            fits.then_some(Goal::Whole).ok_or(Error::OutputLength { expected: total, actual: len })
        };
        match self.action {
            Action::Set(Part::Whole) | Action::Square => whole(len == total),
            Action::Accumulate(_) => whole(len >= total),
            Action::Set(Part::Cyclic) => match len {
                0 => Err(Error::EmptyRing),
                1..=MAX_LIMBS => Ok(Goal::Cyclic(len)),
                _ => Err(Error::TooLarge { limbs: len }),
            },
            Action::Set(part) => {
                let start = part.start(len, total);
                match start.saturating_add(len) {
                    needed if needed > total => {
                        Err(Error::WindowPastProduct { needed, limbs: total })
                    }
                    _ if len == total => Ok(Goal::Whole),
                    end => Ok(Goal::Window(Window { start, end })),
                }
            }
        }
    }
}
