#include "random/gaussian.h"

#include "random/random.h"

void plc_random_lanes_seed(plc_random_lanes *lanes, uint64_t seed)
{
    plc_random random;
    plc_random_seed(&random, seed);
    for (size_t word = 0; word < 4; word++)
        for (size_t lane = 0; lane < PLC_RANDOM_LANES; lane++)
            lanes->state[word][lane] = (uint32_t)plc_random_next(&random);
}
