/* GMP's contracts for the three functions. It passes with and without the shim.
   With an argument, it makes a product in too little memory for limbmul instead. */

#include "../../tests/c/check.h"
#include <gmp.h>

static void products(size_t m, size_t n) {
    uint64_t *a = random_limbs(m), *b = random_limbs(n), *out = random_limbs(m + n);
    CHECK(mpn_mul(out, a, m, b, n) == out[m + n - 1] && is_product(out, a, m, b, n));
    mpn_mul_n(out, a, b, n);
    CHECK(is_product(out, a, n, b, n));
    mpn_sqr(out, b, n);
    CHECK(is_product(out, b, n, b, n));

    /* `mpz_mul` takes its length from the top limb, which is zero here. */
    mpz_t x, y, z;
    a[m - 1] = b[n - 1] = 1;
    mpz_init(z);
    mpz_mul(z, mpz_roinit_n(x, a, m), mpz_roinit_n(y, b, n));
    CHECK(mpz_size(z) == m + n - 1);
    mpz_divexact(z, z, y);
    CHECK(mpz_cmp(z, x) == 0);
    mpz_clear(z), free(a), free(b), free(out);
}

/* GMP's own memory comes from here, and so is not capped. */
static char arena[256 << 20];
static size_t used;

static void *take(size_t size) {
    used += (size + 15) / 16 * 16;
    CHECK(used <= sizeof arena);
    return arena + sizeof arena - used;
}

static void keep(void *block, size_t size) { (void)block, (void)size; }

static void short_of_memory(void) {
    size_t n = 200000;
    uint64_t *a = random_limbs(n), *b = random_limbs(n), *out = random_limbs(2 * n);
    mp_set_memory_functions(take, NULL, keep);
    cap_memory(1 << 20);
    CHECK(mpn_mul(out, a, n, b, n - 1) == out[2 * n - 2] && is_product(out, a, n, b, n - 1));
    mpn_mul_n(out, a, b, n);
    CHECK(is_product(out, a, n, b, n));
    mpn_sqr(out, a, n);
    CHECK(is_product(out, a, n, a, n));
}

int main(int count, char **arguments) {
    (void)arguments;
    if (count > 1) return short_of_memory(), 0;
    for (int mode = 0; mode < 4; mode++) {
        CHECK(fesetround(ROUNDING_MODES[mode]) == 0);
        int rounding = observed_rounding();
        for (size_t m = 30000; m > 0; m = m * 2 / 3)
            for (size_t n = m; n > 0; n /= 3) products(m, n);
        CHECK(observed_rounding() == rounding);
    }
    return 0;
}
