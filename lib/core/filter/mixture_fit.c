/* Fits a mixture of any shape to noise samples. It runs on a histogram, so that its cost does not
 * grow with the samples. */
#include "filter/mixture.h"

#include "cpu/vector_math.h"

#include <math.h>

#define FIT_TERMS 4
#define FIT_ROUNDS 12
#define LEAST_ENERGY 0x1p-40F /* the bins are half octaves from here to 2^40 */
#define MOST_ENERGY 0x1.fp39F
#define LEAST_WEIGHT 1e-5

void plc_histogram_add(plc_histogram *histogram, const float *samples, size_t count, bool real,
                       float mark)
{
    const uint32_t first_bin = plc_float_bits(LEAST_ENERGY) >> 22;
    size_t loud = 0, next = 0, fourth = 0;
    unsigned history = 0;
    for (size_t i = 0; i < count; i++) {
        const float *x = real ? samples + i : samples + 2 * i;
        const float raw = x[0] * x[0] + (real ? 0 : x[1] * x[1]);
        const float energy = plc_minf(plc_maxf(raw, LEAST_ENERGY), MOST_ENERGY);
        const uint32_t bin = (plc_float_bits(energy) >> 22) - first_bin;
        histogram->count[bin]++;
        histogram->energy[bin] += energy;
        history = history << 1 | (energy > mark);
        loud += history & 1;
        next += history & history >> 1 & 1;
        fourth += history & history >> 4 & 1;
    }
    histogram->samples += count;
    histogram->loud += loud;
    histogram->loud_pairs[0] += next;
    histogram->loud_pairs[1] += fourth;
}

double plc_histogram_floor(const plc_histogram *histogram, bool real)
{
    /* The energy under which 30% of a unit Gaussian's samples lie. */
    const double share = 0.3, unit_quantile = real ? 0.1485 : 0.3567;
    double below = 0;
    for (size_t bin = 0; bin < PLC_HISTOGRAM_BINS; bin++) {
        below += histogram->count[bin];
        if (below > share * (double)histogram->samples)
            return bin ? histogram->energy[bin] / histogram->count[bin] / unit_quantile : 0;
    }
    return 0;
}

static void improve(const plc_histogram *histogram, float half_dimensions, plcldpc_mixture *mixture)
{
    float offset[FIT_TERMS], slope[FIT_TERMS], count[FIT_TERMS] = {0}, energy[FIT_TERMS] = {0};
    for (unsigned k = 0; k < FIT_TERMS; k++) {
        const float power = (float)mixture->power[k];
        offset[k] = plc_logf((float)mixture->weight[k]) - half_dimensions * plc_logf(power);
        slope[k] = half_dimensions / power;
    }
    for (size_t bin = 0; bin < PLC_HISTOGRAM_BINS; bin++) {
        if (histogram->count[bin] == 0)
            continue;
        const float mean = histogram->energy[bin] / histogram->count[bin];
        float share[FIT_TERMS], top = -INFINITY, sum = 0;
        for (unsigned k = 0; k < FIT_TERMS; k++) {
            share[k] = offset[k] - slope[k] * mean;
            top = plc_maxf(share[k], top);
        }
        for (unsigned k = 0; k < FIT_TERMS; k++)
            sum += share[k] = plc_expf(plc_maxf(share[k] - top, -30));
        for (unsigned k = 0; k < FIT_TERMS; k++) {
            count[k] += histogram->count[bin] / sum * share[k];
            energy[k] += histogram->energy[bin] / sum * share[k];
        }
    }
    for (unsigned k = 0; k < FIT_TERMS; k++) {
        mixture->weight[k] = fmax(count[k] / (double)histogram->samples, LEAST_WEIGHT);
        /* Kept apart, or a spare term would split the background in two. */
        const double least = k ? 3 * mixture->power[k - 1] : LEAST_ENERGY;
        mixture->power[k] =
            fmax(count[k] > 0.01F ? energy[k] / count[k] : mixture->power[k], least);
    }
}

/* If a term is kept with chance x, the loud samples' covariance falls as x^lag. */
static double persistence(const plc_histogram *histogram)
{
    const double samples = (double)histogram->samples, p = (double)histogram->loud / samples;
    const double next = (double)histogram->loud_pairs[0] / samples - p * p;
    const double fourth = (double)histogram->loud_pairs[1] / samples - p * p;
    if (histogram->loud_pairs[0] < 8 || next < 0.15 * p * (1 - p) || next <= 0)
        return 0;
    return fmin(fmax(cbrt(fmax(fourth, 0) / next), next / (p * (1 - p))), 0.98);
}

void plc_mixture_fit(const plc_histogram *histogram, bool real, plcldpc_mixture *out)
{
    const double background = fmax(plc_histogram_floor(histogram, real), LEAST_ENERGY);
    double peak = 0;
    for (size_t bin = 0; bin < PLC_HISTOGRAM_BINS; bin++)
        if (histogram->count[bin] > 0)
            peak = histogram->energy[bin] / histogram->count[bin];
    const double step = fmax(cbrt(peak / 3 / background), 4);
    *out = (plcldpc_mixture){.terms = FIT_TERMS,
                             .weight = {0.93, 0.02, 0.03, 0.02},
                             .power = {background, background * step, background * step * step,
                                       background * step * step * step},
                             .persistence = persistence(histogram)};
    for (unsigned round = 0; round < FIT_ROUNDS; round++)
        improve(histogram, real ? 0.5F : 1, out);
}
