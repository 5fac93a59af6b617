//! Measured by `cargo tune` on AMD EPYC, family 26.

tuning! {
    thresholds {
        vector: region(7, 1), from(8);
        vector_equal: 8, 8;
        vector_band: 17, 65;
        vector_karatsuba: 101, 139;
        unrolled_karatsuba: 17, 30;
        karatsuba: 28, 34;
        toom3: 1199, 1864;
        fft: region(234, 57), from(246);
        ntt: 71970, 173216;
    }
    vector_term: 12,
    chains: Chains { weights: [8, 190], lanes: [12, 14, 27, 31, 25, 19, 15, 12, 13] },
    fft_costs: FftCosts { ends: 137, odd_pass: [3, 1, 1], complex_odd_pass: [3, 4, 4],
        level: 0, lone_level: 9, uncached: [12, 92], setup: 14157 },
    ntt_costs: NttCosts { ends: 0, remainder: 9, truncation: 2,
        level: 8, uncached: 0, uncached_remainder: 6 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 5, uncached_tile: 70, packing_limb: 320, convolution: 16 },
    jobs: Jobs { halves: 36, blocks: 57, cyclic: 420, newton: 17, root: 65, prepared: 150,
        print: 37, parse: 50, folding: 7, division: 129 },
}
