#include "design/density.h"

static void convolve(const double *restrict a, const double *restrict b, double *restrict out)
{
    enum { ZERO = PLC_BINS - 1, WIDTH = 16 };
    _Static_assert(ZERO % WIDTH == 0, "the outputs are summed in registers, WIDTH at a time");
    /* b with zeros after it, so that every group of outputs may run past its end. */
    double padded[PLC_SIGNED_BINS + WIDTH] = {0};
    for (int i = 0; i < PLC_SIGNED_BINS; i++)
        padded[i] = b[i];
    for (int first = 0; first < ZERO; first += WIDTH) {
        double sum[WIDTH] = {0};
        for (int i = first; i < PLC_SIGNED_BINS; i++) {
            const double *from = padded + 2 * ZERO + first - i;
#pragma GCC unroll 1
            for (int k = 0; k < WIDTH; k++)
                sum[k] += a[i] * from[k];
        }
        for (int k = 0; k < WIDTH; k++)
            out[first + k] = sum[k];
    }
}

const plc_density_kernels PLC_KERNELS(plc_density) = {convolve};
