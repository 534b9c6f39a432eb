/* The convolver's input loop. */
#pragma once
#include "cpu/dispatch.h"

typedef struct {
    /* Real or complex samples to complex ones, with 0 for a part that is not finite. */
    void (*load)(const float *in, size_t count, bool real, float *out);
} plc_convolver_kernels;

PLC_DECLARE_KERNELS(plc_convolver_kernels, plc_convolver);
