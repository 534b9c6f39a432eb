/* What a constellation carries in a mixture of Gaussian noises, by quadrature. */
#pragma once
#include "constellation/constellation.h"
#include "design/density.h"
#include <plcldpc/noise.h>

/* In bits a code bit, on Gaussian noise. `snr` is Es/N0 as a ratio. It takes about 0.1 ms. */
double plc_bicm_capacity(const plcldpc_constellation *constellation, double snr);

#define PLC_MAX_AXIS_NODES 4096

typedef struct {
    const plcldpc_constellation *constellation;
    const plcldpc_mixture *noise; /* its powers are in units of N0 */
    /* For a complex mixture: PLC_MAX_AXIS_NODES * (terms + 1) doubles. */
    double *scratch;
    const plc_grid *grid; /* NULL when no density is wanted */
    bool smooth;          /* takes finer steps than thresholds need, for a density that is drawn */

    /* The sums that plc_integrate adds to. */
    double cm, bicm;
    plc_density density;
    double raw[PLC_SIGNED_BINS];
} plc_integral;

/* Adds `weight` times the capacities, and the density of the LLRs, at `snr`. */
void plc_integrate(plc_integral *integral, double snr, double weight);
