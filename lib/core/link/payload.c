#include "link/payload.h"

#include <math.h>
#include <string.h>

static plcldpc_status set_up_likelihoods(plc_payload *self, const plcldpc_code_info *code,
                                         plcldpc_error *err)
{
    const plc_loading *loading = self->format.loading;
    const plcldpc_demapper_config config = {loading->constellation[loading->run[0].bits / 2].name,
                                            "symbol", "background", code->q};
    self->frame_floats = code->code_bits / code->symbol_bits * code->q;
    self->likelihood = PLC_TAKE(
        &self->pool, self->format.placement->size.line_bits / code->symbol_bits * code->q, float);
    return plcldpc_demapper_create(&config, &self->symbol_demapper, err);
}

static plcldpc_status set_up(plc_payload *self, const plc_format *format, plc_burst *burst,
                             const char *decoder, plc_llr_type llr, plcldpc_error *err)
{
    PLC_CHOOSE_KERNELS(self->kernels, plc_soft, err);
    self->format = *format;
    self->burst = burst;
    self->exact = llr != PLC_LLR_MAX_LOG;
    const plcldpc_code_info *code = plcldpc_code_describe(format->code);
    const plcldpc_interleaver_info *size = &format->placement->size;
    const plcldpc_ofdm_info *ofdm = &burst->ofdm->info;
    const size_t frames = format->groups * size->frames;
    PLC_TRY(plcldpc_decoder_create(format->code, decoder, &self->decoder, err));
    self->frame_floats = code->code_bits;
    if (llr == PLC_LLR_SYMBOL)
        PLC_TRY(set_up_likelihoods(self, code, err));
    plc_pool *pool = &self->pool;
    self->group = PLC_TAKE(pool, format->groups, plc_group);
    self->bits = PLC_TAKE(pool, frames * code->info_bits, uint8_t);
    self->result = PLC_TAKE(pool, frames, plcldpc_decode_result);
    self->input = PLC_TAKE(pool, frames * self->frame_floats, float);
    self->posterior = PLC_TAKE(pool, frames * code->code_bits, float);
    self->queue = PLC_TAKE(pool, frames, size_t);
    self->queued_bits = PLC_TAKE(pool, frames * code->info_bits, uint8_t);
    self->queued_result = PLC_TAKE(pool, frames, plcldpc_decode_result);
    self->queued_input = PLC_TAKE(pool, frames * self->frame_floats, float);
    self->queued_posterior = PLC_TAKE(pool, frames * code->code_bits, float);
    self->line_llr = PLC_TAKE(pool, size->line_bits, float);
    self->symbols = PLC_TAKE(pool, size->symbols * ofdm->data_tones, plcldpc_complex);
    self->precision = PLC_TAKE(pool, size->symbols * ofdm->data_tones, float);
    self->tone_symbols = PLC_TAKE(pool, ofdm->used_tones, plcldpc_complex);
    self->tone_precision = PLC_TAKE(pool, ofdm->used_tones, float);
    return plc_pool_check(pool, err);
}

plcldpc_status plc_payload_create(const plc_format *format, plc_burst *burst, const char *decoder,
                                  plc_llr_type llr, plc_payload **out, plcldpc_error *err)
{
    PLC_CREATE(out, err, set_up(self, format, burst, decoder, llr, err), plc_payload_destroy);
}

void plc_payload_destroy(plc_payload *payload)
{
    if (!payload)
        return;
    plcldpc_decoder_destroy(payload->decoder);
    plcldpc_demapper_destroy(payload->symbol_demapper);
    plc_pool_free(&payload->pool);
}

void plc_payload_start(plc_payload *payload, const uint8_t *erased)
{
    const size_t frames = payload->format.placement->size.frames;
    payload->erased = erased;
    for (size_t g = 0; g < payload->format.groups; g++)
        payload->group[g] = (plc_group){.failing = frames, .noise = INFINITY};
    memset(payload->result, 0, payload->format.groups * frames * sizeof *payload->result);
}

plc_symbol *plc_payload_symbols(const plc_payload *payload, size_t group)
{
    return payload->burst->symbol + payload->burst->training +
           group * payload->format.placement->size.symbols;
}

void plc_payload_equalize(plc_payload *payload, const plc_symbol *symbol, plcldpc_complex *symbols,
                          float *precision)
{
    const plcldpc_ofdm *ofdm = payload->burst->ofdm;
    const plc_tones tones = plc_burst_tones(payload->burst, symbol);
    const size_t count = ofdm->info.data_tones;
    payload->burst->kernels->equalize(&tones, ofdm->pilots ? payload->tone_symbols : symbols,
                                      ofdm->pilots ? payload->tone_precision : precision);
    for (size_t i = 0; ofdm->pilots && i < count; i++) {
        symbols[i] = payload->tone_symbols[ofdm->data_tone[i]];
        precision[i] = payload->tone_precision[ofdm->data_tone[i]];
    }
    if (symbol->noise >= PLC_LOST_NOISE)
        memset(precision, 0, count * sizeof *precision);
    const size_t first = (size_t)(symbol - plc_payload_symbols(payload, 0)) * count;
    for (size_t i = 0; payload->erased && i < count; i++)
        precision[i] = payload->erased[first + i] ? 0 : precision[i];
}

/* Symbol likelihoods need the whole group at once; bit LLRs can stay in the cache. */
static size_t equalized_at(const plc_payload *self, size_t symbol)
{
    return self->symbol_demapper ? symbol * self->burst->ofdm->info.data_tones : 0;
}

