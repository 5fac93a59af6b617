//! The back ends that use vector registers.

use super::avx2::Avx2;
use super::avx512::Avx512;
use super::{SCHOOLBOOK, scalar};
use crate::arch::portable::{self, Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Integers, Ntt};
use crate::kernel::scalar::Schoolbook;
use crate::types::Backend;

const fn with_avx2(schoolbook: Schoolbook) -> Kernels {
    // SAFETY: `kernels` checks the CPU before these leave.
    const TOKEN: Avx2 = unsafe { Avx2::new() };
    Kernels::new(scalar(schoolbook), &TOKEN, &Ntt::<Doubles<Avx2>>(TOKEN))
        .with_vector(&TOKEN)
        .with_modular(&TOKEN)
}

struct Avx2WithoutAdx;

impl Incomplete for Avx2WithoutAdx {
    fn with<V: Version>() -> &'static Kernels {
        const { &with_avx2(V::SCHOOLBOOK) }
    }
}

pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    static AVX2: Kernels = with_avx2(SCHOOLBOOK);
    // SAFETY: the CPU is checked below, before the kernels leave.
    const WIDE: Avx512<false> = unsafe { Avx512::new() };
    // SAFETY: as above.
    const IFMA: Avx512<true> = unsafe { Avx512::new() };
    static AVX512F: Kernels = Kernels::new(scalar(SCHOOLBOOK), &WIDE, &Ntt::<Doubles<_>>(WIDE))
        .with_vector(&WIDE)
        .with_modular(&WIDE);
    // The FFT has no use for IFMA, so one copy of it serves both.
    static AVX512: Kernels = Kernels::new(scalar(SCHOOLBOOK), &WIDE, &Ntt::<Integers<_>>(IFMA))
        .with_vector(&IFMA)
        .with_modular(&IFMA);

    let (adx, avx2) = (has!("bmi2", "adx"), has!("avx2", "fma", "bmi2"));
    let avx512 = adx && avx2 && has!("avx512f", "avx512bw", "f16c");
    match backend {
        Backend::Avx2 if avx2 => {
            Some(if adx { &AVX2 } else { portable::complete::<Avx2WithoutAdx>() })
        }
        Backend::Avx512F if avx512 && has!("avx512dq", "avx512vl") => Some(&AVX512F),
        Backend::Avx512 if avx512 && has!("avx512ifma", "avx512vbmi") => Some(&AVX512),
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
        if kernels(Backend::Avx512F).is_none() {
            return report_skip("this CPU has no AVX-512 to compare with the model");
        }
        // SAFETY: the CPU has just been checked.
        let real = unsafe { Avx512::<false>::new() };
        compare::simd(real).assert_equal(&compare::simd(Model::<false>));
        compare::radix(real).assert_equal(&compare::radix(Model::<false>));
    }

    #[test]
    fn each_ifma_operation_matches_the_model() {
        if kernels(Backend::Avx512).is_none() {
            return report_skip("this CPU has no AVX-512 IFMA to compare with the model");
        }
        // SAFETY: the CPU has just been checked.
        let real = unsafe { Avx512::<true>::new() };
        compare::simd(real).assert_equal(&compare::simd(Model::<true>));
        compare::wide(real).assert_equal(&compare::wide(Model::<true>));
        compare::radix(real).assert_equal(&compare::radix(Model::<true>));
    }
}
