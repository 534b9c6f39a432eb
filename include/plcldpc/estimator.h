/* Estimates Class A parameters from noise samples: first from their second, fourth and sixth
 * moments, and then by expectation-maximisation. Its memory does not grow with the samples. */
#pragma once
#include <plcldpc/status.h>
PLCLDPC_BEGIN

typedef struct plcldpc_estimator plcldpc_estimator;

/* Noise with no sign of impulses has A = 0 and an infinite gamma. */
typedef struct {
    double background_power; /* mean of |sample|^2 between impulses */
    double A;                /* mean impulses a sample */
    double gamma;            /* background power over the mean impulse power */
} plcldpc_class_a;

typedef struct {
    uint64_t samples;   /* that counted; with none, every power is 0 */
    double total_power; /* mean of |sample|^2 */
    plcldpc_class_a fit;
    plcldpc_class_a moments; /* from the moments alone: NaN where they fit no Class A noise */
} plcldpc_noise_estimate;

PLCLDPC_API plcldpc_status plcldpc_estimator_create(bool real, plcldpc_estimator **out,
                                                    plcldpc_error *err);
/* Samples that are exactly 0, as in a gap of a recording, or not finite, are left out. */
PLCLDPC_API void plcldpc_estimator_add(plcldpc_estimator *estimator, const float *samples,
                                       size_t count);
/* From all samples since the last reset. It takes some milliseconds, whatever their number. */
PLCLDPC_API void plcldpc_estimator_estimate(plcldpc_estimator *estimator,
                                            plcldpc_noise_estimate *out);
PLCLDPC_API void plcldpc_estimator_reset(plcldpc_estimator *estimator);
PLCLDPC_API void plcldpc_estimator_destroy(plcldpc_estimator *estimator);

PLCLDPC_END
