//! Measured by `cargo tune` on AMD EPYC, family 26.
//! For squares, `vector` and `vector_karatsuba` were then set by `cargo peers times`.

tuning! {
    thresholds {
        vector: region(8, 1), from(9);
        vector_equal: 8, 9;
        vector_band: 15, 18;
        vector_karatsuba: 49, 66;
        unrolled_karatsuba: 17, 29;
        karatsuba: 28, 29;
        toom3: 1690, 2159;
        fft: region(222, 64), from(272);
        ntt: 69263, 174659;
    }
    vector_term: 11,
    chains: Chains { weights: [8, 190], lanes: [13, 15, 32, 39, 23, 16, 15, 15, 14], paired: 18 },
    fft_costs: FftCosts { ends: 113, odd_pass: [6, 7, 7], complex_odd_pass: [4, 5, 6],
        level: 4, lone_level: 5, uncached: [6, 69], setup: 19082 },
    ntt_costs: NttCosts { ends: 16, remainder: 5, truncation: 6,
        level: 8, uncached: 9, uncached_remainder: 4 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 70, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, svoboda: 22, svoboda_quotient: 44, svoboda_end: 200,
        blocks: 718, cyclic: 150, newton: 17, root: 35, prepared: 150, print: 1512, parse: 30,
        vector_print: 8, vector_parse: 8, folding: 7, halves: 100, division: 129,
        lehmer: 78, doubles: 50, half_gcd: 202, gcd: 900 },
}
