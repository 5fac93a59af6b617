//! For `portable` on x86-64, whose FFT has two lanes.
//! Measured by `cargo tune` on an AMD EPYC (Zen 5), and where Karatsuba and Toom-3 start on a Zen 3.

tuning! {
    thresholds {
        unrolled_karatsuba: 16, 28;
        karatsuba: 22, 17;
        toom3: 100, 131;
        fft: region(125, 33), from(113);
        ntt: 400_000, 500_000;
    }
    fft_costs: FftCosts { ends: 93, odd_pass: [8, 13, 22], complex_odd_pass: [7, 6, 10],
        level: 7, lone_level: 6, uncached: [6, 31], setup: 3457 },
    ntt_costs: NttCosts { ends: 0, remainder: 16, truncation: 21,
        level: 32, uncached: 0, uncached_remainder: 9 },
    choices: Choices { section: 2100, prepared: 720, low_product: 38, band: 3840, split: 12800,
        split_limb: 96, leaves: 5, uncached_tile: 24, packing_limb: 320, convolution: 12 },
    jobs: Jobs { recursion: 36, blocks: 342, cyclic: 150, newton: 17, root: 65, prepared: 150,
        print: 400, parse: 30, folding: 7, division: 129, ..Tuning::PLAIN.jobs },
}
