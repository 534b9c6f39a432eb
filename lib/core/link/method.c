#include "link/method.h"

#include "filter/mixture.h"

#include <math.h>
#include <string.h>

#define READABLE_SHARE                                                                             \
    0.1F /* of the squared way to a decision boundary: it is 3.2 deviations off */

static plcldpc_status set_up(plc_method *self, const char *receiver, const plcldpc_ofdm_info *ofdm,
                             plcldpc_error *err)
{
    plc_spec spec;
    PLC_TRY(plc_spec_parse(&plc_receiver_kind, receiver, &spec, err));
    if (plc_receiver_type_of(&spec) == PLC_RECEIVER_AUTO)
        PLC_TRY(plc_spec_parse(&plc_receiver_kind, "iterative", &spec, err));
    self->type = plc_receiver_type_of(&spec);
    self->passes = (unsigned)plc_spec_integer(&spec, "passes");
    /* In background alone the mean is at most 1, and its deviation 1 / sqrt(tones). */
    self->erase_threshold =
        (float)(plc_spec_has(&spec, "threshold") ? plc_spec_real(&spec, "threshold")
                                                 : 1 + 5 / sqrt((double)ofdm->data_tones));
    if (self->type == PLC_RECEIVER_PIECEWISE)
        return PLC_REFUSE(err,
                          "receiver piecewise is for a single carrier; with OFDM use iterative");
    if (self->type == PLC_RECEIVER_MIXTURE || plc_receiver_is_filter(self->type))
        return plc_filter_create(&spec, ofdm->band.real, &self->filter, err);
    return PLCLDPC_OK;
}

plcldpc_status plc_method_create(const char *receiver, const plcldpc_ofdm_info *ofdm,
                                 plc_method **out, plcldpc_error *err)
{
    PLC_CREATE(out, err, set_up(self, receiver, ofdm, err), plc_method_destroy);
}

void plc_method_destroy(plc_method *method)
{
    if (!method)
        return;
    plcldpc_filter_destroy(method->filter);
    plc_pool_free(&method->pool);
}

static void observe(const plc_method *self, plc_burst *burst, plc_symbol *symbol)
{
    const size_t size = burst->ofdm->info.fft_size;
    if (self->filter) {
        plcldpc_filter_execute(self->filter, symbol->samples, size, symbol->residual);
        plc_burst_observe(
            burst, symbol, symbol->residual,
            plcldpc_filter_calibrate(self->filter, symbol->samples, size, symbol->residual));
    } else {
        const bool total = self->type == PLC_RECEIVER_TOTAL_POWER;
        plc_burst_observe(
            burst, symbol, symbol->samples,
            (float)(total ? plc_mixture_power(&burst->mixture) : burst->mixture.power[0]));
    }
}

/* A symbol whose points still stand well apart is worth more with its noise than erased. */
static void erase_if_hit(const plc_method *self, plc_payload *payload, plc_symbol *symbol)
{
    plc_payload_equalize(payload, symbol, payload->symbols, payload->precision);
    const plc_spread spread =
        plc_loading_spread(payload->format.loading, payload->symbols, payload->precision);
    if (!(spread.distance > self->erase_threshold))
        return;
    const bool readable = spread.distance < READABLE_SHARE * spread.boundary;
    symbol->noise = readable ? symbol->noise * spread.distance : PLC_LOST_NOISE;
}

static void receive_once(const plc_method *self, plc_payload *payload, plc_estimator *estimator,
                         float *first_llr)
{
    plc_burst *burst = payload->burst;
    if (self->filter)
        plcldpc_filter_set_levels(self->filter, burst->signal_power, &burst->mixture);
    for (size_t s = burst->training; s < burst->symbols; s++)
        observe(self, burst, &burst->symbol[s]);
    if (estimator)
        plc_estimator_fit_channel(estimator);
    for (size_t s = burst->training; self->type == PLC_RECEIVER_ERASE && s < burst->symbols; s++)
        erase_if_hit(self, payload, &burst->symbol[s]);
    for (size_t g = 0; g < payload->format.groups; g++) {
        plc_payload_demap(payload, g);
        plc_payload_collect(payload, g);
        payload->group[g].state = PLC_GROUP_FULL_PASS;
    }
    if (first_llr)
        memcpy(first_llr, payload->input,
               payload->format.groups * payload->format.placement->size.code_bits *
                   sizeof *first_llr);
    plc_payload_decode(payload, PLC_GROUP_FULL_PASS, 0, first_llr != NULL);
}

static void begin_with_told_shape(plc_payload *payload)
{
    const plc_burst *burst = payload->burst;
    plc_receive_shaped(payload,
                       &(plc_noise_shape){burst->background, burst->excess, burst->impulse_shape});
    for (plc_group *group = payload->group; group < payload->group + payload->format.groups;
         group++) {
        group->state = group->failing ? PLC_GROUP_WAITS : PLC_GROUP_DONE;
        group->passes = 0;
    }
}

/* Last, so that a burst that the loop decodes pays nothing for it. */
static void end_with_learnt_shape(plc_payload *payload, plc_estimator *estimator)
{
    plc_burst *burst = payload->burst;
    size_t failing = 0;
    for (size_t g = 0; g < payload->format.groups; g++) {
        failing += payload->group[g].failing;
        payload->group[g].state = PLC_GROUP_DONE;
    }
    plc_noise_shape shape;
    if (!failing || !plc_estimator_noise_shape(estimator, &shape))
        return;
    plc_receive_shaped(payload, &shape);
    for (plc_symbol *symbol = burst->symbol; symbol < burst->symbol + burst->symbols; symbol++) {
        if (!symbol->seen) {
            plc_burst_predict(burst, symbol);
            plc_burst_clean(burst, symbol);
        }
    }
}

void plc_method_receive(const plc_method *method, plc_payload *payload, plc_estimator *estimator,
                        float *first_llr)
{
    /* Told of no impulses, a second pass would have nothing to add. */
    const bool quiet = !estimator && payload->burst->denoiser.terms == 1;
    if (method->type != PLC_RECEIVER_ITERATIVE || quiet) {
        receive_once(method, payload, estimator, first_llr);
        return;
    }
    if (payload->burst->impulse_shape)
        begin_with_told_shape(payload);
    plc_iterate(method->passes, payload, estimator, first_llr);
    if (estimator)
        end_with_learnt_shape(payload, estimator);
}
