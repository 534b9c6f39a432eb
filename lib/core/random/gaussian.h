/* Gaussian and uniform numbers a block at a time, the same in every kernel set. */
#pragma once
#include "cpu/dispatch.h"

#define PLC_RANDOM_LANES 16
#define PLC_RANDOM_BLOCK 256

/* One xoshiro128++ generator a lane. */
typedef struct {
    uint32_t state[4][PLC_RANDOM_LANES];
} plc_random_lanes;

void plc_random_lanes_seed(plc_random_lanes *lanes, uint64_t seed);

/* Each writes PLC_RANDOM_BLOCK values. */
typedef struct {
    void (*words)(plc_random_lanes *lanes, uint32_t *out);
    void (*gaussians)(plc_random_lanes *lanes, float *out); /* mean 0, variance 1, to 7.5 sigma */
} plc_random_kernels;

PLC_DECLARE_KERNELS(plc_random_kernels, plc_random_blocks);
