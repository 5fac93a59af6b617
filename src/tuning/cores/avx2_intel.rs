//! Modelled with `llvm-mca` for Intel Skylake, where four lanes of doubles never beat `mulx`.

tuning! {
    thresholds {
        unrolled_karatsuba: 17, 29;
        karatsuba: 26, 29;
        toom3: 230, 230;
        fft: region(88, 30), from(100);
        ntt: 350_000, 500_000;
    }
    jobs: Jobs { recursion: 64, svoboda: NEVER, root: 117, ..Tuning::PLAIN.jobs },
}
