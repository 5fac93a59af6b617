/* A GMP with a name of its own, outside the global scope, as a Python wheel brings it. The first
   product comes when the heap is used up, so the shim must find that GMP with no memory.
   usage: private LIBRARY */

#include "../../tests/c/check.h"
#include <dlfcn.h>

int main(int count, char **arguments) {
    const long n = 200;
    uint64_t *a = random_limbs(n), *b = random_limbs(n), *out = random_limbs(2 * n);
    CHECK(count == 2 && dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL));
    void (*mul_n)(uint64_t *, uint64_t *, uint64_t *, long) = dlsym(dlopen(NULL, RTLD_NOW), "__gmpn_mul_n");
    CHECK(mul_n);

    cap_memory(1 << 20);
    for (size_t size = 1 << 20; size > 0; size = size > 1024 ? size / 2 : size - 8)
        for (void *volatile block = &size; block;) block = malloc(size);
    mul_n(out, a, b, n);
    CHECK(is_product(out, a, n, b, n));
    return 0;
}
