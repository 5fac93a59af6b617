//! Modelled with `llvm-mca` for Neoverse N1.
//! Its `chains` were measured in four lanes on an AMD Zen 5, whose scalar code is faster. Its `jobs` are estimates.

tuning! {
    thresholds {
        vector: region(11, 4), from(18);
        vector_equal: 11, 18;
        vector_band: 16, 18;
        vector_karatsuba: 64, 96;
        unrolled_karatsuba: 17, 18;
        karatsuba: 16, 24;
        toom3: 200, 200;
        fft: region(68, 30), from(80);
        ntt: 300_000, 300_000;
    }
    vector_term: 23,
    chains: Chains { weights: [24, 128], lanes: [0, 0, 0, 0, 0, 11, 11, 11, 0], paired: 40 },
    jobs: Jobs { svoboda: 40, svoboda_end: 140, ..Tuning::PLAIN.jobs },
}
