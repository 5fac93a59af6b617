//! The back ends that use vector registers.

use super::Adx;
use super::avx2::Avx2;
use super::avx512::Avx512;
use super::avxifma::AvxIfma;
use crate::kernel::Kernels;
use crate::types::Backend;

pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    match backend {
        #[cfg(not(without = "avx2"))]
        Backend::Avx2 => Some(Avx2::check()?.kernels(Adx::check())),
        #[cfg(not(without = "avxifma"))]
        Backend::AvxIfma => Some(AvxIfma::check_ifma()?.ifma_kernels(Adx::check()?)),
        #[cfg(not(without = "avx512f"))]
        Backend::Avx512F => Some(Avx512::<false>::check()?.kernels(Adx::check()?)),
        #[cfg(not(without = "avx512"))]
        Backend::Avx512 => Some(Avx512::<true>::check()?.kernels(Adx::check()?)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::model::{Model, compare};
    use crate::common::report_skip;

    #[test]
    fn each_avx512f_operation_matches_the_model() {
        let Some(real) = Avx512::<false>::check() else {
            return report_skip("this CPU has no AVX-512 to compare with the model");
        };
        compare::simd(real).assert_equal(&compare::simd(Model::<false>));
        compare::radix(real).assert_equal(&compare::radix(Model::<false>));
    }

    #[test]
    fn each_avxifma_operation_matches_the_model() {
        if Avx2::check().is_none() {
            return report_skip("this CPU has no AVX2 to compare with the model");
        }
        // Only the two multiplying instructions need more than AVX2, and these operations do not use them.
        let (real, model): (AvxIfma, _) = (Avx2(()), Model::<true, 4>);
        compare::simd(real).assert_equal(&compare::simd(model));
        compare::radix(real).assert_equal(&compare::radix(model));
        compare::min(real).assert_equal(&compare::min(model));
        let Some(real) = AvxIfma::check_ifma() else {
            return report_skip("this CPU has no AVX-IFMA to compare with the model");
        };
        compare::wide(real).assert_equal(&compare::wide(model));
    }

    #[test]
    fn each_ifma_operation_matches_the_model() {
        let Some(real) = Avx512::<true>::check() else {
            return report_skip("this CPU has no AVX-512 IFMA to compare with the model");
        };
        compare::simd(real).assert_equal(&compare::simd(Model::<true>));
        compare::wide(real).assert_equal(&compare::wide(Model::<true>));
        compare::min(real).assert_equal(&compare::min(Model::<true>));
        compare::radix(real).assert_equal(&compare::radix(Model::<true>));
    }
}
