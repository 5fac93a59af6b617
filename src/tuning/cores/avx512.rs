//! Modelled with `llvm-mca` for AMD Zen 4. Measured on an AMD EPYC (Zen 4): where `fft` and `ntt` start for equal lengths.
//! Its `chains` were measured on a Zen 5, except `paired`. That, `vector_karatsuba` and the `jobs` are estimates, from what
//! a Zen 5 measured in eight lanes and in four.

tuning! {
    thresholds {
        vector: region(9, 1), from(11);
        vector_equal: 9, 11;
        vector_band: 40, 60;
        vector_karatsuba: 53, 66;
        unrolled_karatsuba: 17, 29;
        karatsuba: 24, 29;
        toom3: 600, 800;
        fft: region(225, 58), from(310);
        ntt: 75_000, 75_000;
    }
    vector_term: 17,
    chains: Chains { weights: [9, 190], lanes: [10, 15, 30, 30, 30, 20, 17, 13, 13], paired: 16 },
    jobs: Jobs { svoboda: 26, svoboda_quotient: 44, svoboda_end: 200, blocks: 532, print: 1120,
        vector_print: 8, vector_parse: 8, lehmer: 78, doubles: 50, ..Tuning::PLAIN.jobs },
}
