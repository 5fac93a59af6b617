//! Measured under Node 20 on an AMD EPYC (Zen 3), and the NTT starts where the FFT runs out of memory.
//! Its costs, `choices` and `jobs` were measured by `cargo tune` on an AMD EPYC (Zen 5).

tuning! {
    thresholds {
        vector: region(5, 1), from(5);
        vector_equal: 6, 5;
        vector_band: 12, 30;
        vector_karatsuba: 65, 113;
        unrolled_karatsuba: 17, NEVER;
        karatsuba: 17, 34;
        toom3: 600, 600;
        fft: region(73, 25), from(73);
        ntt: 400_000, 400_000;
    }
    vector_term: 28,
    fft_costs: FftCosts { ends: 92, odd_pass: [12, 17, 27], complex_odd_pass: [5, 6, 11],
        level: 6, lone_level: 5, uncached: [8, 38], setup: 7530 },
    ntt_costs: NttCosts { ends: 267, remainder: 60, truncation: 47,
        level: 80, uncached: 6, uncached_remainder: 0 },
    choices: Choices { section: 2500, prepared: 540, low_product: 51, band: 1344, split: 7040,
        split_limb: 96, leaves: 12, uncached_tile: 38, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 12, blocks: 23, cyclic: 420, newton: 9, root: 35, prepared: 150,
        print: 400, parse: 30, folding: 5, division: 129, ..Tuning::PLAIN.jobs },
}
