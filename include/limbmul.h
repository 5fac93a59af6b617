/* limbmul: exact, fast multiplication of big integers. MIT OR Apache-2.0.
 *
 * A number is an array of 64-bit limbs, least significant first. Operands may have any lengths, in
 * either order. A length of zero is the number zero, and its pointer may be null.
 *
 * Every function may be called from many threads at once, and under any floating-point rounding
 * mode, which it leaves as it was. Time depends on the operands, so do not use it on secrets.
 */
#ifndef LIMBMUL_H
#define LIMBMUL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most limbs that a product may have. */
#if SIZE_MAX > 0xffffffffu
#define LIMBMUL_MAX_LIMBS ((size_t)1 << 32)
#else
#define LIMBMUL_MAX_LIMBS ((size_t)1 << 24)
#endif

/* Statuses. Nothing is written after any error but LIMBMUL_INTERNAL. */
enum {
    LIMBMUL_OK = 0,
    LIMBMUL_NULL_POINTER = 1,  /* a pointer is null, but its length is not zero */
    LIMBMUL_OVERLAP = 2,       /* the output of a product overlaps an input, or two outputs overlap */
    LIMBMUL_TOO_LARGE = 3,     /* a number would be longer than LIMBMUL_MAX_LIMBS */
    LIMBMUL_OUT_OF_MEMORY = 4,
    LIMBMUL_MISALIGNED = 5,    /* a pointer is not aligned for uint64_t */
    LIMBMUL_INTERNAL = 6,      /* a bug in limbmul */
    LIMBMUL_WINDOW_PAST_PRODUCT = 7, /* the output asks for limbs that the product does not have */
    LIMBMUL_EMPTY_RING = 8,          /* the output of a cyclic product has no limbs */
    LIMBMUL_UNKNOWN_PART = 9,        /* the part is not one of LIMBMUL_WHOLE to LIMBMUL_CYCLIC */
    LIMBMUL_OUTPUT_LENGTH = 10,      /* the output of a whole product is not as long as both operands */
    LIMBMUL_DIVISION_BY_ZERO = 11,
    LIMBMUL_INVALID_BASE = 12,       /* the base is not from 2 to 36 */
    LIMBMUL_INVALID_DIGIT = 13,      /* a byte of the text is not a digit of the base */
    LIMBMUL_SHORT_OUTPUT = 14,       /* the result does not fit its output */
    LIMBMUL_ZERO_MODULUS = 15,
    LIMBMUL_EVEN_MODULUS = 16        /* the modulus of a Jacobi symbol is even */
};

/* Writes a * b to the a_len + b_len limbs at out, and returns a status. */
int limbmul_mul(uint64_t *out, const uint64_t *a, size_t a_len, const uint64_t *b, size_t b_len);

/* Writes a * a to the 2 * a_len limbs at out, and returns a status. */
int limbmul_sqr(uint64_t *out, const uint64_t *a, size_t a_len);

/* Each writes out_len of the a_len + b_len limbs of a * b, exactly, and returns a status: the
 * lowest, the highest, or those from index start on. */
int limbmul_mul_low(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                    const uint64_t *b, size_t b_len);
int limbmul_mul_high(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                     const uint64_t *b, size_t b_len);
int limbmul_mul_middle(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                       const uint64_t *b, size_t b_len, size_t start);

/* Writes a * b modulo 2^(64 out_len) - 1, fully reduced, and returns a status. */
int limbmul_mul_cyclic(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                       const uint64_t *b, size_t b_len);

/* The out_len, of at_least or more, at which limbmul_mul_cyclic is fastest. */
size_t limbmul_cyclic_len(size_t at_least);

/* An operand that has been transformed once. Many threads may use it at once. */
typedef struct limbmul_prepared limbmul_prepared;

/* Sets *prepared to a new handle with a copy of b, and returns a status. It suits operands of about
 * other_len limbs best, and gives the right product with any. */
