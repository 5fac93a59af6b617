/* The peers' timing loops are in C, since FLINT's entry points are inline functions. Each peer gets
   its most specific entry point. The empty asm hides every argument from the compiler each time
   round, as the Rust loops do. */

#include <stdint.h>
#include <gmp.h>
#include <flint/flint.h>
#include <flint/mpn_extras.h>

#define HIDE() __asm__ volatile("" : "+r"(out), "+r"(a), "+r"(b), "+r"(m), "+r"(n) : : "memory")

#define REPEAT(call)                     \
    for (size_t i = 0; i < count; i++) { \
        HIDE();                          \
        call;                            \
    }

#define PEER(name, prefix)                                                                       \
    void repeat_##name(mp_ptr out, mp_srcptr a, size_t m, mp_srcptr b, size_t n, size_t count) { \
        if (a == b) {                                                                            \
            REPEAT(prefix##_sqr(out, a, m))                                                      \
        } else if (m == n) {                                                                     \
            REPEAT(prefix##_mul_n(out, a, b, m))                                                 \
        } else {                                                                                 \
            REPEAT(prefix##_mul(out, a, m, b, n))                                                \
        }                                                                                        \
    }                                                                                            \
    void mixed_##name(mp_ptr out, mp_srcptr a, mp_srcptr b, const uint32_t (*shapes)[2],         \
                      size_t count) {                                                            \
        for (size_t i = 0; i < count; i++) {                                                     \
            size_t m = shapes[i][0], n = shapes[i][1];                                           \
            HIDE();                                                                              \
            prefix##_mul(out, a, m, b, n);                                                       \
        }                                                                                        \
    }

PEER(gmp, mpn)
PEER(flint, flint_mpn)

/* Partial products of n limbs by n. GMP's header leaves these two out. */
void __gmpn_mullo_n(mp_ptr, mp_srcptr, mp_srcptr, mp_size_t);
void __gmpn_mulmod_bnm1(mp_ptr, mp_size_t, mp_srcptr, mp_size_t, mp_srcptr, mp_size_t, mp_ptr);

#define PART(name, call)                                                                  \
    void name(mp_ptr out, size_t m, mp_srcptr a, mp_srcptr b, size_t n, size_t count) { \
        REPEAT(call)                                                                      \
    }

PART(low_gmp, __gmpn_mullo_n(out, a, b, n))
PART(low_flint, flint_mpn_mullow_n(out, a, b, n))
PART(high_flint, flint_mpn_mulhigh_n(out, a, b, n))
PART(cyclic_gmp, __gmpn_mulmod_bnm1(out, m, a, n, b, n, out + m))
