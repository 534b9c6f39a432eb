#include "noise/kernels.h"

#include <math.h>

static void count_impulses(const uint32_t *restrict words, const uint32_t *restrict limits,
                           size_t count, float step, float *restrict power)
{
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < PLC_NOISE_BLOCK; i++)
        least = words[i] < least ? words[i] : least;
    for (size_t m = 0; m < count && least < limits[m]; m++)
        for (size_t i = 0; i < PLC_NOISE_BLOCK; i++)
            power[i] += words[i] < limits[m] ? step : 0;
}

static void shape(float *restrict samples, const float *restrict power, bool real)
{
    if (real) {
        for (size_t i = 0; i < PLC_NOISE_BLOCK; i++)
            samples[i] *= sqrtf(power[i]);
        return;
    }
    for (size_t i = 0; i < PLC_NOISE_BLOCK; i++) {
        const float deviation = sqrtf(0.5F * power[i]);
        samples[2 * i] *= deviation;
        samples[2 * i + 1] *= deviation;
    }
}

static void accumulate(float *restrict sum, const float *restrict values, float scale, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += scale * values[i];
}

const plc_noise_kernels PLC_KERNELS(plc_noise) = {count_impulses, shape, accumulate};
