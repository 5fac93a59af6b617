//! Measured by `cargo tune` on the stand-in, on AMD EPYC, family 26. No CPU with AVX-IFMA has been timed.

tuning! {
    thresholds {
        vector: region(11, 3), from(19);
        vector_equal: 11, 19;
        vector_band: 32, 58;
        vector_karatsuba: 65, 96;
        unrolled_karatsuba: 17, 29;
        karatsuba: 28, 29;
        toom3: 492, 769;
        fft: region(119, 45), from(211);
        ntt: 277353, 500000;
    }
    vector_term: 21,
    chains: Chains { weights: [12, 154], lanes: [7, 8, 13, 17, 19, 15, 13, 13, 11], paired: 31 },
    fft_costs: FftCosts { ends: 98, odd_pass: [5, 10, 20], complex_odd_pass: [6, 8, 10],
        level: 6, lone_level: 7, uncached: [3, 52], setup: 7669 },
    ntt_costs: NttCosts { ends: 18, remainder: 5, truncation: 8,
        level: 12, uncached: 11, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 5, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, svoboda: 22, svoboda_quotient: 358, svoboda_end: 200,
        blocks: 532, cyclic: 150, newton: 17, root: 35, prepared: 150, print: 1120, parse: 30,
        vector_print: 8, vector_parse: 8, folding: 7, halves: 100, division: 129,
        lehmer: 78, doubles: 50, half_gcd: 150, gcd: 500 },
}
