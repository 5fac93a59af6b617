/* Multiplies two numbers through the C API. It is valid C++ too. */

#include <inttypes.h>
#include <limbmul.h>
#include <stdio.h>

int main(void) {
    const uint64_t a[2] = {3, 1}, b[1] = {5}; /* 2^64 + 3, and 5 */
    uint64_t product[3];
    int status = limbmul_mul(product, a, 2, b, 1);
    if (status != LIMBMUL_OK) {
        fprintf(stderr, "%s\n", limbmul_strerror(status));
        return 1;
    }
    printf("%" PRIu64 " * 2^64 + %" PRIu64 ", on %s\n", product[1], product[0], limbmul_backend());
    return 0;
}
