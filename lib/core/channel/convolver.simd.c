#include "channel/convolver_kernels.h"

#include <math.h>

static inline float finite_or_zero(float value)
{
    return fabsf(value) < INFINITY ? value : 0;
}

static void load(const float *restrict in, size_t count, bool real, float *restrict out)
{
    if (real) {
        for (size_t i = 0; i < count; i++) {
            out[2 * i] = finite_or_zero(in[i]);
            out[2 * i + 1] = 0;
        }
    } else {
        for (size_t i = 0; i < 2 * count; i++)
            out[i] = finite_or_zero(in[i]);
    }
}

const plc_convolver_kernels PLC_KERNELS(plc_convolver) = {load};
