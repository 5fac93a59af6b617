//! Modelled with `llvm-mca` for Neoverse V2.

tuning! {
    thresholds {
        unrolled_karatsuba: 17, 29;
        karatsuba: 24, 32;
        toom3: 350, 400;
        fft: region(150, 42), from(180);
        ntt: 300_000, 300_000;
    }
    jobs: Jobs { svoboda: NEVER, ..Tuning::PLAIN.jobs },
}
