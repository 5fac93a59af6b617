//! The plain types that every layer shares. They import nothing from the rest of the crate.

/// Gives an enum a list of its values, and `Display` by these names.
macro_rules! names {
    ($type:ident { $($variant:ident: $name:literal,)* }) => {
        impl $type {
            pub(crate) const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            pub(crate) fn name_with_nul(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($name, "\0"),)*
                }
            }

            fn name(self) -> &'static str {
                self.name_with_nul().trim_end_matches('\0')
            }

            /// The value with this name, in either case.
            pub(crate) fn named(name: &str) -> Option<Self> {
                Self::ALL.into_iter().find(|value| value.name().eq_ignore_ascii_case(name))
            }
        }

        impl core::fmt::Display for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

mod algorithm;
mod backend;
mod error;
mod part;
mod shape;
mod signed;
mod window;

pub use algorithm::Algorithm;
pub use backend::Backend;
pub use error::Error;
pub use part::Part;
pub use shape::{MAX_LIMBS, Shape};
pub use signed::{Sign, Signed, trimmed};
pub use window::{Half, Trimmed, Window};
