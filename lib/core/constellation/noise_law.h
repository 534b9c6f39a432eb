/* The log density of a Gaussian mixture, against a squared distance d that is scaled by the first
 * term's power. It is the last term's, offset - slope d, plus what the other terms add. That part
 * comes from a table, so any number of terms costs the same. */
#pragma once
#include "cpu/vector_math.h"
#include <plcldpc/noise.h>

/* The table has 256 points in each octave of 1 + d, so a float's leading bits are the index. */
#define PLC_LAW_SHIFT 15
#define PLC_LAW_POINTS (64 * 256)

typedef struct {
    float offset, slope;
} plc_law_term;

typedef struct {
    unsigned terms;
    plc_law_term term[PLCLDPC_MIXTURE_TERMS];
    float *added;   /* room for PLC_LAW_POINTS + 1, if there can be several terms */
    float farthest; /* the value of 1 + d from which `added` is held */
} plc_noise_law;

/* Keeps the first `terms` of a mixture whose powers rise. */
void plc_noise_law_set(plc_noise_law *law, const plcldpc_mixture *noise, unsigned terms, bool real);

/* The table's index in the high bits, and the way to the next point in the low PLC_LAW_SHIFT. */
static inline uint32_t plc_noise_law_place(float distance, float farthest)
{
    return plc_float_bits(plc_minf(1 + distance, farthest)) - plc_float_bits(1);
}
