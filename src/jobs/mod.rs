//! The jobs: work that takes several products.
//!
//! A job reaches products, thresholds and memory through an [`Engine`](crate::engine::Engine) alone. It
//! writes into slices that it is given, and takes its temporaries from the engine. So it owns nothing that
//! would be lost if a signal handler jumped out of it.

/// Defines a job as a free function and as a method of `Multiplier`. Both call `$run` with their engine and
/// their arguments. A name after `and` is that of a function that takes the multiplier as its first argument.
macro_rules! job {
    (
        $(#[$attribute:meta])*
        pub fn $module:ident::$name:ident$(<$generic:ident: $bound:path>)?($($argument:ident: $type:ty),*)
            -> $result:ty;
        method $method:ident = $run:expr
    ) => {
        $(#[$attribute])*
        #[inline]
        pub fn $name$(<$generic: $bound>)?($($argument: $type),*) -> Result<$result, crate::Error> {
            $run(&mut crate::engine::Engine::of_thread(), $($argument),*)
        }

        impl crate::Multiplier {
            #[doc = concat!(
                "As [`", stringify!($module), "::", stringify!($name), "`](crate::", stringify!($module),
                "::", stringify!($name), "()), with this multiplier's settings and memory.\n\n",
                "# Errors\nAs that function."
            )]
            #[inline]
            pub fn $method$(<$generic: $bound>)?(&mut self, $($argument: $type),*) -> Result<$result, crate::Error> {
                $run(&mut self.engine(), $($argument),*)
            }
        }
    };
    (
        $(#[$attribute:meta])*
        pub fn $module:ident::$name:ident$(<$generic:ident: $bound:path>)?($($argument:ident: $type:ty),*)
            -> $result:ty;
        method $method:ident and $with:ident = $run:expr
    ) => {
        job! {
            $(#[$attribute])*
            pub fn $module::$name$(<$generic: $bound>)?($($argument: $type),*) -> $result;
            method $method = $run
        }

        #[doc(hidden)]
        #[inline]
        pub fn $with$(<$generic: $bound>)?(
            multiplier: &mut crate::Multiplier,
            $($argument: $type),*
        ) -> Result<$result, crate::Error> {
            multiplier.$method($($argument),*)
        }
    };
}

pub mod arith;
pub mod digits;
#[cfg(feature = "euclid")]
pub mod euclid;
#[cfg(feature = "modular")]
pub mod modular;
pub(crate) mod output;
pub mod sums;
