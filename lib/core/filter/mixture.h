/* Gaussian mixtures as receivers use them. */
#pragma once
#include <plcldpc/noise.h>

plcldpc_mixture plc_mixture_gaussian(double power);
double plc_mixture_power(const plcldpc_mixture *mixture);
/* Multiplies each power by `gain`, and then adds `extra`. */
void plc_mixture_rescale(plcldpc_mixture *mixture, double gain, double extra);
/* Merges neighbouring terms until `terms` are left and no merge costs under `loss` nats. */
void plc_mixture_compact(plcldpc_mixture *mixture, unsigned terms, double loss);

/* Energies of noise samples, gathered for a fit. Starts as all zeros. */
#define PLC_HISTOGRAM_BINS 160
typedef struct {
    float count[PLC_HISTOGRAM_BINS], energy[PLC_HISTOGRAM_BINS];
    size_t samples;
    size_t loud, loud_pairs[2]; /* samples above the mark, and such pairs 1 and 4 apart */
} plc_histogram;

/* Samples with more energy than `mark` count as loud. */
void plc_histogram_add(plc_histogram *histogram, const float *samples, size_t count, bool real,
                       float mark);
/* The background's power if fewer than about half of the samples are hit; 0 for silence. */
double plc_histogram_floor(const plc_histogram *histogram, bool real);
/* A mixture of a few terms, by expectation-maximisation, with its persistence. */
void plc_mixture_fit(const plc_histogram *histogram, bool real, plcldpc_mixture *out);
