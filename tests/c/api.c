/* The C API's statuses, and its products under every floating-point state. */

#define _GNU_SOURCE
#include "check.h"
#include <limbmul.h>
#include <string.h>

/* This runs first, so the tables are built under a directed mode. */
static void rounding_modes(void) {
    const size_t lens[] = {1, 7, 40, 300, 5000, 70000, 600000};
    for (int mode = 0; mode < 4; mode++) {
        for (size_t i = 0; i < sizeof lens / sizeof *lens; i++) {
            size_t n = lens[i];
            uint64_t *a = random_limbs(n), *b = random_limbs(n), *out = random_limbs(2 * n);
            CHECK(fesetround(ROUNDING_MODES[mode]) == 0);
            int rounding = observed_rounding();
            /* Where the CPU can trap, an inexact operation under the caller's state would. */
            feclearexcept(FE_ALL_EXCEPT);
            feenableexcept(FE_ALL_EXCEPT);
            CHECK(limbmul_mul(out, a, n, b, n) == LIMBMUL_OK && is_product(out, a, n, b, n));
            CHECK(limbmul_sqr(out, a, n) == LIMBMUL_OK && is_product(out, a, n, a, n));
            CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
            fedisableexcept(FE_ALL_EXCEPT);
            CHECK(observed_rounding() == rounding);
            free(a), free(b), free(out);
        }
    }
}

