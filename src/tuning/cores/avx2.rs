//! Measured by `cargo tune` on AMD EPYC, family 25.

tuning! {
    thresholds {
        vector: region(16, 7), from(30);
        vector_equal: 17, 30;
        vector_band: 18, 36;
        vector_karatsuba: 86, 107;
        unrolled_karatsuba: 17, 30;
        karatsuba: 26, 30;
        toom3: 282, 663;
        fft: region(86, 33), from(107);
        ntt: 377509, 500000;
    }
    vector_term: 18,
    chains: Chains { weights: [30, 46], lanes: [4, 3, 5, 6, 10, 13, 12, 11, 7] },
    fft_costs: FftCosts { ends: 69, odd_pass: [11, 14, 24], complex_odd_pass: [6, 8, 14],
        level: 8, lone_level: 8, uncached: [5, 20], setup: 12618 },
    ntt_costs: NttCosts { ends: 27, remainder: 9, truncation: 10,
        level: 13, uncached: 7, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 7040,
        split_limb: 96, leaves: 16, uncached_tile: 24, packing_limb: 320, convolution: 16 },
    jobs: Jobs { recursion: 64, blocks: 190, cyclic: 150, newton: 17, root: 117, prepared: 150,
        print: 57, parse: 91, folding: 7, division: 129,
        lehmer: 28, doubles: 40, half_gcd: 150, gcd: 500 },
}
