//! Finds the back ends that this CPU can run, and sets each one up at its first use.

use crate::arch;
use crate::host::cpu::Core;
use crate::host::once::Once;
use crate::kernel::Kernels;
use crate::kernel::table::{LOOPED_LIMBS, ShortTable, Unit};
use crate::kernel::vector::is_balanced;
use crate::methods::Context;
use crate::plan::Method;
use crate::tuning::{Tuning, cores};
use crate::types::Backend;

/// Enters each short request in `table` whose plan is one kernel.
pub fn fill(table: &ShortTable, context: &Context) {
    let planner = context.planner();
    table.fill(context.kernels, &|shape| match planner.whole(shape) {
        Method::ScalarBasecase => Some(Unit::Scalar),
        Method::VectorBasecase => Some(Unit::Vector),
        Method::VectorKaratsuba { floor }
            if shape.long / 2 < floor && is_balanced(shape.long, shape.short) =>
        {
            Some(Unit::SplitVector)
        }
        _ => None,
    });
    table.fill_triangles(context.kernels, &|half, len| planner.triangle_unit(half, len));
    table.set_copied_terms(planner.copied_terms());
}

/// A back end's kernels, with what follows from them on this CPU.
///
/// Threads that race to set it up may run on different kinds of core. The first one's tuning
/// wins, so they all fill the table alike.
pub struct Setup {
    /// The table is empty until [`Self::set_up`] has been called.
    pub table: ShortTable,
    kernels: Once<Kernels>,
    tuning: Once<Tuning>,
}

/// The setup of the detected back end, for the free functions.
pub static DETECTED: Setup = Setup::new();

impl Setup {
    const fn new() -> Self {
        Self { table: ShortTable::empty(), kernels: Once::new(), tuning: Once::new() }
    }

    /// The setup of `backend`, and its context, if this CPU can run it.
    pub fn of(backend: Backend) -> Option<(&'static Self, Context<'static>)> {
        static OTHERS: [Setup; Backend::ALL.len()] = [const { Setup::new() }; _];
        let kernels = arch::kernels(backend)?;
        let setup =
            if backend == Backend::detect() { &DETECTED } else { &OTHERS[backend as usize] };
        Some((setup, setup.context().unwrap_or_else(|| setup.set_up(backend, kernels))))
    }

    /// It is `None` until the back end has been set up.
    #[inline(always)]
    fn context(&self) -> Option<Context<'static>> {
        Some(Context::new(self.kernels.get()?, self.tuning.get()?))
    }

    #[cold]
    fn set_up(&self, backend: Backend, kernels: &'static Kernels) -> Context<'static> {
        let context = self.without_table(backend, kernels);
        fill(&self.table, &context);
        Context { kernels: self.kernels.get_or_set(|| kernels), ..context }
    }

    fn without_table(&self, backend: Backend, kernels: &'static Kernels) -> Context<'static> {
        let find = || cores::tuning(backend, kernels, Core::detect());
        Context::new(kernels, self.tuning.get_or_set(find))
    }
}

/// The detected back end's kernels and tuning.
#[inline(always)]
pub fn context() -> Context<'static> {
    context_for(0)
}

/// As [`context`], for a whole product whose shorter operand has `short` limbs. If that is too long
/// for the table, a process's first product does not wait for the table to be filled.
#[inline(always)]
pub fn context_for(short: usize) -> Context<'static> {
    DETECTED.context().unwrap_or_else(|| set_up_detected(short <= LOOPED_LIMBS))
}

#[cold]
#[inline(never)]
fn set_up_detected(with_table: bool) -> Context<'static> {
    // A module on the web has no environment to name another back end. Settling that here keeps the
    // other's kernels out of it.
    let backend = match cfg!(all(
        target_arch = "wasm32",
        target_os = "unknown",
        target_feature = "simd128",
        not(plain_rust)
    )) {
        true => Backend::Simd128,
        false => Backend::detect(),
    };
    let kernels = arch::kernels(backend).expect("the back end is available");
    match with_table || DETECTED.tuning.get().is_some() {
        true => DETECTED.set_up(backend, kernels),
        false => DETECTED.without_table(backend, kernels),
    }
}

impl Backend {
    /// The back end that the free functions and [`Multiplier::new`](crate::Multiplier::new) use.
    ///
    /// It is the fastest available one, unless the environment variable `LIMBMUL_BACKEND` names
    /// another that is available. The variable is read once, at first use.
    ///
    /// ```sh
    /// LIMBMUL_BACKEND=portable ./my-program
    /// ```
    pub fn detect() -> Backend {
        static ALL: [Backend; Backend::ALL.len()] = Backend::ALL;
        static FOUND: Once<Backend> = Once::new();
        *FOUND.get_or_set(|| {
            #[cfg(feature = "std")]
            let wanted = crate::host::environment::variable(c"LIMBMUL_BACKEND", Self::named);
            #[cfg(not(feature = "std"))]
            let wanted = None;
            let available = || ALL.iter().filter(|&&backend| arch::kernels(backend).is_some());
            let chosen = available().find(|&&backend| Some(backend) == wanted);
            chosen.or_else(|| available().next_back()).unwrap_or(&Backend::Portable)
        })
    }

    /// Every back end that this CPU can run, slowest first.
    ///
    /// Without the `std` feature, these are the ones that the compile-time target features allow.
    pub fn available() -> impl Iterator<Item = Backend> {
        Self::ALL.into_iter().filter(|&backend| arch::kernels(backend).is_some())
    }
}