void plc_payload_demap_symbol(plc_payload *payload, size_t group, size_t symbol)
{
    const plc_loading *loading = payload->format.loading;
    const size_t at = equalized_at(payload, symbol);
    plc_payload_equalize(payload, plc_payload_symbols(payload, group) + symbol,
                         payload->symbols + at, payload->precision + at);
    plc_loading_demap(loading, payload->kernels, payload->exact, payload->symbols + at,
                      payload->precision + at, payload->line_llr + symbol * loading->symbol_bits);
}

void plc_payload_demap(plc_payload *payload, size_t group)
{
    for (size_t s = 0; s < payload->format.placement->size.symbols; s++)
        plc_payload_demap_symbol(payload, group, s);
}

void plc_payload_collect(plc_payload *payload, size_t group)
{
    const plc_placement *placement = payload->format.placement;
    float *input = payload->input + group * placement->size.frames * payload->frame_floats;
    if (!payload->symbol_demapper) {
        plc_collect_llrs(placement, payload->line_llr, input);
        return;
    }
    const size_t count = placement->size.symbols * payload->burst->ofdm->info.data_tones;
    float *noise = payload->precision;
    for (size_t i = 0; i < count; i++)
        noise[i] = 1 / payload->precision[i];
    plcldpc_demapper_execute(payload->symbol_demapper, (const float *)payload->symbols, noise,
                             count, payload->likelihood);
    plcldpc_interleaver_backward_symbols(payload->format.interleaver, payload->likelihood, input);
}

static size_t queue_frames(plc_payload *self, plc_group_state state)
{
    const size_t frames = self->format.placement->size.frames;
    size_t count = 0;
    for (size_t g = 0; g < self->format.groups; g++) {
        if (self->group[g].state != state)
            continue;
        self->group[g].passes++;
        self->group[g].gained = false;
        for (size_t frame = g * frames; frame < (g + 1) * frames; frame++)
            if (!self->result[frame].parity_ok)
                self->queue[count++] = frame;
    }
    return count;
}

static void keep_result(plc_payload *self, size_t queued, bool soft)
{
    const plcldpc_code_info *code = plcldpc_code_describe(self->format.code);
    const size_t frame = self->queue[queued];
    const plcldpc_decode_result result = self->queued_result[queued];
    plc_group *group = &self->group[frame / self->format.placement->size.frames];
    self->result[frame] = (plcldpc_decode_result){
        self->result[frame].iterations + result.iterations, result.parity_ok};
    group->failing -= result.parity_ok;
    group->gained |= result.parity_ok;
    memcpy(self->bits + frame * code->info_bits, self->queued_bits + queued * code->info_bits,
           code->info_bits);
    if (!soft)
        return;
    /* A decoder stops as soon as the word checks, with posteriors that are still modest. */
    const float *from = self->queued_posterior + queued * code->code_bits;
    float *to = self->posterior + frame * code->code_bits;
    for (size_t i = 0; i < code->code_bits; i++)
        to[i] = result.parity_ok ? copysignf(PLC_CERTAIN, from[i]) : from[i];
}

void plc_payload_decode(plc_payload *payload, plc_group_state state, unsigned iteration_limit,
                        bool soft)
{
    const size_t count = queue_frames(payload, state), floats = payload->frame_floats;
    if (count == 0)
        return;
    const bool in_order = payload->queue[count - 1] == count - 1;
    for (size_t i = 0; i < count && !in_order; i++)
        memcpy(payload->queued_input + i * floats, payload->input + payload->queue[i] * floats,
               floats * sizeof(float));
    plcldpc_decoder_limit_iterations(payload->decoder, iteration_limit);
    (payload->symbol_demapper ? plcldpc_decoder_execute_symbols : plcldpc_decoder_execute)(
        payload->decoder, in_order ? payload->input : payload->queued_input, count,
        payload->queued_bits, payload->queued_result, soft ? payload->queued_posterior : NULL);
    for (size_t i = 0; i < count; i++)
        keep_result(payload, i, soft);
}

void plc_payload_recall(plc_payload *payload, size_t group)
{
    const plc_placement *placement = payload->format.placement;
    plc_place_llrs(placement, payload->posterior + group * placement->size.code_bits,
                   payload->line_llr);
}

float plc_payload_expect(plc_payload *payload, size_t group)
{
    const plc_loading *loading = payload->format.loading;
    const plcldpc_ofdm *ofdm = payload->burst->ofdm;
    const plcldpc_interleaver_info *size = &payload->format.placement->size;
    plc_symbol *symbol = plc_payload_symbols(payload, group);
    const bool jointly =
        payload->group[group].failing > 0 && (loading->runs > 1 || loading->run[0].bits > 2);
    float certainty = 0;
    for (size_t s = 0; s < size->symbols; s++, symbol++) {
        const size_t at = equalized_at(payload, s);
        if (jointly)
            plc_payload_equalize(payload, symbol, payload->symbols + at, payload->precision + at);
        certainty += plc_loading_expect(
            loading, payload->kernels, payload->exact, jointly ? payload->symbols + at : NULL,
            payload->precision + at, payload->line_llr + s * loading->symbol_bits,
            ofdm->pilots ? payload->tone_symbols : symbol->mean,
            ofdm->pilots ? payload->tone_precision : symbol->variance);
        for (size_t i = 0; ofdm->pilots && i < ofdm->info.data_tones; i++) {
            symbol->mean[ofdm->data_tone[i]] = payload->tone_symbols[i];
            symbol->variance[ofdm->data_tone[i]] = payload->tone_precision[i];
        }
        symbol->informed = true;
    }
    return certainty / (float)size->line_bits;
}
