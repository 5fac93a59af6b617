//! Modelled with `llvm-mca` for four lanes on AMD Zen 4, which is the stand-in, and checked against its model of Arrow
//! Lake. Nothing here has been measured on any CPU. The gains of the lanes, `vector_band`, `ntt` and `blocks` are
//! estimates, from the numbers for Zen 4's eight lanes.

tuning! {
    thresholds {
        vector: region(13, 3), from(28);
        vector_equal: 16, 28;
        vector_band: 40, 60;
        vector_karatsuba: 64, 96;
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 600, 800;
        fft: region(165, 50), from(235);
        ntt: 75_000, 75_000;
    }
    vector_term: 18,
    chains: Chains { weights: [12, 190], lanes: [0, 0, 13, 17, 17, 14, 12, 11, 0], paired: 36 },
    jobs: Jobs { svoboda: 32, svoboda_quotient: 40, svoboda_end: 230,
        blocks: 80, halves: 44, ..Tuning::PLAIN.jobs },
}
