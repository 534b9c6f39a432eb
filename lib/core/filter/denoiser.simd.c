#include "filter/denoiser.h"

#include "cpu/vector_math.h"

#include <math.h>

static void measure(const float *restrict samples, size_t count, bool real, float *restrict energy)
{
    if (real)
        for (size_t i = 0; i < count; i++)
            energy[i] = samples[i] * samples[i];
    else
        for (size_t i = 0; i < count; i++)
            energy[i] = samples[2 * i] * samples[2 * i] + samples[2 * i + 1] * samples[2 * i + 1];
}

/* Each term's posterior over that of the last, which is the likeliest for a large sample. */
static void weigh_terms(const plc_denoiser *self, size_t count, float prior)
{
    const unsigned last = self->terms - 1;
    const float half_dimensions = self->real ? 0.5F : 1, top = prior + self->power[last];
    const float *restrict energy = self->energy;
    for (unsigned k = 0; k < last; k++) {
        const float total = prior + self->power[k];
        const float offset = plc_minf(plc_logf(self->weight[k] / self->weight[last]) +
                                          half_dimensions * plc_logf(top / total),
                                      40);
        const float slope = half_dimensions * (1 / total - 1 / top);
        float *restrict share = self->share[k];
        for (size_t i = 0; i < count; i++)
            share[i] = plc_expf(plc_maxf(offset - slope * energy[i], -30));
    }
    for (size_t i = 0; i < count; i++)
        self->share[last][i] = 1;
}

/* One step along the chain of terms. `lean` is what the samples passed so far say of this one. */
static inline void follow(const plc_denoiser *self, const float *rarity, size_t i, float *lean)
{
    float sum = 0;
    for (unsigned k = 0; k < self->terms; k++) {
        self->smoothed[k][i] *= lean[k];
        lean[k] *= self->share[k][i];
        sum += lean[k];
    }
    const float keep = self->persistence / sum;
    for (unsigned k = 0; k < self->terms; k++)
        lean[k] = keep * lean[k] * rarity[k] + (1 - self->persistence);
}

/* The forward-backward algorithm. The chain is reversible, so both directions take the same step.
 */
static void smooth_terms(const plc_denoiser *self, size_t count)
{
    float rarity[PLC_DENOISER_TERMS], forward[PLC_DENOISER_TERMS], backward[PLC_DENOISER_TERMS];
    for (unsigned k = 0; k < self->terms; k++) {
        rarity[k] = 1 / self->weight[k];
        forward[k] = backward[k] = 1;
        memcpy(self->smoothed[k], self->share[k], count * sizeof(float));
    }
    for (size_t i = 0; i < count; i++) {
        follow(self, rarity, i, forward);
        follow(self, rarity, count - 1 - i, backward);
    }
}

/* Turns each energy into its score's factor. Precisions are relative to the first term's, which
 * keeps their squares in range. */
static inline float combine(const plc_denoiser *self, unsigned terms, float *const *share,
                            size_t count, float prior)
{
    const float unit = 1 / (prior + self->power[0]);
    float precision[PLC_DENOISER_TERMS], curvature = 0;
    const float *rows[PLC_DENOISER_TERMS];
    for (unsigned k = 0; k < terms; k++) {
        precision[k] = plc_maxf((prior + self->power[0]) / (prior + self->power[k]), 1e-12F);
        rows[k] = share[k];
    }
    float *energy = self->energy;
#pragma omp simd reduction(+ : curvature)
    for (size_t i = 0; i < count; i++) {
        float sum = 0, first = 0, second = 0;
#pragma GCC unroll 6
        for (unsigned k = 0; k < terms; k++) {
            sum += rows[k][i];
            first += rows[k][i] * precision[k];
            second += rows[k][i] * precision[k] * precision[k];
        }
        const float inverse = 1 / sum, mean = first * inverse;
        curvature += mean - energy[i] * unit * (second * inverse - mean * mean);
        energy[i] = mean * unit;
    }
    return curvature * unit / (float)count;
}

static float score(const plc_denoiser *self, const float *samples, size_t count, float prior,
                   float *scores)
{
    measure(samples, count, self->real, self->energy);
    weigh_terms(self, count, prior);
    if (self->persistence > 0)
        smooth_terms(self, count);
    float *const *share = self->persistence > 0 ? self->smoothed : self->share;
    /* A constant number of terms lets the loop over the samples vectorise. */
    const float curvature = self->terms == 1   ? combine(self, 1, share, count, prior)
                            : self->terms == 2 ? combine(self, 2, share, count, prior)
                            : self->terms == 3 ? combine(self, 3, share, count, prior)
                            : self->terms == 4 ? combine(self, 4, share, count, prior)
                            : self->terms == 5 ? combine(self, 5, share, count, prior)
                                               : combine(self, 6, share, count, prior);
    const float *factor = self->energy;
    if (self->real) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            scores[i] = samples[i] * factor[i];
        return curvature;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        scores[2 * i] = samples[2 * i] * factor[i];
        scores[2 * i + 1] = samples[2 * i + 1] * factor[i];
    }
    return curvature;
}

static size_t count_loud(const plc_denoiser *self, const float *samples, size_t count, float mark,
                         float *peak)
{
    const float *energy = self->energy;
    uint32_t loud = 0, most = 0; /* positive floats are in the order of their bits */
    measure(samples, count, self->real, self->energy);
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = plc_float_bits(energy[i]);
        loud += energy[i] > mark;
        most = bits > most ? bits : most;
    }
    *peak = plc_float_from_bits(most);
    return loud;
}

const plc_denoiser_kernels PLC_KERNELS(plc_denoise) = {score, count_loud};
