//! Measured by `cargo tune` on an AMD EPYC (Zen 5), and where Karatsuba and Toom-3 start on a Zen 3.

tuning! {
    thresholds {
        unrolled_karatsuba: 17, 29;
        karatsuba: 25, 29;
        toom3: 131, 145;
        fft: region(171, 48), from(272);
        ntt: 400_000, 500_000;
    }
    fft_costs: FftCosts { ends: 86, odd_pass: [8, 15, 24], complex_odd_pass: [7, 6, 10],
        level: 7, lone_level: 7, uncached: [8, 43], setup: 4251 },
    ntt_costs: NttCosts { ends: 0, remainder: 10, truncation: 17,
        level: 35, uncached: 0, uncached_remainder: 25 },
    choices: Choices { section: 2100, prepared: 720, low_product: 64, band: 3840, split: 12800,
        split_limb: 96, leaves: 16, uncached_tile: 38, packing_limb: 432, convolution: 12 },
    jobs: Jobs { recursion: 64, blocks: 532, cyclic: 150, newton: 17, root: 117, prepared: 150,
        print: 400, parse: 30, folding: 7, division: 129, ..Tuning::PLAIN.jobs },
}
