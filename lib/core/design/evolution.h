/* Density evolution of sum-product decoding, for an ensemble of codes. */
#pragma once
#include "code/degrees.h"
#include "design/bit_channel.h"

#define PLC_MAX_EVOLUTION 20000 /* iterations */
#define PLC_FEW_ERRORS 1e-7     /* as good as none: the largest LLR of the grid has 2e-9 */

typedef struct {
    const plc_grid *grid;
    plc_degrees lambda, rho; /* fractions of edges; no degree is below 2 */
    plc_density channel;
} plc_ensemble;

double plc_ensemble_rate(const plc_ensemble *ensemble);
/* The highest fraction of edges on columns of degree 2 with which small error rates fall. */
double plc_stability_limit(const plc_ensemble *ensemble);
/* One iteration, from the columns' messages to their next ones. `by_degree` is NULL, or gets those
 * from each degree of lambda. */
plc_density plc_evolve_once(const plc_ensemble *ensemble, const plc_density *messages,
                            plc_density *by_degree);

/* Sees the columns' messages before the first iteration and after each. */
typedef void plc_evolution_observer(void *context, const plc_density *messages);

/* Whether the errors vanish within `iterations`. With an observer it goes on until few are left,
 * and otherwise only until that is certain. */
bool plc_evolve(const plc_ensemble *ensemble, unsigned iterations, plc_evolution_observer *observe,
                void *context);
