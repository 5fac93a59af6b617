/* GMP's contracts for the functions that the shim takes. It passes with and without the shim.
   usage: contracts [short-of-memory | long-rings | low-half] */

#include "../../tests/c/check.h"
#include <gmp.h>
#include <string.h>

/* GMP's header leaves these out. */
void __gmpn_mullo_n(mp_ptr, mp_srcptr, mp_srcptr, mp_size_t);
void __gmpn_mulmod_bnm1(mp_ptr, mp_size_t, mp_srcptr, mp_size_t, mp_srcptr, mp_size_t, mp_ptr);
void __gmpn_sqrmod_bnm1(mp_ptr, mp_size_t, mp_srcptr, mp_size_t, mp_ptr);
mp_size_t __gmpn_mulmod_bnm1_next_size(mp_size_t), __gmpn_sqrmod_bnm1_next_size(mp_size_t);

/* `room` has 6 * len + 5 limbs. Folding a product gives all ones, not zero, as the contract does. */
static void check_wrapped(size_t len, const uint64_t *a, size_t m, const uint64_t *b, size_t n, uint64_t *room) {
    uint64_t *whole = room, *out = room + 2 * len, *scratch = out + len + 1;
    size_t written = m + n < len ? m + n : len;
    out[written] = 7;
    if (a == b) __gmpn_sqrmod_bnm1(out, len, a, m, scratch);
    else __gmpn_mulmod_bnm1(out, len, a, m, b, n, scratch);
    mpn_mul(whole, a, m, b, n);
    if (m + n > len) mpn_add_1(whole, whole, len, mpn_add(whole, whole, len, whole + len, m + n - len));
    CHECK(out[written] == 7 && mpn_cmp(out, whole, written) == 0);
}

static void internal_products(size_t n) {
    size_t len = __gmpn_mulmod_bnm1_next_size(n), square_len = __gmpn_sqrmod_bnm1_next_size(n);
    CHECK(n <= len && 2 * len <= 3 * n && n <= square_len && 2 * square_len <= 3 * n);
    uint64_t *a = random_limbs(len), *b = random_limbs(len), *room = random_limbs(9 * n + 5);
    __gmpn_mullo_n(room, a, b, n);
    mpn_mul_n(room + n, a, b, n);
    CHECK(mpn_cmp(room, room + n, n) == 0);

    check_wrapped(len, a, n, b, n, room);
    check_wrapped(len, a, len / 2 + 1, b, len / 4 + 1, room);
    check_wrapped(square_len, a, n, a, n, room);
    memset(a, 0xff, len * sizeof *a);
    check_wrapped(len, a, len, b, n, room);
    memset(b, 0, len * sizeof *b);
    check_wrapped(len, a, len, b, n, room);
    free(a), free(b), free(room);
}

/* In any other ring, GMP's own mulmod_bnm1 would hand a long product back to mpn_mul unchanged. */
static void long_rings_suit_the_fft(void) {
    size_t last = 0;
    for (size_t n = 20001; n < (size_t)1 << 36; n += n / 16 * 2) {
        size_t len = __gmpn_mulmod_bnm1_next_size(n);
        CHECK(len >= n && len >= last && len % 32 == 0 && __gmpn_sqrmod_bnm1_next_size(n) % 32 == 0);
        last = len;
    }
}

static void division(size_t n) {
    uint64_t *a = random_limbs(2 * n), *d = random_limbs(n), *q = random_limbs(n + 1), *r = random_limbs(n);
    mpn_tdiv_qr(q, r, 0, a, 2 * n, d, n);
    CHECK(mpn_cmp(r, d, n) < 0);
    CHECK((residue(q, n + 1) * residue(d, n) + residue(r, n)) % PRIME == residue(a, 2 * n));
    mpn_tdiv_qr(q, a, 0, a, 2 * n, d, n);
    CHECK(mpn_cmp(a, r, n) == 0);
    free(a), free(d), free(q), free(r);
}

/* `room` has 4 * n limbs. */
static void root_and_text(const uint64_t *a, size_t n, int base, uint64_t *room, unsigned char *text) {
    size_t half = (n + 1) / 2;
    uint64_t *root = room, *rest = room + n, *again = room + 2 * n;
    mpn_copyi(rest, a, n);
    size_t len = mpn_sqrtrem(root, rest, rest, n);
    CHECK((len == 0 || rest[len - 1] != 0) && (len <= half || (len == half + 1 && rest[half] == 1)));
    CHECK((residue(root, half) * residue(root, half) + residue(rest, len)) % PRIME == residue(a, n));
    CHECK(!mpn_sqrtrem(again, NULL, a, n) == !len && mpn_cmp(again, root, half) == 0);

    mpn_copyi(rest, a, n);
    size_t count = mpn_get_str(text, base, rest, n);
    __uint128_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        CHECK(text[i] < base);
        sum = (sum * base + text[i]) % PRIME;
    }
    CHECK(sum == residue(a, n) && text[0] != 0);
    CHECK((size_t)mpn_set_str(again, text, count, base) == n && mpn_cmp(again, a, n) == 0);
}

static void other_jobs(size_t n) {
    static const int bases[] = {10, 3, 36, 16, 62};
    uint64_t *a = random_limbs(n), *room = random_limbs(4 * n);
    unsigned char *text = malloc(64 * n + 1);
    root_and_text(a, n, bases[n % 5], room, text);
    mpn_sqr(room, a, (n + 1) / 2);
    mpn_copyi(a, room, n);
    root_and_text(a, n, 10, room, text);
    free(a), free(room), free(text);
}

