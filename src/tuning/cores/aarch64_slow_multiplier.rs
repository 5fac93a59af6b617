//! Modelled with `llvm-mca` for Neoverse N1.

tuning! {
    thresholds {
        unrolled_karatsuba: 17, 18;
        karatsuba: 16, 24;
        toom3: 100, 150;
        fft: region(105, 37), from(170);
        ntt: 300_000, 300_000;
    }
}
