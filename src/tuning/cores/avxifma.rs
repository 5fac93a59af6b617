//! Estimated, and not measured on any CPU or on the stand-in. Two multipliers of four lanes have the rate of Zen 4's
//! one of eight, so these are that core's numbers, moved up for the slower conversions and the narrower FFT.

tuning! {
    thresholds {
        vector: region(11, 3), from(15);
        vector_equal: 11, 15;
        vector_band: 40, 60;
        vector_karatsuba: 72, 104;
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 600, 800;
        fft: region(240, 62), from(320);
        ntt: 75_000, 75_000;
    }
    vector_term: 18,
    chains: Chains { weights: [11, 190], lanes: [0, 0, 13, 17, 17, 14, 12, 11, 0], paired: 24 },
    jobs: Jobs { svoboda: 44, svoboda_quotient: 70, svoboda_end: 260,
        blocks: 80, halves: 36, ..Tuning::PLAIN.jobs },
}
