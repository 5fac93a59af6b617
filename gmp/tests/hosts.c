/* Programs that interrupt GMP, or that forbid system calls.
   usage: hosts CASE */

#include "../../tests/c/check.h"
#include "../../tests/c/sandbox.h"
#include <gmp.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#define LIMBS 700

static mpz_t a, b, exponent, modulus, q, r;
static char text[20 * LIMBS + 2];

/* GMP's own temporaries come from here, so that a jump leaves no allocator half way. */
static _Alignas(16) char pool[4 << 20];
static size_t used;
static void *take(size_t size) {
    used += (size + 15) / 16 * 16;
    CHECK(used <= sizeof pool);
    return pool + sizeof pool - used;
}
static void *grow(void *old, size_t old_size, size_t size) { return memcpy(take(size), old, old_size); }
static void give(void *block, size_t size) { (void)block, (void)size; }

/* Runs each job that the shim takes, and returns a digest of the results. */
static mp_limb_t run_jobs(void) {
    mp_limb_t digest = 0;
    used = 0;
    mpz_powm(q, a, exponent, modulus), digest += mpz_getlimbn(q, 3);
    mpz_tdiv_qr(q, r, a, b), digest += mpz_getlimbn(q, 3) + mpz_getlimbn(r, 3);
    mpz_sqrtrem(q, r, a), digest += mpz_getlimbn(q, 3) + mpz_getlimbn(r, 3);
    mpz_gcd(q, a, b), digest += mpz_getlimbn(q, 0);
    mpz_sqrt(q, a), digest += mpz_getlimbn(q, 0);
    CHECK(mpz_set_str(q, mpz_get_str(text, 10, a), 10) == 0 && mpz_cmp(q, a) == 0);
    return digest;
}

static void set_up(void) {
    mpz_roinit_n(a, random_limbs(LIMBS), LIMBS), mpz_roinit_n(b, random_limbs(LIMBS / 2), LIMBS / 2);
    mpz_init_set_ui(exponent, 65537), mpz_init(modulus), mpz_tdiv_r_2exp(modulus, b, 2048), mpz_setbit(modulus, 0);
    mpz_init2(q, 128 * LIMBS), mpz_init2(r, 128 * LIMBS);
    mp_set_memory_functions(take, grow, give);
}

static sigjmp_buf prompt;
static void to_prompt(int signal) { siglongjmp(prompt, signal); }

static void jumps(void) {
    static mp_limb_t digest;
    set_up();
    digest = run_jobs();
    signal(SIGALRM, to_prompt);
    for (volatile int i = 0; i < 3000; i++) {
        if (!sigsetjmp(prompt, 1)) {
            CHECK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 10 + i % 500}}, NULL) == 0);
            for (;;) run_jobs();
        }
        CHECK(run_jobs() == digest);
    }
}

static void warm_jobs(void) {
    set_up();
    mp_limb_t digest = run_jobs();
    forbid_system_calls();
    _exit(run_jobs() != digest);
}

/* The shim passes this call on, so it must find GMP with no system call. */
static void first_call(void) {
    mp_limb_t limb = 42;
    forbid_system_calls();
    _exit(strcmp(mpz_get_str(text, 10, mpz_roinit_n(a, &limb, 1)), "42") != 0);
}

int main(int count, char **arguments) {
    const struct { const char *name; void (*run)(void); } cases[] = {
        {"jumps", jumps}, {"warm-jobs", warm_jobs}, {"first-call", first_call}};
    for (size_t i = 0; count == 2 && i < sizeof cases / sizeof *cases; i++)
        if (!strcmp(arguments[1], cases[i].name)) return cases[i].run(), 0;
    CHECK(!"a case has that name");
}
