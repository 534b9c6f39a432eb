/* Clipping and blanking. */
#pragma once
#include "cpu/vector_math.h"
#include <plcldpc/noise.h>

/* Magnitudes; infinite where the step is not taken. */
typedef struct {
    float clip, blank;
} plc_thresholds;

static inline float plc_threshold_gain(plc_thresholds thresholds, float magnitude)
{
    return magnitude > thresholds.blank ? 0 : plc_minf(thresholds.clip / magnitude, 1);
}

/* Replaces each NaN by the threshold that leaves a Gaussian signal the best ratio to noise and
 * distortion: Zhidkov's criterion, by quadrature for any mixture. */
plc_thresholds plc_thresholds_choose(plc_thresholds wanted, double signal_power,
                                     const plcldpc_mixture *noise, bool real);
