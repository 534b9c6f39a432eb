/* Makes samples from outside safe to compute with. */
#pragma once
#include "cpu/dispatch.h"

typedef struct {
    /* A power of two that brings these floats' typical magnitude near 1, whatever their outliers.
     */
    float (*scale_for)(const float *samples, size_t floats);
    /* Copies floats times `scale`, with 0 for any that is not finite and the rest within 1e6.
     * Returns how many were not finite. */
    size_t (*copy_finite)(const float *in, size_t floats, float scale, float *out);
} plc_sample_kernels;

PLC_DECLARE_KERNELS(plc_sample_kernels, plc_samples);
