//! Measured by `cargo tune` on AMD EPYC, family 25.
//! `vector_print` and `vector_parse` are estimates, from this back end forced on a Zen 5.

tuning! {
    thresholds {
        vector: region(16, 7), from(29);
        vector_equal: 18, 29;
        vector_band: 38, 107;
        vector_karatsuba: 86, 180;
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 517, 543;
        fft: region(86, 33), from(107);
        ntt: 377509, 323579;
    }
    vector_term: 29,
    chains: Chains { weights: [17, 113], lanes: [6, 6, 12, 11, 14, 12, 12, 12, 10], paired: 10 },
    fft_costs: FftCosts { ends: 77, odd_pass: [10, 13, 22], complex_odd_pass: [6, 9, 14],
        level: 8, lone_level: 7, uncached: [5, 12], setup: 11976 },
    ntt_costs: NttCosts { ends: 34, remainder: 9, truncation: 11,
        level: 13, uncached: 5, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 100, svoboda: 74, svoboda_quotient: 200, svoboda_end: 200,
        blocks: 190, cyclic: 150, newton: 47, root: 35, prepared: 150, print: 540, parse: 30,
        vector_print: 16, vector_parse: 16, folding: 7, halves: 100, division: 129,
        lehmer: 50, doubles: 37, half_gcd: 202, gcd: 500 },
}