/* The `sec` function stays GMP's, and takes only the odd part of the modulus. */
static void modular_power(size_t n) {
    uint64_t *limbs = random_limbs(2 * n + 5);
    mpz_t base, exponent, odd, modulus, power, expected;
    limbs[0] |= 1;
    mpz_roinit_n(odd, limbs, n), mpz_roinit_n(base, limbs + 1, 2 * n), mpz_roinit_n(exponent, limbs + 2, 4);
    mpz_inits(modulus, power, expected, NULL);
    mpz_powm_sec(expected, base, exponent, odd);
    for (int twos = 0; twos < 100; twos += 70) {
        mpz_mul_2exp(modulus, odd, twos);
        mpz_powm(power, base, exponent, modulus);
        CHECK(mpz_cmp(power, modulus) < 0 && mpz_congruent_p(power, expected, odd));
    }
    mpz_powm(power, odd, exponent, odd);
    CHECK(mpz_sgn(power) == 0);
    mpz_clears(modulus, power, expected, NULL), free(limbs);
}

/* The identities prove the gcd, and the manual's bounds leave only one pair of cofactors. */
static void check_gcd(const mpz_t a, const mpz_t b) {
    mpz_t g, s, t, sum;
    mpz_inits(g, s, t, sum, NULL);
    mpz_gcdext(g, s, t, a, b), mpz_gcd(sum, a, b);
    CHECK(mpz_cmp(sum, g) == 0 && mpz_divisible_p(a, g) && mpz_divisible_p(b, g));
    mpz_mul(sum, a, s), mpz_addmul(sum, b, t);
    CHECK(mpz_cmp(sum, g) == 0 && (mpz_sgn(s) == 0) == (mpz_divisible_p(a, b) != 0));
    mpz_mul(sum, s, g), mpz_mul_2exp(sum, sum, 1);
    CHECK(mpz_cmpabs(sum, b) < 0 || mpz_cmp_ui(s, 1) == 0);
    mpz_clears(g, s, t, sum, NULL);
}

static void gcds(size_t n) {
    uint64_t *limbs = random_limbs(3 * n);
    mpz_t x, y, factor, a, b;
    mpz_inits(a, b, NULL);
    mpz_roinit_n(x, limbs, 2 * n), mpz_roinit_n(y, limbs + 2 * n, n), mpz_roinit_n(factor, limbs + n, n / 2 + 1);
    check_gcd(x, y), check_gcd(y, x), check_gcd(y, y);
    mpz_mul(a, y, factor), check_gcd(a, y);
    mpz_mul(b, x, factor), check_gcd(a, b);
    mpz_mul_ui(a, y, 7), mpz_mul_ui(b, y, 2), check_gcd(a, b), check_gcd(b, a);
    mpz_clears(a, b, NULL), free(limbs);
}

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
static char arena[1 << 30];
static size_t used;

static void *take(size_t size) {
    used += (size + 15) / 16 * 16;
    CHECK(used <= sizeof arena);
    return arena + sizeof arena - used;
}

static void *move(void *block, size_t old, size_t size) { return memcpy(take(size), block, old < size ? old : size); }

static void keep(void *block, size_t size) { (void)block, (void)size; }

static void short_of_memory(void) {
    size_t n = 200000;
    uint64_t *a = random_limbs(n), *b = random_limbs(n), *out = random_limbs(9 * n + 5);
    unsigned char *text = malloc(20 * n);
    mp_set_memory_functions(take, move, keep);
    cap_memory(1 << 20);
    CHECK(mpn_mul(out, a, n, b, n - 1) == out[2 * n - 2] && is_product(out, a, n, b, n - 1));
    mpn_mul_n(out, a, b, n);
    CHECK(is_product(out, a, n, b, n));
    mpn_sqr(out, a, n);
    CHECK(is_product(out, a, n, a, n));
    __gmpn_mullo_n(out + 2 * n, a, a, n);
    CHECK(mpn_cmp(out, out + 2 * n, n) == 0);
    check_wrapped(__gmpn_mulmod_bnm1_next_size(n), a, n, b, n, out);
    check_wrapped(__gmpn_sqrmod_bnm1_next_size(n), a, n, a, n, out);
    used = 0;
    root_and_text(a, n, 10, out, text);
    mpz_t x, y;
    used = 0;
    check_gcd(mpz_roinit_n(x, a, n / 2), mpz_roinit_n(y, b, n / 2));
}

int main(int count, char **arguments) {
    const char *name = count > 1 ? arguments[1] : "";
    uint64_t three = 3, nine;
    if (!strcmp(name, "short-of-memory")) return short_of_memory(), 0;
    if (!strcmp(name, "long-rings")) return long_rings_suit_the_fft(), products(1, 1), 0;
    if (!strcmp(name, "low-half")) return __gmpn_mullo_n(&nine, &three, &three, 1), nine != 9;
    CHECK(count == 1);
    for (int mode = 0; mode < 4; mode++) {
        CHECK(fesetround(ROUNDING_MODES[mode]) == 0);
        int rounding = observed_rounding();
        for (size_t m = 30000; m > 0; m = m * 2 / 3) {
            for (size_t n = m; n > 0; n /= 3) products(m, n);
            internal_products(m);
            division(m);
            other_jobs(m);
            if (m < 5000) gcds(m);
            if (m < 300) modular_power(m);
        }
        CHECK(observed_rounding() == rounding);
    }
    return 0;
}