int limbmul_prepare(limbmul_prepared **prepared, const uint64_t *b, size_t b_len, size_t other_len);

/* Writes a * b to the a_len + b_len limbs at out, and returns a status. */
int limbmul_mul_prepared(uint64_t *out, const uint64_t *a, size_t a_len, const limbmul_prepared *b);

/* The parts of a product, as the functions above make them. */
enum { LIMBMUL_WHOLE = 0, LIMBMUL_LOW = 1, LIMBMUL_HIGH = 2, LIMBMUL_MIDDLE = 3, LIMBMUL_CYCLIC = 4 };

/* As the last two, for out_len limbs of one of those parts. Only LIMBMUL_MIDDLE reads start. Any
 * handle gives the right result for any part, and is fastest for the one that it was made for. */
int limbmul_prepare_part(limbmul_prepared **prepared, const uint64_t *b, size_t b_len,
                         size_t other_len, size_t out_len, int part, size_t start);
int limbmul_mul_prepared_part(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                              const limbmul_prepared *b, int part, size_t start);

/* Frees a handle, which may be null. */
void limbmul_prepared_free(limbmul_prepared *prepared);

/* The jobs below each return a status. They fill an output with their result, and with zeros above
 * it. Any length that the result fits will do, and each comment gives one that is always enough. An
 * output may overlap an input, but not another output.
 * A signal handler may jump out of a job, as it may out of a product. */

/* Writes a / b, rounded down, to q (a_len limbs, or a_len - b_len + 1 if the top limb of b is not
 * zero), and the remainder to r (b_len limbs). To skip either, pass NULL and any length but 0. */
int limbmul_div_rem(uint64_t *q, size_t q_len, uint64_t *r, size_t r_len, const uint64_t *a,
                    size_t a_len, const uint64_t *b, size_t b_len);

/* A copy of b with its reciprocal, for many divisions. Many threads may use it at once. */
typedef struct limbmul_divisor limbmul_divisor;
int limbmul_divisor_new(limbmul_divisor **divisor, const uint64_t *b, size_t b_len);
int limbmul_div_rem_by(uint64_t *q, size_t q_len, uint64_t *r, size_t r_len, const uint64_t *a,
                       size_t a_len, const limbmul_divisor *b);
void limbmul_divisor_free(limbmul_divisor *divisor); /* It may be null. */

/* Writes the square root of a, rounded down, to s ((a_len + 1) / 2 limbs), and a - s * s to r
 * (a_len / 2 + 1 limbs). To skip r, pass NULL and any length but 0. */
int limbmul_sqrt_rem(uint64_t *s, size_t s_len, uint64_t *r, size_t r_len, const uint64_t *a,
                     size_t a_len);

/* Writes a power of base to out (bits * exponent / 64 + 1 limbs, for a base of that many bits). */
int limbmul_pow(uint64_t *out, size_t out_len, const uint64_t *base, size_t base_len,
                uint64_t exponent);

/* Writes the product of count numbers to out (the sum of their lengths, or 1 if there are none). */
int limbmul_product(uint64_t *out, size_t out_len, const uint64_t *const *factors,
                    const size_t *lens, size_t count);

/* Writes the digits of a, in lower case, and a zero byte to out (20 * a_len + 2 bytes in base 10 or
 * above, and 64 * a_len + 2 in any). The base is from 2 to 36. The other bytes stay as they were. */
int limbmul_to_string(char *out, size_t size, const uint64_t *a, size_t a_len, int base);

/* Reads text_len digits, in either case and with no sign, into out (text_len / 19 + 1 limbs in base
 * 10 or below, and text_len / 12 + 1 in any). */
int limbmul_parse(uint64_t *out, size_t out_len, const char *text, size_t text_len, int base);

/* A number with a sign. As an output, it says where the result goes and how many limbs there are
 * room for, and its sign is set. One limb more than the longest product in the sum is always enough.
 * The limbs of an input are only read. */
