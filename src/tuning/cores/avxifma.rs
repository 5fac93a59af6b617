//! Measured by `cargo tune` on the stand-in, on AMD EPYC, family 26. No CPU with AVX-IFMA has been timed.

tuning! {
    thresholds {
        vector: region(11, 3), from(19);
        vector_equal: 11, 19;
        vector_band: 31, 65;
        vector_karatsuba: 73, 101;
        unrolled_karatsuba: 17, 29;
        karatsuba: 28, 29;
        toom3: 468, 697;
        fft: region(139, 45), from(211);
        ntt: 94275, 500000;
    }
    vector_term: 21,
    chains: Chains { weights: [11, 162], lanes: [7, 8, 13, 18, 19, 15, 13, 13, 12], paired: 31 },
    fft_costs: FftCosts { ends: 108, odd_pass: [4, 9, 15], complex_odd_pass: [5, 7, 10],
        level: 4, lone_level: 8, uncached: [6, 76], setup: 8188 },
    ntt_costs: NttCosts { ends: 0, remainder: 5, truncation: 7,
        level: 13, uncached: 14, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, svoboda: 26, svoboda_quotient: 44, svoboda_end: 200,
        blocks: 342, cyclic: 150, newton: 17, root: 35, prepared: 150, print: 1120, parse: 30,
        vector_print: 8, vector_parse: 8, folding: 7, halves: 100, division: 129,
        lehmer: 78, doubles: 50, half_gcd: 150, gcd: 500 },
}
