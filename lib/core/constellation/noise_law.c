#include "constellation/noise_law.h"

#include <math.h>

#define MOST_LOG_RATIO 80.0F /* plc_expf's range */
#define RUN 64

static float point_at(uint32_t index)
{
    return plc_float_from_bits(plc_float_bits(1) + (index << PLC_LAW_SHIFT));
}

/* The last term falls slowest, so the others' ratio to it is largest at distance 0. */
static void tabulate_run(const plc_noise_law *law, uint32_t first, float *restrict added)
{
    const plc_law_term last = law->term[law->terms - 1];
    float sum[RUN] = {0};
    for (unsigned k = 0; k + 1 < law->terms; k++) {
        const float offset = plc_minf(law->term[k].offset - last.offset, MOST_LOG_RATIO);
        const float slope = law->term[k].slope - last.slope;
        for (uint32_t i = 0; i < RUN; i++)
            sum[i] += plc_expf(offset - slope * (point_at(first + i) - 1));
    }
    for (size_t i = 0; i < RUN; i++)
        added[i] = plc_logf(1 + sum[i]);
}

static void tabulate(plc_noise_law *law)
{
    uint32_t points = 0;
    do {
        tabulate_run(law, points, law->added + points);
        points += RUN;
    } while (points < PLC_LAW_POINTS && law->added[points - 1] > 0);
    law->added[points] = law->added[points - 1];
    law->farthest = point_at(points - 1);
}

void plc_noise_law_set(plc_noise_law *law, const plcldpc_mixture *noise, unsigned terms, bool real)
{
    bool changed = terms != law->terms;
    law->terms = terms;
    for (unsigned k = 0; k < terms; k++) {
        const double slope = noise->power[0] / noise->power[k];
        const plc_law_term term = {
            (float)(log(fmax(noise->weight[k], 1e-24)) + (real ? 0.5 : 1) * log(slope)),
            (float)slope};
        changed |= term.offset != law->term[k].offset || term.slope != law->term[k].slope;
        law->term[k] = term;
    }
    if (changed && terms > 1)
        tabulate(law);
}
