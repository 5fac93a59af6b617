/* What a host program may do to the library: signals, threads, the loader and running out of memory.
   usage: host LIBRARY CASE */

#define _GNU_SOURCE
#include "check.h"
#include "loader.h"
#include "sandbox.h"
#include <dlfcn.h>
#include <limbmul.h>
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

#define LONGEST 200000
#define AUTODISARM (1u << 31)

static void *library;
static __typeof__(limbmul_mul) *mul;
static __typeof__(limbmul_mul_cyclic) *mul_cyclic, *mul_high;
static __typeof__(limbmul_release_memory) *release_memory;
static uint64_t *a, *b, *out;

/* The program's own allocator counts its calls, and refuses them all when it is starved. */
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static volatile size_t allocations;
static volatile int starved;
void *malloc(size_t size) { return allocations++, starved ? NULL : __libc_malloc(size); }
void *calloc(size_t n, size_t size) { return allocations++, starved ? NULL : __libc_calloc(n, size); }
void *realloc(void *old, size_t size) { return allocations++, starved ? NULL : __libc_realloc(old, size); }

static size_t heap_bytes(void) { return mallinfo2().uordblks + mallinfo2().hblkhd; }

static void multiply(uint64_t *product, size_t n) {
    CHECK(mul(product, a, n, b, n) == LIMBMUL_OK && is_product(product, a, n, b, n));
}

static void first_products(void) { multiply(out, 5000); }

static void handle_alarms(void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    CHECK(sigaction(SIGALRM, &action, NULL) == 0);
}

static void set_alarm(long microseconds) {
    struct itimerval timer = {{0, 0}, {0, microseconds}};
    CHECK(setitimer(ITIMER_REAL, &timer, NULL) == 0);
}

static void in_a_thread(void *(*work)(void *)) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static sigjmp_buf prompt;
static void to_prompt(int signal) { siglongjmp(prompt, signal); }

/* Multiplies until an alarm comes, below a stretch of stack that it leaves as it was. */
static void until_interrupted(size_t depth, size_t n, int cold) {
    volatile char untouched[1 + depth];
    untouched[0] = 0;
    for (;;) {
        if (cold) release_memory();
        if (n % 5 == 1) mul_cyclic(out, n / 64 * 64, a, n, b, n);
        if (n % 5 == 2) mul_high(out, n / 8, a, n, b, n);
        mul(out, a, n, b, n + untouched[0]);
    }
}

static void jumps(void) {
    multiply(out, 3000);
    size_t before = heap_bytes();
    handle_alarms(to_prompt, 0);
    for (volatile size_t i = 0; i < 2000; i++) {
        if (!sigsetjmp(prompt, 1)) {
            set_alarm(20 + i % 300);
            until_interrupted(i * 7919 % 64 * 512, 200 + i * 31 % 2800, i % 3 == 0);
        }
        multiply(out, 200 + i * 31 % 2800);
    }
    CHECK(heap_bytes() < before + (4 << 20));

    multiply(out, 3000);
    volatile size_t warm = allocations;
    for (volatile int i = 0; i < 100; i++) {
        if (!sigsetjmp(prompt, 1)) {
            set_alarm(100 + i);
            until_interrupted(0, 3000, 0);
        }
        multiply(out, 3000);
        /* The first rounds may each warm up a workspace. */
        if (i < 50) warm = allocations;
    }
    CHECK(allocations == warm);
}

#define JOB(name) static __typeof__(limbmul_##name) *name##_job
JOB(div_rem); JOB(sqrt_rem); JOB(pow); JOB(product); JOB(to_string); JOB(parse); JOB(pow_mod); JOB(pow_mod_each);
JOB(mul_matrices); JOB(mul_polynomials_mod); JOB(gcd); JOB(extended_gcd);

