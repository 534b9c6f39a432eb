/* Received symbols to LLRs, ln(P(0) / P(1)), or to GF(q) symbol likelihoods. */
#pragma once
#include <plcldpc/noise.h>
PLCLDPC_BEGIN

typedef struct plcldpc_demapper plcldpc_demapper;

typedef struct {
    const char *modulation; /* "qpsk", ... */
    const char *llr;        /* "exact", "max-log" or "symbol" */
    const char *receiver;   /* "auto", "background", "total-power", "mixture" or "piecewise" */
    unsigned q;             /* the code's field size, for "symbol" */
    bool real;              /* real BPSK samples with real noise, one float a symbol */
} plcldpc_demapper_config;

/* The demapper works in steps. For bit LLRs a step is one symbol. For "symbol" it is the fewest
 * constellation symbols that hold whole GF(q) symbols, and gives q floats for each of those. */
typedef struct {
    size_t symbols, floats;
} plcldpc_demapper_step;

/* The noise is at first Gaussian of power 1. */
PLCLDPC_API plcldpc_status plcldpc_demapper_create(const plcldpc_demapper_config *config,
                                                   plcldpc_demapper **out, plcldpc_error *err);
PLCLDPC_API plcldpc_demapper_step plcldpc_demapper_describe(const plcldpc_demapper *demapper);
PLCLDPC_API void plcldpc_demapper_set_noise(plcldpc_demapper *demapper,
                                            const plcldpc_mixture *noise);
/* symbols: equalised, `count` of them, in whole steps. noise_power: NULL to use set_noise, or the
 * power of Gaussian noise on each symbol. A symbol or power that is not finite is an erasure. */
PLCLDPC_API void plcldpc_demapper_execute(plcldpc_demapper *demapper, const float *symbols,
                                          const float *noise_power, size_t count, float *out);
PLCLDPC_API void plcldpc_demapper_destroy(plcldpc_demapper *demapper);

PLCLDPC_END
