//! Measured by `cargo tune` on AMD EPYC, family 26.

tuning! {
    thresholds {
        vector: region(9, 1), from(10);
        vector_equal: 9, 10;
        vector_band: 9, 139;
        vector_karatsuba: 101, 139;
        unrolled_karatsuba: 17, 30;
        karatsuba: 26, 30;
        toom3: 1199, 2056;
        fft: region(190, 68), from(333);
        ntt: 68773, 112029;
    }
    vector_term: 12,
    chains: Chains { weights: [8, 190], lanes: [12, 14, 25, 30, 25, 17, 13, 11, 10] },
    fft_costs: FftCosts { ends: 130, odd_pass: [2, 0, 3], complex_odd_pass: [3, 4, 6],
        level: 0, lone_level: 10, uncached: [11, 68], setup: 18438 },
    ntt_costs: NttCosts { ends: 0, remainder: 7, truncation: 10,
        level: 10, uncached_level: 22 },
}
