/* The peers' timing loops are in C, since FLINT's entry points are inline functions. Each peer gets
   its most specific entry point. The empty asm hides the lengths from the compiler each time round,
   as the Rust loop does. */

#include <gmp.h>
#include <flint/flint.h>
#include <flint/mpn_extras.h>

#define REPEAT(call)                                        \
    for (size_t i = 0; i < count; i++) {                    \
        __asm__ volatile("" : "+r"(m), "+r"(n) : : "memory"); \
        call;                                               \
    }

#define PEER(name, prefix)                                                                   \
    void name(mp_ptr out, mp_srcptr a, size_t m, mp_srcptr b, size_t n, size_t count) {      \
        if (a == b) {                                                                        \
            REPEAT(prefix##_sqr(out, a, m))                                                  \
        } else if (m == n) {                                                                 \
            REPEAT(prefix##_mul_n(out, a, b, m))                                             \
        } else {                                                                             \
            REPEAT(prefix##_mul(out, a, m, b, n))                                            \
        }                                                                                    \
    }

PEER(repeat_gmp, mpn)
PEER(repeat_flint, flint_mpn)
