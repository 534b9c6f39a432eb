#include "filter/samples.h"

#include "cpu/vector_math.h"

#include <float.h>
#include <math.h>

#define MOST_COUNTED ((size_t)1 << 24) /* the sum of their exponents fits 32 bits */

static float scale_for(const float *samples, size_t floats)
{
    uint32_t exponents = 0, counted = 0;
    floats = floats < MOST_COUNTED ? floats : MOST_COUNTED;
    for (size_t i = 0; i < floats; i++) {
        const uint32_t exponent = plc_float_bits(samples[i]) >> 23 & 0xff;
        const uint32_t ordinary = exponent - 1 < 0xfe;
        exponents += ordinary * exponent;
        counted += ordinary;
    }
    return counted ? ldexpf(1, 125 - (int)(exponents / counted)) : 1;
}

static size_t copy_finite(const float *in, size_t floats, float scale, float *out)
{
    uint32_t lost = 0;
    for (size_t i = 0; i < floats; i++) {
        const bool finite = fabsf(in[i]) <= FLT_MAX;
        out[i] = finite ? plc_minf(plc_maxf(in[i] * scale, -1e6F), 1e6F) : 0;
        lost += !finite;
    }
    return lost;
}

const plc_sample_kernels PLC_KERNELS(plc_samples) = {scale_for, copy_finite};