/* Runs every kind of job on about n limbs, some of them in place, and returns a digest of the results. */
static uint64_t run_jobs(size_t n) {
    static char text[20 * 3000 + 2];
    uint64_t exponent = 65537, digest = 0, *rest = out + 8 * n + 8;
    const uint64_t *factors[] = {a, b, out};
    limbmul_power powers[] = {{out, a, n, &exponent, 1, b, n}, {rest, b, n, &exponent, 1, a, n}};
    limbmul_signed entries[] = {{a, n, 0}, {b, n, 1}}, results[4];
    for (int i = 0; i < 4; i++) results[i] = (limbmul_signed){out + i * (2 * n + 1), 2 * n + 1, 0};
#define RUN(call) CHECK((call) == LIMBMUL_OK); digest = 31 * digest + out[0] + out[n - 1]
    RUN(div_rem_job(out, n + 1, rest, n, a, 2 * n, b, n));
    RUN(sqrt_rem_job(out, n, rest, n + 1, out, n + 1));
    RUN(pow_job(out, 3 * n, a, n, 3));
    RUN(product_job(out, 3 * n, factors, (size_t[]){n, n, n}, 3));
    RUN(to_string_job(text, sizeof text, a, n, 10));
    RUN(parse_job(out, n, text, strlen(text), 10));
    RUN(pow_mod_job(out, out, n, &exponent, 1, b, n));
    RUN(pow_mod_each_job(powers, 2));
    RUN(mul_matrices_job(results, entries, entries, 2, 1, 2));
    RUN(mul_polynomials_mod_job(out, a, n, b, n, PRIME));
    RUN(gcd_job(out, n, out, n, b, n));
    RUN(extended_gcd_job(rest, n, results, results + 1, a, n, b, n));
    return digest;
}

static void find_jobs(void) {
#define FIND(name) CHECK((name##_job = dlsym(library, "limbmul_" #name)))
    FIND(div_rem); FIND(sqrt_rem); FIND(pow); FIND(product); FIND(to_string); FIND(parse); FIND(pow_mod);
    FIND(pow_mod_each); FIND(mul_matrices); FIND(mul_polynomials_mod); FIND(gcd); FIND(extended_gcd);
}

static const size_t JOB_LIMBS[] = {1, 2, 5, 17, 40, 130, 700, 3000};
#define JOB_SIZES (sizeof JOB_LIMBS / sizeof *JOB_LIMBS)

static void warm_jobs(void) {
    uint64_t digests[JOB_SIZES];
    find_jobs();
    for (size_t i = 0; i < 2 * JOB_SIZES; i++) digests[i % JOB_SIZES] = run_jobs(JOB_LIMBS[i % JOB_SIZES]);
    size_t warm = allocations;
    forbid_system_calls();
    for (size_t i = 0; i < JOB_SIZES; i++) CHECK(run_jobs(JOB_LIMBS[i]) == digests[i]);
    _exit(allocations != warm);
}

static void jumps_out_of_jobs(void) {
    static uint64_t digests[JOB_SIZES];
    find_jobs();
    for (size_t i = 0; i < JOB_SIZES; i++) digests[i] = run_jobs(JOB_LIMBS[i]);
    size_t before = heap_bytes();
    handle_alarms(to_prompt, 0);
    for (volatile size_t i = 0; i < 1500; i++) {
        if (!sigsetjmp(prompt, 1)) {
            set_alarm(20 + i * 37 % 1500);
            for (;;) {
                if (i % 3 == 0) release_memory();
                run_jobs(JOB_LIMBS[i % (JOB_SIZES - 1)]);
            }
        }
        CHECK(run_jobs(JOB_LIMBS[i % (JOB_SIZES - 1)]) == digests[i % (JOB_SIZES - 1)]);
    }
    CHECK(heap_bytes() < before + (4 << 20));

    /* This job writes nothing until it ends, so the handler did not wait for it. */
    out[0] = 7;
    if (!sigsetjmp(prompt, 1)) {
        set_alarm(1000);
        pow_job(out, 2 * LONGEST, a, LONGEST / 4, 7);
        for (;;) pause();
    }
    CHECK(out[0] == 7);
}

