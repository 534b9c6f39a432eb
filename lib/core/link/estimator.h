/* Learns a burst's channel, the noise on each tone and the impulses' statistics from its samples:
 * first from the training symbols, and then from whatever is believed of the data. */
#pragma once
#include "link/tracker.h"

typedef struct plc_estimator plc_estimator;

/* `burst` must outlive the estimator. `offsets` is as for the tracker. */
plcldpc_status plc_estimator_create(plc_burst *burst, size_t capacity, bool offsets,
                                    plc_estimator **out, plcldpc_error *err);
/* The burst holds its training symbols, at least two, and nothing else. */
void plc_estimator_train(plc_estimator *estimator, plc_drift expected);
/* Refits the mixture to the residuals of the symbols that are predicted well. */
void plc_estimator_fit_impulses(plc_estimator *estimator);
/* Sets every symbol's gains and the excess noise, from the symbols as last observed. */
void plc_estimator_fit_channel(plc_estimator *estimator);
/* Refits the channel and the mixture, once every symbol of the burst is known. */
void plc_estimator_refine(plc_estimator *estimator);
/* The noise in the training symbols as they came. False if it is about white. */
bool plc_estimator_noise_shape(plc_estimator *estimator, plc_noise_shape *shape);
plc_drift plc_estimator_drift(const plc_estimator *estimator);
void plc_estimator_destroy(plc_estimator *estimator);