typedef struct limbmul_signed {
    uint64_t *limbs;
    size_t len;
    int is_negative;
} limbmul_signed;

/* Sets *out to a[0] * b[0] + a[1] * b[1] + ..., with count terms. */
int limbmul_dot(limbmul_signed *out, const limbmul_signed *a, const limbmul_signed *b, size_t count);

/* Sets the rows * columns entries at out to the product of the rows by inner matrix a and the inner
 * by columns matrix b. All three go row by row. */
int limbmul_mul_matrices(limbmul_signed *out, const limbmul_signed *a, const limbmul_signed *b,
                         size_t rows, size_t inner, size_t columns);

/* Each sets the a_count + b_count - 1 coefficients at out to the product of two polynomials, or none
 * if either count is zero. The lowest comes first. The second takes coefficients of one limb, and
 * reduces them modulo any modulus from 1 up. */
int limbmul_mul_polynomials(limbmul_signed *out, const limbmul_signed *a, size_t a_count,
                            const limbmul_signed *b, size_t b_count);
int limbmul_mul_polynomials_mod(uint64_t *out, const uint64_t *a, size_t a_count, const uint64_t *b,
                                size_t b_count, uint64_t modulus);

/* Writes base to the power exponent, modulo modulus, to the modulus_len limbs at out, which may
 * overlap an input. It returns a status.
 * It is not constant-time, so it is not for private keys. */
int limbmul_pow_mod(uint64_t *out, const uint64_t *base, size_t base_len, const uint64_t *exponent,
                    size_t exponent_len, const uint64_t *modulus, size_t modulus_len);

/* As limbmul_pow_mod for each of count powers, several at a time where that is faster. It reads
 * every input before it writes any output. No two outputs may overlap. */
typedef struct limbmul_power {
    uint64_t *out;
    const uint64_t *base;
    size_t base_len;
    const uint64_t *exponent;
    size_t exponent_len;
    const uint64_t *modulus;
    size_t modulus_len;
} limbmul_power;
int limbmul_pow_mod_each(const limbmul_power *powers, size_t count);

/* Writes the greatest common divisor to out (the length of either operand that is not zero). */
int limbmul_gcd(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len, const uint64_t *b,
                size_t b_len);

/* Writes that divisor to g, and sets s (b_len limbs, and at least 1) and t (a_len limbs, and at
 * least 1) so that g = a * s + b * t. They are the same as mpz_gcdext's. To skip t, pass NULL. */
int limbmul_extended_gcd(uint64_t *g, size_t g_len, limbmul_signed *s, limbmul_signed *t,
                         const uint64_t *a, size_t a_len, const uint64_t *b, size_t b_len);

/* Sets *exists to whether a has an inverse modulo modulus. If so, it writes the least one to out
 * (modulus_len limbs). */
int limbmul_inverse(int *exists, uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len,
                    const uint64_t *modulus, size_t modulus_len);

/* Sets *symbol to the Jacobi symbol (a / n), which is 0, 1 or -1. */
int limbmul_jacobi(int *symbol, const uint64_t *a, size_t a_len, const uint64_t *n, size_t n_len);

/* Rational reconstruction. Sets *exists to whether a fraction n / d in lowest terms equals a modulo
 * modulus, with |n| <= bound and 2 * bound * d < modulus. If so, it sets n (bound_len limbs) and
 * writes d (modulus_len limbs). */
int limbmul_rational(int *exists, limbmul_signed *n, uint64_t *d, size_t d_len, const uint64_t *a,
                     size_t a_len, const uint64_t *modulus, size_t modulus_len,
                     const uint64_t *bound, size_t bound_len);

/* Frees what the calling thread keeps between calls, which is up to 64 MiB. */
void limbmul_release_memory(void);

/* The name of the back end in use, such as "avx512". The string is static. */
const char *limbmul_backend(void);

/* A static description of a status. */
const char *limbmul_strerror(int status);

#ifdef __cplusplus
}
#endif

#endif
