/* The loops of runs/collatz-total.while, as the yardstick for plain stepping. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    uint64_t total = 0;
    for (uint64_t x = argc > 1 ? strtoull(argv[1], NULL, 10) : 0; x != 0; x--) {
        for (uint64_t z = x; z > 1; total++) {
            if (z % 2 == 0) {
                z = z / 2;
            } else {
                z = 3 * z + 1;
            }
        }
    }
    printf("%" PRIu64 "\n", total);
    return 0;
}
