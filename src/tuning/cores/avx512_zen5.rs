//! Measured by `cargo tune` on AMD EPYC, family 26.

tuning! {
    thresholds {
        vector: region(7, 1), from(8);
        vector_equal: 8, 8;
        vector_band: 27, 30;
        vector_karatsuba: 53, 66;
        unrolled_karatsuba: 17, 29;
        karatsuba: 28, 29;
        toom3: 1322, 2056;
        fft: region(222, 64), from(259);
        ntt: 43616, 174659;
    }
    vector_term: 11,
    chains: Chains { weights: [8, 190], lanes: [12, 15, 28, 40, 29, 17, 15, 15, 14], paired: 18 },
    fft_costs: FftCosts { ends: 124, odd_pass: [5, 3, 3], complex_odd_pass: [4, 5, 6],
        level: 2, lone_level: 3, uncached: [9, 108], setup: 16523 },
    ntt_costs: NttCosts { ends: 0, remainder: 5, truncation: 5,
        level: 9, uncached: 8, uncached_remainder: 4 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 70, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, svoboda: 22, svoboda_quotient: 44, svoboda_end: 200,
        blocks: 700, cyclic: 150, newton: 17, root: 35, prepared: 150, print: 1512, parse: 30,
        vector_print: 8, vector_parse: 8, folding: 7, halves: 100, division: 129,
        lehmer: 78, doubles: 50, half_gcd: 202, gcd: 900 },
}