static volatile int handled;
static void multiply_in_handler(int signal) {
    static uint64_t product[2000];
    multiply(product, 1000);
    if (signal && handled++ % 4 == 0) release_memory();
}

static void nested_products(void) {
    /* This stack is above the frames that its handler interrupts. */
    char memory[256 << 10];
    const int flags[][2] = {{0, 0}, {SA_ONSTACK | SA_NODEFER, 0}, {SA_ONSTACK, AUTODISARM}};
    for (int way = 0; way < 3; way++) {
        stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory, .ss_flags = flags[way][1]};
        CHECK(sigaltstack(&stack, NULL) == 0);
        handle_alarms(multiply_in_handler, flags[way][0]);
        for (int round = 0; round < 100; round++) {
            int before = handled;
            set_alarm(50 + 5 * round);
            while (handled == before) multiply(out, 5000);
        }
    }
    CHECK(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL) == 0);
}

static void *first_product_while_starved(void *unused) {
    starved = 1;
    int status = mul(out, a, 500, b, 500);
    multiply(out, 20);
    starved = 0;
    CHECK(status == LIMBMUL_OUT_OF_MEMORY);
    multiply(out, 500);
    return unused;
}

static void no_memory(void) {
    in_a_thread(first_product_while_starved);
    in_a_thread(first_product_while_starved);
}

static pthread_key_t key;
static void farewell(void *unused) { (void)unused, multiply(out, 5000); }
static void *set_key(void *unused) { return pthread_setspecific(key, a), unused; }

static void key_destructors(void) {
    /* The library's own key may be older than the program's, or newer. */
    for (int order = 0; order < 2; order++) {
        CHECK(pthread_key_create(&key, farewell) == 0);
        in_a_thread(set_key);
        size_t before = heap_bytes();
        for (int i = 0; i < 20; i++) in_a_thread(set_key);
        CHECK(heap_bytes() < before + (64 << 10));
    }
}

static void *outlive_the_library(void *unused) {
    multiply(out, 5000);
    CHECK(dlclose(library) == 0);
    return unused;
}

static void unloading(void) { in_a_thread(outlive_the_library); }

static int advised_mappings(void) {
    char line[512];
    int count = 0;
    FILE *mappings = fopen("/proc/self/smaps", "r");
    CHECK(mappings);
    while (fgets(line, sizeof line, mappings)) count += !strncmp(line, "VmFlags:", 8) && strstr(line, " hg");
    return fclose(mappings), count;
}

static void giving_back(void) {
    FILE *support = fopen("/sys/kernel/mm/transparent_hugepage/enabled", "r");
    if (!support) puts("skipped: this kernel has no huge pages to ask for");
    size_t before = heap_bytes();
    multiply(out, LONGEST);
    CHECK(advised_mappings() == (support && !getenv("LIMBMUL_HUGE_PAGES")));
    release_memory();
    CHECK(advised_mappings() == 0 && heap_bytes() < before + (64 << 10));
    multiply(out, LONGEST);
}

int main(int count, char **arguments) {
    const struct { const char *name; void (*run)(void); } cases[] = {
        {"jumps", jumps},         {"nested-products", nested_products},
        {"no-memory", no_memory}, {"key-destructors", key_destructors},
        {"unloading", unloading}, {"giving-back", giving_back},
        {"warm-jobs", warm_jobs}, {"jumps-out-of-jobs", jumps_out_of_jobs},
        LOADER_CASES,
    };
    CHECK(count == 3 && (library = dlopen(arguments[1], RTLD_NOW)));
    CHECK((mul = dlsym(library, "limbmul_mul")));
    CHECK((mul_cyclic = dlsym(library, "limbmul_mul_cyclic")) && (mul_high = dlsym(library, "limbmul_mul_high")));
    CHECK((release_memory = dlsym(library, "limbmul_release_memory")));
    a = random_limbs(LONGEST), b = random_limbs(LONGEST), out = random_limbs(2 * LONGEST);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (!strcmp(arguments[2], cases[i].name)) return cases[i].run(), 0;
    CHECK(!"a case has that name");
}
