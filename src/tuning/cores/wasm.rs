//! Measured under Node 20 on an AMD EPYC (Zen 3), and the NTT starts where the FFT runs out of memory.
//! Its costs, `choices` and `jobs` were measured by `cargo tune` on an AMD EPYC (Zen 5).

tuning! {
    thresholds {
        unrolled_karatsuba: 17, NEVER;
        karatsuba: 17, 34;
        toom3: 68, 106;
        fft: region(34, 10), from(38);
        ntt: 400_000, 400_000;
    }
    fft_costs: FftCosts { ends: 71, odd_pass: [17, 20, 33], complex_odd_pass: [5, 7, 8],
        level: 8, lone_level: 5, uncached: [7, 25], setup: 4153 },
    ntt_costs: NttCosts { ends: 126, remainder: 30, truncation: 23,
        level: 33, uncached: 0, uncached_remainder: 8 },
    choices: Choices { section: 2500, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 16, uncached_tile: 38, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 12, blocks: 104, cyclic: 150, newton: 17, root: 22, prepared: 150,
        print: 400, parse: 30, folding: 3, division: 129, ..Tuning::PLAIN.jobs },
}
