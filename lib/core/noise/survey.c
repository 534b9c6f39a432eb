#include "noise/survey.h"

#include "channel/model.h"
#include "fft/fft.h"
#include "noise/estimator.h"

#include <stdlib.h>

#define SEGMENT ((size_t)2 * PLC_SURVEY_LAGS)
#define LOUD 10 /* times the quiet power: a sample that is taken for an impulse */

typedef struct {
    const float *samples;
    size_t count;
    bool real;
} recording;

static plcldpc_complex sample_at(const recording *from, size_t index)
{
    return from->real ? from->samples[index]
                      : from->samples[2 * index] + I * from->samples[2 * index + 1];
}

/* How much likelier than chance a loud sample is after another, from 0 to 1. Even within a burst
 * some samples are quiet, so it compares the next sample with the one after. */
static double persistence_of(const recording *from, double threshold)
{
    double loud = 0, next = 0, after = 0;
    for (size_t i = 0; i + 2 < from->count; i++) {
        if (plc_power_of(sample_at(from, i)) <= threshold)
            continue;
        loud++;
        next += plc_power_of(sample_at(from, i + 1)) > threshold;
        after += plc_power_of(sample_at(from, i + 2)) > threshold;
    }
    const double chance = loud * loud / (double)from->count;
    if (next <= chance + 5 * sqrt(chance + 1))
        return 0;
    return fmin(fmax((after - chance) / (next - chance), 0), 0.999);
}

/* Welch's method with the impulses blanked. Returns the number of segments. */
static size_t quiet_spectrum(const recording *from, double threshold, plc_fft *fft, double *power)
{
    plcldpc_complex segment[SEGMENT], spectrum[SEGMENT];
    float window[SEGMENT];
    for (size_t i = 0; i < SEGMENT; i++)
        window[i] = (float)pow(sin(M_PI * (double)i / SEGMENT), 2);
    const size_t segments = from->count / SEGMENT;
    for (size_t s = 0; s < segments; s++) {
        for (size_t i = 0; i < SEGMENT; i++) {
            const plcldpc_complex value = sample_at(from, s * SEGMENT + i);
            segment[i] = plc_power_of(value) > threshold ? 0 : window[i] * value;
        }
        plc_fft_forward(fft, segment, spectrum);
        for (size_t i = 0; i < SEGMENT; i++)
            power[i] += plc_power_of(spectrum[i]);
    }
    return segments;
}

static int rising(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Writes the autocorrelation of what stands clear of the spectrum's median, as a share of all. */
static void find_steady_part(const double *power, size_t segments, double complex *correlation)
{
    double sorted[SEGMENT], total = 0;
    for (size_t i = 0; i < SEGMENT; i++)
        total += sorted[i] = power[i];
    qsort(sorted, SEGMENT, sizeof *sorted, rising);
    const double level = fmax(sorted[SEGMENT / 2], 1e-6 * total / SEGMENT);
    const double clear = level * pow(1 + 3 / sqrt((double)segments), 2);
    for (size_t i = 0; i < SEGMENT; i++)
        for (size_t lag = 0; power[i] > clear && lag < PLC_SURVEY_LAGS; lag++)
            correlation[lag] +=
                (power[i] - level) / total * plc_phasor((double)(i * lag) / SEGMENT);
}

static plcldpc_status fit_terms(const recording *from, plc_terms *terms, plcldpc_error *err)
{
    plcldpc_estimator *estimator = NULL;
    PLC_TRY(plcldpc_estimator_create(from->real, &estimator, err));
    plcldpc_estimator_add(estimator, from->samples, from->count);
    plc_estimator_terms(estimator, terms);
    plcldpc_estimator_destroy(estimator);
    return terms->count ? PLCLDPC_OK : PLC_REFUSE(err, "it is silent");
}

plcldpc_status plc_survey_noise(const float *samples, size_t count, bool real, plc_survey *survey,
                                plcldpc_error *err)
{
    const recording from = {samples, count, real};
    plc_terms *terms = &survey->terms;
    PLC_TRY(fit_terms(&from, terms, err));
    const double quiet = terms->power[0];
    terms->persistence = terms->count > 1 ? persistence_of(&from, LOUD * quiet) : 0;
    plc_fft *fft = NULL;
    PLC_TRY(plc_fft_create(SEGMENT, &fft, err));
    double power[SEGMENT] = {0};
    const size_t segments = quiet_spectrum(&from, LOUD * quiet, fft, power);
    plc_fft_destroy(fft);
    find_steady_part(power, segments, survey->correlation);
    const double steady = quiet * creal(survey->correlation[0]);
    survey->background = quiet - steady;
    for (size_t lag = 0; lag < PLC_SURVEY_LAGS; lag++)
        survey->correlation[lag] *= quiet / survey->background;
    for (size_t m = 0; m < terms->count; m++)
        terms->power[m] = (terms->power[m] - steady) / survey->background;
    return PLCLDPC_OK;
}
