//! Measured by `cargo tune` on AMD EPYC, family 25.

tuning! {
    thresholds {
        vector: region(16, 7), from(30);
        vector_equal: 18, 30;
        vector_band: 38, 107;
        vector_karatsuba: 86, 180;
        unrolled_karatsuba: 17, 30;
        karatsuba: 26, 30;
        toom3: 517, 543;
        fft: region(86, 33), from(107);
        ntt: 377509, 323579;
    }
    vector_term: 29,
    chains: Chains { weights: [17, 125], lanes: [3, 3, 6, 7, 10, 11, 11, 11, 8] },
    fft_costs: FftCosts { ends: 72, odd_pass: [10, 13, 22], complex_odd_pass: [5, 8, 27],
        level: 7, lone_level: 8, uncached: [6, 40], setup: 11596 },
    ntt_costs: NttCosts { ends: 0, remainder: 10, truncation: 9,
        level: 15, uncached: 12, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 64, svoboda: 72, svoboda_end: 200, blocks: 190,
        cyclic: 150, newton: 17, root: 117, prepared: 150, print: 540, parse: 30,
        folding: 7, halves: 100, division: 129,
        lehmer: 28, doubles: 50, half_gcd: 150, gcd: 675 },
}
