#include "filter/mixture.h"

#include <math.h>

plcldpc_mixture plc_mixture_gaussian(double power)
{
    return (plcldpc_mixture){.terms = 1, .weight = {1}, .power = {power}};
}

double plc_mixture_power(const plcldpc_mixture *mixture)
{
    double power = 0;
    for (unsigned k = 0; k < mixture->terms; k++)
        power += mixture->weight[k] * mixture->power[k];
    return power;
}

void plc_mixture_rescale(plcldpc_mixture *mixture, double gain, double extra)
{
    for (unsigned k = 0; k < mixture->terms; k++)
        mixture->power[k] = mixture->power[k] * gain + extra;
}

/* What a receiver that knew the term would lose by merging terms k and k + 1, in nats a sample. */
static double merge_loss(const plcldpc_mixture *mixture, unsigned k, double *power)
{
    const double *w = mixture->weight + k, *p = mixture->power + k;
    *power = w[0] + w[1] > 0 ? (w[0] * p[0] + w[1] * p[1]) / (w[0] + w[1]) : p[0];
    return w[0] * log(*power / p[0]) + w[1] * log(*power / p[1]);
}

void plc_mixture_compact(plcldpc_mixture *mixture, unsigned terms, double loss)
{
    while (mixture->terms > 1) {
        unsigned best = 0;
        double power = 0, least = INFINITY;
        for (unsigned k = 0; k + 1 < mixture->terms; k++) {
            const double cost = merge_loss(mixture, k, &power);
            if (cost < least) {
                least = cost;
                best = k;
            }
        }
        /* A rare term far above the rest costs little on average, but wrecks the frames it hits. */
        const bool far_apart = mixture->power[best + 1] > 8 * mixture->power[best] &&
                               fmin(mixture->weight[best], mixture->weight[best + 1]) > 1e-9;
        if (mixture->terms <= terms && (least >= loss || far_apart))
            return;
        merge_loss(mixture, best, &power);
        mixture->power[best] = power;
        mixture->weight[best] += mixture->weight[best + 1];
        mixture->terms--;
        for (unsigned k = best + 1; k < mixture->terms; k++) {
            mixture->weight[k] = mixture->weight[k + 1];
            mixture->power[k] = mixture->power[k + 1];
        }
    }
}
