/* The noise sources' loops. */
#pragma once
#include "random/gaussian.h"

/* Noise is made this many samples at a time, whatever the caller asks for. */
#define PLC_NOISE_BLOCK PLC_RANDOM_BLOCK

typedef struct {
    /* Adds `step` to a block's powers once for each of the falling `limits` that a word is under.
     */
    void (*count_impulses)(const uint32_t *words, const uint32_t *limits, size_t count, float step,
                           float *power);
    /* Scales a block of Gaussians of variance 1 to samples of the given powers. */
    void (*shape)(float *samples, const float *power, bool real);
    void (*accumulate)(float *sum, const float *values, float scale, size_t count);
} plc_noise_kernels;

PLC_DECLARE_KERNELS(plc_noise_kernels, plc_noise);
