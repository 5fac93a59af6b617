//! Modelled with `llvm-mca` for Intel Skylake, with the FFT taken as 1.3 times as fast as in
//! four lanes. 512-bit instructions lower the clock, so `vector` starts only where it gains a
//! fifth.
//! Its `chains` were measured in eight lanes on a Zen 5, whose scalar code is faster. Its `jobs` and
//! `paired` are estimates.

tuning! {
    thresholds {
        vector: region(20, 6), from(29);
        vector_equal: 20, 29;
        vector_band: 22, 30;
        vector_karatsuba: 76, 112;
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 600, 800;
        fft: region(88, 42), from(120);
        ntt: 300_000, 300_000;
    }
    vector_term: 21,
    chains: Chains { weights: [18, 128], lanes: [0, 0, 0, 11, 13, 13, 13, 13, 0], paired: 9 },
    jobs: Jobs { svoboda: 56, halves: 48, ..Tuning::PLAIN.jobs },
}
