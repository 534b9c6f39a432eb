/* The OFDM receivers: each takes a loaded burst to decoded frames. */
#pragma once
#include "filter/filter.h"
#include "link/estimator.h"
#include "link/payload.h"

typedef struct {
    plc_pool pool;
    plc_receiver_type type;
    unsigned passes;
    float erase_threshold;
    plcldpc_filter *filter;
} plc_method;

/* `receiver` is its spec. */
plcldpc_status plc_method_create(const char *receiver, const plcldpc_ofdm_info *ofdm,
                                 plc_method **out, plcldpc_error *err);
void plc_method_destroy(plc_method *method);

/* `estimator` has been trained, or is NULL when the burst was told its channel and noise.
 * `first_llr` is NULL, or gets the decoder's first input and asks for every posterior. */
void plc_method_receive(const plc_method *method, plc_payload *payload, plc_estimator *estimator,
                        float *first_llr);

/* The iterative one, and its extra pass for coloured impulses, on the groups that still fail. */
void plc_receive_shaped(plc_payload *payload, const plc_noise_shape *noise);
void plc_iterate(unsigned passes, plc_payload *payload, plc_estimator *estimator, float *first_llr);
