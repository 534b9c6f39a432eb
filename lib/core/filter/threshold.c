#include "filter/threshold.h"

#include <math.h>

#define POINTS 384
#define CANDIDATES 96

/* For magnitudes on a logarithmic grid: E|r|^2 and E[r x*] that fall on each. */
typedef struct {
    float magnitude[POINTS];
    double energy[POINTS], signal[POINTS];
} magnitude_table;

static void tabulate(double signal_power, const plcldpc_mixture *noise, bool real,
                     magnitude_table *table)
{
    const double least = 0.02 * sqrt(signal_power + noise->power[0]);
    const double most = 7 * sqrt(signal_power + noise->power[noise->terms - 1]);
    for (size_t i = 0; i < POINTS; i++) {
        const double magnitude = least * pow(most / least, (double)i / (POINTS - 1));
        table->magnitude[i] = (float)magnitude;
        table->energy[i] = table->signal[i] = 0;
        for (unsigned k = 0; k < noise->terms; k++) {
            const double total = signal_power + noise->power[k], u = magnitude * magnitude / total;
            const double mass = noise->weight[k] * (real ? sqrt(u) * exp(-u / 2) : u * exp(-u));
            table->energy[i] += mass * u * total;
            table->signal[i] += mass * u * signal_power;
        }
    }
}

/* The squared correlation of the output with the signal, up to a constant. */
static double merit(const magnitude_table *table, plc_thresholds thresholds)
{
    double signal = 0, energy = 0;
    for (size_t i = 0; i < POINTS; i++) {
        const double gain = plc_threshold_gain(thresholds, table->magnitude[i]);
        signal += gain * table->signal[i];
        energy += gain * gain * table->energy[i];
    }
    return energy > 0 ? signal * signal / energy : 0;
}

static void tune(const magnitude_table *table, double rms, plc_thresholds *thresholds, float *which)
{
    float best = *which = INFINITY;
    double highest = merit(table, *thresholds);
    for (size_t i = 0; i < CANDIDATES; i++) {
        *which = (float)(rms * 0.25 * pow(32, (double)i / CANDIDATES));
        const double value = merit(table, *thresholds);
        if (value > highest) {
            highest = value;
            best = *which;
        }
    }
    *which = best;
}

plc_thresholds plc_thresholds_choose(plc_thresholds wanted, double signal_power,
                                     const plcldpc_mixture *noise, bool real)
{
    magnitude_table table;
    tabulate(signal_power, noise, real, &table);
    const double rms = sqrt(signal_power + noise->power[0]);
    const bool free_clip = isnan(wanted.clip), free_blank = isnan(wanted.blank);
    plc_thresholds chosen = {free_clip ? INFINITY : wanted.clip, wanted.blank};
    for (int round = 0; round < (free_clip && free_blank ? 3 : 1); round++) {
        if (free_blank)
            tune(&table, rms, &chosen, &chosen.blank);
        if (free_clip)
            tune(&table, rms, &chosen, &chosen.clip);
    }
    return chosen;
}
