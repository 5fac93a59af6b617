//! For assembly kernels in a build without optimization, where everything else is slow.
//! Measured on an AMD EPYC (Zen 3).

tuning! {
    thresholds {
        karatsuba: 128, 256;
        toom3: 3000, 3000;
        fft: from(8_000_000), from(8_000_000);
        ntt: 8_000_000, 8_000_000;
    }
    jobs: Jobs { svoboda: NEVER, ..Tuning::PLAIN.jobs },
}
