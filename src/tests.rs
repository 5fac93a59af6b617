//! The suite of products on the models of AVX-512 and AVX-IFMA, and the back ends that the other tests run on.
//!
//! A build for an emulator has no model, and so leaves that suite to `tests/products/`.

#[cfg(not(for_emulator))]
#[path = "../tests/products/division.rs"]
mod division;
#[cfg(not(for_emulator))]
#[allow(unsafe_code)]
#[path = "../tests/products/euclid.rs"]
mod euclid;
#[cfg(not(for_emulator))]
#[path = "../tests/products/modular.rs"]
mod modular;
#[cfg(not(for_emulator))]
#[path = "../tests/products/partial.rs"]
mod partial;
#[cfg(not(for_emulator))]
#[path = "../tests/products/suite.rs"]
mod suite;
#[cfg(not(for_emulator))]
#[path = "../tests/products/sums.rs"]
mod sums;

use crate::arch::model;
use crate::common::{emulated, report_skip, thorough};
use crate::detect::Setup;
use crate::methods::Context;
use crate::tuning::cores;
use crate::types::Backend;
use std::string::{String, ToString};
use std::vec::Vec;

/// Each model with the back end that it stands for. It is not needed where the CPU has that back
/// end, and an emulator would take hours over it.
fn models() -> Vec<(Backend, Context<'static>)> {
    // A build that is only for an emulator does not spend minutes on compiling them.
    if cfg!(for_emulator) {
        return Vec::new();
    }
    let all = [
        (Backend::Avx512F, Context::new(model::kernels(Backend::Avx512F), &cores::avx512f::TUNING)),
        (Backend::AvxIfma, Context::new(model::kernels(Backend::AvxIfma), &cores::avxifma::TUNING)),
        (Backend::Avx512, Context::new(model::kernels(Backend::Avx512), &cores::avx512::TUNING)),
    ];
    let is_needed = |backend: Backend| thorough() || Setup::of(backend).is_none();
    all.into_iter().filter(|&(backend, _)| !emulated() && is_needed(backend)).collect()
}

/// Every back end that this CPU has, and the models, each with its name.
pub fn contexts() -> impl Iterator<Item = (String, Context<'static>)> {
    let real =
        Backend::available().map(|backend| (backend.to_string(), Setup::of(backend).unwrap().1));
    real.chain(models().into_iter().map(|(backend, model)| (format!("model of {backend}"), model)))
}

/// The suite takes one in this many of its longer lengths, since the models are slow.
#[cfg(not(for_emulator))]
const STRIDE: usize = 5;

/// What the suite runs on.
#[cfg(not(for_emulator))]
fn back_ends() -> Vec<crate::Multiplier> {
    use crate::kernel::table::ShortTable;
    static TABLES: [ShortTable; 3] = [const { ShortTable::empty() }; _];
    static FILLED: std::sync::Once = std::sync::Once::new();
    let models = || models().into_iter().zip(&TABLES);
    FILLED.call_once(|| {
        models().for_each(|((_, context), table)| crate::detect::fill(table, &context))
    });
    models()
        .map(|((backend, context), table)| crate::Multiplier::from_parts(backend, context, table))
        .collect()
}

#[test]
fn each_shape_of_vector_is_tested_on_the_cpu_or_on_its_model() {
    if emulated() {
        return report_skip("the models are too slow for an emulator");
    }
    if models().is_empty() {
        report_skip("the suite on the models, since this CPU has all their back ends");
    }
    for backend in ["avx512f", "avxifma", "avx512"] {
        assert!(contexts().any(|(name, _)| name.ends_with(backend)), "{backend}");
    }
}
