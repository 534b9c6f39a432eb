/* Seeded random numbers. Named codes and stored results depend on these sequences. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* xoshiro256++ (Blackman and Vigna, "Scrambled linear pseudorandom number generators"). */
typedef struct {
    uint64_t state[4];
} plc_random;

/* The seed of stream number `index` under `seed`. Nest it to address (seed, point, burst). */
uint64_t plc_seed_branch(uint64_t seed, uint64_t index);
void plc_random_seed(plc_random *random, uint64_t seed);

static inline uint64_t plc_random_next(plc_random *random)
{
    uint64_t *s = random->state;
    const uint64_t sum = s[0] + s[3], shifted = s[1] << 17;
    const uint64_t result = (sum << 23 | sum >> 41) + s[0];
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return result;
}

/* In (0, 1): never 0, so its logarithm is finite. */
static inline double plc_random_uniform(plc_random *random)
{
    return ((double)(plc_random_next(random) >> 12) + 0.5) * 0x1p-52;
}

/* 0 to bound - 1. */
static inline uint32_t plc_random_below(plc_random *random, uint32_t bound)
{
    return (uint32_t)(plc_random_next(random) % bound);
}

/* One bit a byte. */
void plc_random_bits(plc_random *random, uint8_t *bits, size_t count);
void plc_random_shuffle(plc_random *random, uint32_t *items, size_t count);