static void statuses(void) {
    uint64_t x[8] = {1, 2, 3, 4, 5, 6, 7, 8}, before[8];
    memcpy(before, x, sizeof x);
    CHECK(limbmul_mul(NULL, x, 1, x, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_mul(x + 4, NULL, 1, x, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_mul(x + 4, x, 1, NULL, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_sqr(x + 4, NULL, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_sqr(x, x, 2) == LIMBMUL_OVERLAP);
    CHECK(limbmul_mul(x + 1, x, 2, x + 7, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_mul(x + 2, x, 2, x + 4, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_mul(x + 4, x, LIMBMUL_MAX_LIMBS, x, 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_mul(x + 4, x, SIZE_MAX, x, 2) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_sqr(x + 4, x, SIZE_MAX / 2 + 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_sqr(x + 4, (uint64_t *)((uintptr_t)x + 1), 1) == LIMBMUL_MISALIGNED);
    CHECK(limbmul_mul(NULL, NULL, 0, NULL, 0) == LIMBMUL_OK);
    CHECK(memcmp(before, x, sizeof x) == 0);

    /* Arrays may touch, and an empty operand is zero. */
    CHECK(limbmul_mul(x + 2, x, 2, x + 5, 1) == LIMBMUL_OK && x[2] == 6 && x[3] == 12 && x[4] == 0);
    CHECK(limbmul_mul(x + 2, NULL, 0, x, 2) == LIMBMUL_OK && x[2] == 0 && x[3] == 0);

    for (int status = LIMBMUL_OK; status <= LIMBMUL_EMPTY_RING; status++)
        for (int other = -1; other < status; other++)
            CHECK(strcmp(limbmul_strerror(status), limbmul_strerror(other)) != 0);
    const char *wanted = getenv("LIMBMUL_BACKEND");
    CHECK(!wanted || strcmp(limbmul_backend(), wanted) == 0);
}

static void partial_products(size_t n) {
    uint64_t *a = random_limbs(2 * n), *b = random_limbs(n), *whole = random_limbs(3 * n);
    uint64_t *out = random_limbs(3 * n);
    size_t bytes = n * sizeof *out;
    CHECK(limbmul_mul(whole, a, 2 * n, b, n) == LIMBMUL_OK && is_product(whole, a, 2 * n, b, n));
    CHECK(limbmul_mul_low(out, n, a, 2 * n, b, n) == LIMBMUL_OK && !memcmp(out, whole, bytes));
    CHECK(limbmul_mul_high(out, n, a, 2 * n, b, n) == LIMBMUL_OK && !memcmp(out, whole + 2 * n, bytes));
    CHECK(limbmul_mul_middle(out, n, a, 2 * n, b, n, n) == LIMBMUL_OK && !memcmp(out, whole + n, bytes));

    limbmul_prepared *prepared;
    CHECK(limbmul_prepare(&prepared, b, n, 2 * n) == LIMBMUL_OK);
    CHECK(limbmul_mul_prepared(out, a, 2 * n, prepared) == LIMBMUL_OK && !memcmp(out, whole, 3 * bytes));
    CHECK(limbmul_mul_prepared(out, b, n, prepared) == LIMBMUL_OK && is_product(out, b, n, b, n));
    CHECK(limbmul_mul_prepared(a, a, n, prepared) == LIMBMUL_OVERLAP);
    limbmul_prepared_free(prepared);

    /* The product folds to the same residue as its operands do. */
    size_t len = limbmul_cyclic_len(n);
    uint64_t one = 1;
    CHECK(len >= n && limbmul_mul_cyclic(out, len, a, 2 * n, b, n) == LIMBMUL_OK);
    CHECK(limbmul_prepare_part(&prepared, b, n, 2 * n, len, LIMBMUL_CYCLIC, 0) == LIMBMUL_OK);
    CHECK(limbmul_mul_prepared_part(out + len, len, a, 2 * n, prepared, LIMBMUL_CYCLIC, 0) == LIMBMUL_OK);
    CHECK(!memcmp(out, out + len, len * sizeof *out));
    for (int part = LIMBMUL_LOW; part <= LIMBMUL_MIDDLE; part++) {
        size_t start = part == LIMBMUL_LOW ? 0 : part == LIMBMUL_HIGH ? 2 * n : n;
        CHECK(limbmul_mul_prepared_part(out + len, n, a, 2 * n, prepared, part, n) == LIMBMUL_OK);
        CHECK(!memcmp(out + len, whole + start, bytes));
    }
    CHECK(limbmul_mul_prepared_part(out, n, a, n, prepared, LIMBMUL_WHOLE, 0) == LIMBMUL_OUTPUT_LENGTH);
    CHECK(limbmul_mul_prepared_part(out, n, a, n, prepared, 5, 0) == LIMBMUL_UNKNOWN_PART);
    limbmul_prepared_free(prepared);
    CHECK(limbmul_prepare_part(&prepared, b, n, n, n, -1, 0) == LIMBMUL_UNKNOWN_PART);
    CHECK(limbmul_mul_cyclic(a, len, whole, 3 * n, &one, 1) == LIMBMUL_OK);
    CHECK(!memcmp(out, a, len * sizeof *out));
    free(a), free(b), free(whole), free(out);
}

static void statuses_of_partial_products(void) {
    uint64_t x[8] = {1, 2, 3, 4, 5, 6, 7, 8}, before[8];
    limbmul_prepared *prepared = NULL;
    memcpy(before, x, sizeof x);
    CHECK(limbmul_mul_low(x + 4, 3, x, 1, x, 1) == LIMBMUL_WINDOW_PAST_PRODUCT);
    CHECK(limbmul_mul_high(x + 4, 3, x, 1, x, 1) == LIMBMUL_WINDOW_PAST_PRODUCT);
    CHECK(limbmul_mul_middle(x + 4, 1, x, 1, x, 1, SIZE_MAX) == LIMBMUL_WINDOW_PAST_PRODUCT);
    CHECK(limbmul_mul_cyclic(NULL, 0, x, 1, x, 1) == LIMBMUL_EMPTY_RING);
    CHECK(limbmul_mul_cyclic(x + 4, SIZE_MAX, x, 1, x, 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_mul_low(x + 1, 1, x, 2, x, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_mul_high(NULL, 1, x, 2, x, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_mul_low(x + 1, 0, x, 2, x, 1) == LIMBMUL_OK);
    CHECK(limbmul_prepare(NULL, x, 1, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_prepare(&prepared, NULL, 1, 1) == LIMBMUL_NULL_POINTER && !prepared);
    CHECK(limbmul_mul_prepared(x + 4, x, 1, NULL) == LIMBMUL_NULL_POINTER);
    CHECK(memcmp(before, x, sizeof x) == 0);
    limbmul_prepared_free(NULL);
}

static void jobs(size_t n) {
    uint64_t *b = random_limbs(n), *a = random_limbs(2 * n), *q = random_limbs(n + 2), *r = random_limbs(n + 1);
    char *text = malloc(20 * n + 2);
    limbmul_divisor *divisor;
    CHECK(limbmul_divisor_new(&divisor, b, n) == LIMBMUL_OK);
    for (int is_kept = 0; is_kept < 2; is_kept++) {
        q[0]++, r[n] = 7;
        CHECK((is_kept ? limbmul_div_rem_by(q, n + 2, r, n + 1, a, 2 * n, divisor)
                       : limbmul_div_rem(q, n + 2, r, n + 1, a, 2 * n, b, n)) == LIMBMUL_OK);
        CHECK((residue(q, n + 2) * residue(b, n) + residue(r, n + 1)) % PRIME == residue(a, 2 * n));
        CHECK(r[n] == 0 && r[n - 1] <= b[n - 1]);
    }
    limbmul_divisor_free(divisor);

    CHECK(limbmul_pow(a, 2 * n, b, n, 2) == LIMBMUL_OK && is_product(a, b, n, b, n));
    CHECK(limbmul_sqrt_rem(q, n, a, 2 * n, a, 2 * n) == LIMBMUL_OK);
    CHECK(memcmp(q, b, 8 * n) == 0 && residue(a, 2 * n) == 0);
    const uint64_t one = 1, *factors[] = {b, &one, r};
    CHECK(limbmul_product(a, 2 * n, factors, (size_t[]){n, 1, n}, 3) == LIMBMUL_OK && is_product(a, b, n, r, n));
    CHECK(limbmul_to_string(text, 20 * n + 2, b, n, 10) == LIMBMUL_OK);
    CHECK(limbmul_parse(r, n, text, strlen(text), 10) == LIMBMUL_OK && memcmp(r, b, 8 * n) == 0);
    free(a), free(b), free(q), free(r), free(text);
}

static void statuses_of_jobs(void) {
    uint64_t x[] = {100, 0, 7, 8, 9}, before[5];
    char text[] = "abcd";
    limbmul_divisor *divisor = NULL;
    memcpy(before, x, sizeof x);
    CHECK(limbmul_div_rem(x + 3, 1, x + 4, 1, x, 1, x + 1, 1) == LIMBMUL_DIVISION_BY_ZERO);
    CHECK(limbmul_div_rem(x + 3, 2, x + 4, 1, x, 1, x + 2, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_div_rem(x + 3, 1, NULL, 0, x, 1, x + 2, 1) == LIMBMUL_SHORT_OUTPUT);
    CHECK(limbmul_div_rem_by(x + 3, 1, x + 4, 1, x, 1, NULL) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_divisor_new(&divisor, NULL, 0) == LIMBMUL_DIVISION_BY_ZERO && !divisor);
    CHECK(limbmul_sqrt_rem(NULL, 1, x + 4, 1, x, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_sqrt_rem(x + 3, 1, x + 4, 1, x, SIZE_MAX) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_pow(x + 3, 2, x, 1, UINT64_MAX) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_parse(x, 1, "12a", 3, 10) == LIMBMUL_INVALID_DIGIT);
    CHECK(limbmul_parse(x, 1, "12", 2, -10) == LIMBMUL_INVALID_BASE);
    CHECK(limbmul_to_string(text, 3, x, 1, 10) == LIMBMUL_SHORT_OUTPUT);
    CHECK(memcmp(before, x, sizeof x) == 0 && strcmp(text, "abcd") == 0);
    CHECK(limbmul_to_string(text, 4, x, 2, 10) == LIMBMUL_OK && strcmp(text, "100") == 0);
    limbmul_divisor_free(NULL);
}

/* Fermat's test, on the prime 2^127 - 1 and on 15. */
static void modular_powers(void) {
    uint64_t prime[] = {UINT64_MAX, UINT64_MAX >> 1}, two = 2, three = 3, fifteen = 15, zero = 0;
    uint64_t out[][2] = {{7, 7}, {7, 7}};
    limbmul_power powers[] = {
        {out[0], &three, 1, prime, 2, prime, 2}, {out[1], &two, 1, &fifteen, 1, &fifteen, 1},
        {out[1], &two, 1, &two, 1, &zero, 1}};
    CHECK(limbmul_pow_mod_each(powers, 3) == LIMBMUL_ZERO_MODULUS);
    CHECK(limbmul_pow_mod_each(NULL, 1) == LIMBMUL_NULL_POINTER && limbmul_pow_mod_each(NULL, 0) == LIMBMUL_OK);
    CHECK(limbmul_pow_mod(NULL, &two, 1, &two, 1, prime, 2) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_pow_mod(NULL, &two, 1, &two, 1, NULL, 0) == LIMBMUL_ZERO_MODULUS && out[0][0] == 7);
    CHECK(limbmul_pow_mod_each(powers, 2) == LIMBMUL_OK);
    CHECK(out[0][0] == 3 && out[0][1] == 0 && out[1][0] == 8 && out[1][1] == 7);
    CHECK(limbmul_pow_mod(prime, &two, 1, prime, 2, prime, 2) == LIMBMUL_OK && prime[0] == 2 && prime[1] == 0);
}

static void sums(void) {
    uint64_t limbs[] = {1, 2, 3, 4}, room[4][2], residues[3];
    limbmul_signed a[] = {{limbs, 1, 0}, {limbs + 1, 1, 1}}, b[] = {{limbs + 2, 1, 0}, {limbs + 3, 1, 0}}, out[4];
    for (int i = 0; i < 4; i++) out[i] = (limbmul_signed){room[i], 2, 7}, room[i][0] = room[i][1] = 7;
    out[3].len = 0;
    CHECK(limbmul_mul_matrices(out, a, b, 2, 1, 2) == LIMBMUL_SHORT_OUTPUT);
    CHECK(limbmul_mul_matrices(out, a, b, SIZE_MAX, 2, 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_dot(out, NULL, b, 2) == LIMBMUL_NULL_POINTER && limbmul_dot(NULL, a, b, 2) == LIMBMUL_NULL_POINTER);
    CHECK(room[0][0] == 7 && out[0].is_negative == 7);
    out[3].len = 1;
    CHECK(limbmul_mul_matrices(out, a, b, 2, 1, 2) == LIMBMUL_OK);
    CHECK(room[1][0] == 4 && room[1][1] == 0 && !out[1].is_negative && room[3][0] == 8 && out[3].is_negative);
    CHECK(limbmul_mul_polynomials(out, a, 2, b, 2) == LIMBMUL_OK && room[1][0] == 2 && out[1].is_negative);
    CHECK(limbmul_dot(out, out, out, 3) == LIMBMUL_OK && room[0][0] == 9 + 4 + 64 && !out[0].is_negative);
    CHECK(limbmul_dot(out, NULL, NULL, 0) == LIMBMUL_OK && room[0][0] == 0);
    CHECK(limbmul_mul_polynomials_mod(residues, limbs, 2, limbs + 2, 2, 0) == LIMBMUL_ZERO_MODULUS);
    CHECK(limbmul_mul_polynomials_mod(residues, limbs, 2, limbs + 2, 2, 7) == LIMBMUL_OK);
    CHECK(residues[0] == 3 && residues[1] == 3 && residues[2] == 1);
}

/* A null pointer with a length declines an output, and outputs are checked before any work. */
static void outputs_of_jobs(void) {
    uint64_t x[] = {100, 7, 3}, out[] = {9, 9, 9, 9};
    CHECK(limbmul_div_rem(out, 1, NULL, 1, x, 1, x + 1, 1) == LIMBMUL_OK && out[0] == 14 && out[1] == 9);
    CHECK(limbmul_div_rem(NULL, 1, out, 2, x, 1, x + 1, 1) == LIMBMUL_OK && out[0] == 2 && out[1] == 0);
    CHECK(limbmul_sqrt_rem(out, 1, NULL, 1, x, 1) == LIMBMUL_OK && out[0] == 10);

    CHECK(limbmul_pow(out, SIZE_MAX, x, 1, 2) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_div_rem(out, SIZE_MAX, NULL, 1, x, 1, x + 1, 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_sqrt_rem(out, 1, out + 1, SIZE_MAX, x, 1) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_parse(out, SIZE_MAX, "1", 1, 10) == LIMBMUL_TOO_LARGE);
    CHECK(limbmul_product(out, SIZE_MAX, NULL, NULL, 0) == LIMBMUL_TOO_LARGE);
    limbmul_signed in[] = {{x, 1, 0}, {x + 1, 1, 0}}, endless = {out, SIZE_MAX, 0};
    CHECK(limbmul_dot(&endless, in, in, 2) == LIMBMUL_TOO_LARGE);

    limbmul_signed shared[] = {{out + 2, 2, 0}, {out, 1, 0}, {out + 1, 2, 0}};
    limbmul_power powers[] = {{out, x, 1, x, 1, x + 1, 2}, {out + 1, x, 1, x, 1, x + 1, 1}};
    CHECK(limbmul_mul_polynomials(shared, in, 2, in, 2) == LIMBMUL_OVERLAP);
    CHECK(limbmul_pow_mod_each(powers, 2) == LIMBMUL_OVERLAP);
    CHECK(out[0] == 10 && out[2] == 9);
}

static void gcds(void) {
    uint64_t x[] = {240, 46, 3, 10, 335, 1009, 22}, out[4] = {7, 7, 7, 7};
    limbmul_signed s = {out + 1, 1, 0}, t = {out + 2, 2, 1}, none = {NULL, 0, 0};
    int value = 7;
    CHECK(limbmul_extended_gcd(out, 1, &s, &none, x, 1, x + 1, 1) == LIMBMUL_SHORT_OUTPUT);
    CHECK(limbmul_extended_gcd(out, 2, &s, &t, x, 1, x + 1, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_extended_gcd(out, 1, &s, &s, x, 1, x + 1, 1) == LIMBMUL_OVERLAP);
    CHECK(limbmul_extended_gcd(out, 1, NULL, &t, x, 1, x + 1, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_inverse(&value, out, 1, x, 1, NULL, 0) == LIMBMUL_ZERO_MODULUS);
    CHECK(limbmul_inverse(NULL, out, 1, x + 2, 1, x + 3, 1) == LIMBMUL_NULL_POINTER);
    CHECK(limbmul_jacobi(&value, x, 1, x + 1, 1) == LIMBMUL_EVEN_MODULUS);
    CHECK(limbmul_rational(&value, &s, NULL, 0, x + 4, 1, x + 5, 1, x + 6, 1) == LIMBMUL_SHORT_OUTPUT);
    CHECK(limbmul_gcd(out, 1, x, SIZE_MAX, x, 1) == LIMBMUL_TOO_LARGE && value == 7);
    CHECK(limbmul_inverse(&value, out, 1, x, 1, x + 1, 1) == LIMBMUL_OK && value == 0);
    CHECK(out[0] == 7 && out[1] == 7 && out[2] == 7 && strstr(limbmul_strerror(LIMBMUL_EVEN_MODULUS), "even"));

    CHECK(limbmul_extended_gcd(out, 1, &s, &t, x, 1, x + 1, 1) == LIMBMUL_OK);
    CHECK(out[0] == 2 && out[1] == 9 && s.is_negative && out[2] == 47 && out[3] == 0 && !t.is_negative);
    CHECK(limbmul_extended_gcd(out, 1, &s, NULL, x + 1, 1, x, 1) == LIMBMUL_OK && out[1] == 47 && !s.is_negative);
    CHECK(limbmul_rational(&value, &s, out, 1, x + 4, 1, x + 5, 1, x + 6, 1) == LIMBMUL_OK);
    CHECK(value == 1 && out[1] == 4 && s.is_negative && out[0] == 3);
    CHECK(limbmul_jacobi(&value, x + 6, 1, x + 2, 1) == LIMBMUL_OK && value == 1);
    CHECK(limbmul_inverse(&value, x + 2, 2, x + 2, 1, x + 3, 1) == LIMBMUL_OK && x[2] == 7 && x[3] == 0);
    CHECK(limbmul_gcd(x, 2, x, 1, x + 1, 1) == LIMBMUL_OK && x[0] == 2 && x[1] == 0);

    /* The rounds in doubles run in the default mode, with no traps. */
    uint64_t *a = random_limbs(300), *b = random_limbs(300), *room = random_limbs(600);
    for (int mode = 0; mode < 4; mode++) {
        CHECK(fesetround(ROUNDING_MODES[mode]) == 0);
        feclearexcept(FE_ALL_EXCEPT), feenableexcept(FE_ALL_EXCEPT);
        s = (limbmul_signed){room, 300, 0}, t = (limbmul_signed){room + 300, 300, 0};
        CHECK(limbmul_extended_gcd(out, 4, &s, &t, a, 300, b, 300) == LIMBMUL_OK);
        CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
        fedisableexcept(FE_ALL_EXCEPT);
        __uint128_t first = residue(a, 300) * residue(s.limbs, 300) % PRIME;
        __uint128_t second = residue(b, 300) * residue(t.limbs, 300) % PRIME;
        CHECK((s.is_negative ? second + PRIME - first : first + PRIME - second) % PRIME == residue(out, 4));
    }
    free(a), free(b), free(room);
}

static void out_of_memory(void) {
    size_t n = 5000000;
    uint64_t *a = random_limbs(n), *out = random_limbs(2 * n);
    __uint128_t before = residue(out, 2 * n);
    cap_memory(1 << 20);
    CHECK(limbmul_sqr(out, a, n) == LIMBMUL_OUT_OF_MEMORY && residue(out, 2 * n) == before);
    /* The work would have run out of memory. */
    CHECK(limbmul_pow(out, 4, (uint64_t[]){3}, 1, 500000000) == LIMBMUL_SHORT_OUTPUT);
    limbmul_prepared *prepared = NULL;
    CHECK(limbmul_prepare(&prepared, a, n, n) == LIMBMUL_OUT_OF_MEMORY && !prepared);
    CHECK(limbmul_mul_high(out, n, a, n, a, n) == LIMBMUL_OUT_OF_MEMORY);
    CHECK(limbmul_sqrt_rem(out, n, out + n, n, a, n) == LIMBMUL_OUT_OF_MEMORY);
    CHECK(limbmul_mul_cyclic(out, n, a, n, a, n) == LIMBMUL_OUT_OF_MEMORY && residue(out, 2 * n) == before);
    CHECK(limbmul_sqr(out, a, 300) == LIMBMUL_OK && is_product(out, a, 300, a, 300));
}

int main(void) {
    rounding_modes();
    statuses();
    for (size_t n = 1; n < 5000; n *= 3) partial_products(n);
    statuses_of_partial_products();
    for (size_t n = 1; n < 5000; n *= 3) jobs(n);
    statuses_of_jobs();
    modular_powers();
    sums();
    outputs_of_jobs();
    gcds();
    out_of_memory();
    return 0;
}
