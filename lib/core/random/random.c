#include "random/random.h"

#include <string.h>

#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

/* SplitMix64's finaliser. */
static uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
    return x ^ x >> 31;
}

uint64_t plc_seed_branch(uint64_t seed, uint64_t index)
{
    return scramble(scramble(seed + GOLDEN_RATIO) + (index + 1) * GOLDEN_RATIO);
}

void plc_random_seed(plc_random *random, uint64_t seed)
{
    for (uint64_t i = 0; i < 4; i++)
        random->state[i] = plc_seed_branch(seed, ~i);
}

void plc_random_bits(plc_random *random, uint8_t *bits, size_t count)
{
    size_t done = 0;
    for (; done + 64 <= count; done += 64) {
        const uint64_t word = plc_random_next(random);
        for (size_t shift = 0; shift < 8; shift++) {
            const uint64_t eight = word >> shift & 0x0101010101010101ULL;
            memcpy(bits + done + 8 * shift, &eight, sizeof eight);
        }
    }
    for (uint64_t word = plc_random_next(random); done < count; done++, word >>= 1)
        bits[done] = word & 1;
}

void plc_random_shuffle(plc_random *random, uint32_t *items, size_t count)
{
    for (; count > 1; count--) {
        const uint32_t other = plc_random_below(random, (uint32_t)count), last = items[count - 1];
        items[count - 1] = items[other];
        items[other] = last;
    }
}
