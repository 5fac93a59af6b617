//! For `portable` with the scalar FFT. Measured on an AMD EPYC (Zen 3).
//! Its costs, `choices` and `jobs` were measured by `cargo tune` on an AMD EPYC (Zen 5).

tuning! {
    thresholds {
        unrolled_karatsuba: 16, 28;
        karatsuba: 22, 17;
        toom3: 100, 131;
        fft: region(473, 90), from(497);
        ntt: 400_000, 270_000;
    }
    fft_costs: FftCosts { ends: 74, odd_pass: [11, 15, 22], complex_odd_pass: [6, 6, 3],
        level: 9, lone_level: 2, uncached: [7, 7], setup: 1935 },
    ntt_costs: NttCosts { ends: 13, remainder: 11, truncation: 13,
        level: 19, uncached: 0, uncached_remainder: 0 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 16, uncached_tile: 38, packing_limb: 320, convolution: 16 },
    jobs: Jobs { recursion: 36, blocks: 957, cyclic: 202, newton: 17, root: 65, prepared: 150,
        print: 400, parse: 30, folding: 7, division: 129, ..Tuning::PLAIN.jobs },
}
