/* Denoises a channel estimate where it is sparse: over the echoes' delays. */
#pragma once
#include "ofdm/ofdm.h"

typedef struct plc_gain_smoother plc_gain_smoother;

/* `ofdm` must outlive the smoother. */
plcldpc_status plc_gain_smoother_create(const plcldpc_ofdm *ofdm, plc_gain_smoother **out,
                                        plcldpc_error *err);
/* Each used tone's raw estimate is sum / precision, with variance 1 / precision. `gain` holds the
 * last estimate, or zeros, and gets the new one; `error` gets its variance. */
void plc_gain_smoother_execute(plc_gain_smoother *smoother, const plcldpc_complex *sum,
                               const float *precision, plcldpc_complex *gain, float *error);
void plc_gain_smoother_destroy(plc_gain_smoother *smoother);
