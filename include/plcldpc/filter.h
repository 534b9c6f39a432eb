/* Impulse filters, which work on samples in time ahead of the OFDM demodulator. */
#pragma once
#include <plcldpc/noise.h>
PLCLDPC_BEGIN

typedef struct plcldpc_filter plcldpc_filter;

/* FMMF takes a threshold from each run of this many samples, counted from the start of a call. A
 * stream that is cut at multiples of it gives the same output however it is cut. */
#define PLCLDPC_FILTER_BLOCK 128

/* `spec` is the receiver "clip", "blank", "clip-blank", "fmmf" or "mmse", with its keys. */
PLCLDPC_API plcldpc_status plcldpc_filter_create(const char *spec, bool real, plcldpc_filter **out,
                                                 plcldpc_error *err);
/* The clean signal's mean power and the noise, which automatic thresholds, "mmse" and calibration
 * rest on. Until it is called, a signal of power 1 in weak Gaussian noise is assumed. */
PLCLDPC_API void plcldpc_filter_set_levels(plcldpc_filter *filter, double signal_power,
                                           const plcldpc_mixture *noise);
/* `in` and `out` must not overlap. A sample that is not finite comes out as 0. */
PLCLDPC_API void plcldpc_filter_execute(plcldpc_filter *filter, const float *in, size_t count,
                                        float *out);
/* Given execute's input and output, scales `out` so that the signal has gain 1 in it, and returns
 * the power of the noise and distortion that are left. */
PLCLDPC_API float plcldpc_filter_calibrate(plcldpc_filter *filter, const float *in, size_t count,
                                           float *out);
PLCLDPC_API void plcldpc_filter_destroy(plcldpc_filter *filter);

PLCLDPC_END
