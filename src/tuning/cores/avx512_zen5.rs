//! Measured by `cargo tune` on AMD EPYC, family 26.
//! The thresholds of Svoboda's method, `paired`, `halves` and `parse` are estimated from counts of instructions.
//! `print` is a guess.

tuning! {
    thresholds {
        vector: region(8, 1), from(9);
        vector_equal: 8, 9;
        vector_band: 11, 107;
        vector_karatsuba: 101, 139;
        unrolled_karatsuba: 17, 30;
        karatsuba: 28, 30;
        toom3: 1259, 2056;
        fft: region(234, 64), from(259);
        ntt: 68542, 221075;
    }
    vector_term: 11,
    chains: Chains { weights: [8, 190], lanes: [12, 14, 27, 32, 25, 17, 13, 11, 10], paired: 24 },
    fft_costs: FftCosts { ends: 136, odd_pass: [2, 0, 0], complex_odd_pass: [5, 5, 5],
        level: 1, lone_level: 7, uncached: [10, 85], setup: 14147 },
    ntt_costs: NttCosts { ends: 0, remainder: 5, truncation: 5,
        level: 9, uncached: 7, uncached_remainder: 3 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 8, uncached_tile: 52, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, svoboda: 24, svoboda_quotient: 26, svoboda_end: 300, blocks: 66, cyclic: 150, newton: 17,
        root: 65, prepared: 150, print: 400, parse: 36, folding: 7, halves: 22, division: 129, ..Tuning::PLAIN.jobs },
}
