/* Lists of FLINT's integers, and GMP's and FLINT's loops on them. */

#include <gmp.h>
#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>

void negate_integer(fmpz *a) { fmpz_neg(a, a); }
void clear_integer(fmpz *a) { fmpz_clear(a); }

/* `powers` has a base, an exponent and a modulus for each of the `len` results. */
void repeat_powers(fmpz *out, const fmpz *powers, size_t len, int is_flint, size_t count) {
    mpz_t a[len][4];
    for (size_t i = 0; i < len; i++)
        for (int j = 0; j < 4; j++) mpz_init(a[i][j]), fmpz_get_mpz(a[i][j], j < 3 ? powers + 3 * i + j : out + i);
    while (count--)
        for (size_t i = 0; i < len; i++)
            if (is_flint) fmpz_powm(out + i, powers + 3 * i, powers + 3 * i + 1, powers + 3 * i + 2);
            else mpz_powm(a[i][3], a[i][0], a[i][1], a[i][2]);
    for (size_t i = 0; i < len; i++) {
        if (!is_flint) fmpz_set_mpz(out + i, a[i][3]);
        mpz_clears(a[i][0], a[i][1], a[i][2], a[i][3], NULL);
    }
}

/* Square matrices with `side` rows, or else polynomials of `len` terms. */
void repeat_sums(fmpz *out, fmpz *a, fmpz *b, size_t len, size_t side, size_t count) {
    fmpz_mat_struct matrices[3];
    fmpz *entries[] = {out, a, b};
    for (int i = 0; i < 3; i++)
        matrices[i] = (fmpz_mat_struct){.entries = entries[i], .r = side, .c = side, .stride = side};
    while (count--)
        if (side) fmpz_mat_mul(matrices, matrices + 1, matrices + 2);
        else _fmpz_poly_mul(out, a, len, b, len);
}

void repeat_convolution(ulong *out, const ulong *a, const ulong *b, size_t len, ulong modulus, size_t count) {
    nmod_t ring;
    nmod_init(&ring, modulus);
    while (count--) _nmod_poly_mul(out, a, len, b, len, ring);
}

/* Repeats x *= y; y += x; x -= y on residues in Montgomery's form. `inverse` is that of the negated modulus. */
void repeat_chain(mp_ptr x, mp_ptr y, mp_srcptr modulus, size_t n, mp_limb_t inverse, size_t count) {
    mp_limb_t __gmpn_redc_1(mp_ptr, mp_ptr, mp_srcptr, mp_size_t, mp_limb_t), product[2 * n];
    while (count--) {
        mpn_mul_n(product, x, y, n);
        if (__gmpn_redc_1(x, product, modulus, n, inverse) || mpn_cmp(x, modulus, n) >= 0) mpn_sub_n(x, x, modulus, n);
        if (mpn_add_n(y, y, x, n) || mpn_cmp(y, modulus, n) >= 0) mpn_sub_n(y, y, modulus, n);
        if (mpn_sub_n(x, x, y, n)) mpn_add_n(x, x, modulus, n);
    }
}
