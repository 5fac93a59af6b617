//! Measured on an AMD EPYC (Zen 3). The NTT starts where the FFT runs out of memory.
//! Its costs, `choices` and `jobs` were measured by `cargo tune` on an AMD EPYC (Zen 5).

tuning! {
    thresholds {
        unrolled_karatsuba: 17, NEVER;
        karatsuba: 17, 34;
        toom3: 60, 131;
        fft: region(28, 6), from(34);
        ntt: 400_000, 400_000;
    }
    fft_costs: FftCosts { ends: 68, odd_pass: [12, 15, 23], complex_odd_pass: [3, 11, 5],
        level: 9, lone_level: 2, uncached: [7, 34], setup: 3936 },
    ntt_costs: NttCosts { ends: 186, remainder: 58, truncation: 0,
        level: 40, uncached: 25, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 4480,
        split_limb: 96, leaves: 16, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 12, blocks: 66, cyclic: 150, newton: 17, root: 22, prepared: 150,
        print: 400, parse: 30, folding: 3, division: 129, ..Tuning::PLAIN.jobs },
}
