/* What every decoder implements. A new decoder is a plc_decoder_type and a row in decoder.c. */
#pragma once
#include "code/code.h"
#include "cpu/dispatch.h"
#include "spec/spec.h"
#include <plcldpc/decoder.h>

extern const plcldpc_kind plc_decoder_kind;

#define PLC_INLINE static inline __attribute__((always_inline))

/* One call's frames. */
typedef struct {
    const float *input;
    bool symbols; /* `input` has q log-likelihoods a symbol: only for a GF(q) code */
    size_t frames;
    unsigned iterations; /* at most */
    uint8_t *bits;
    plcldpc_decode_result *results;
    float *posteriors; /* or NULL */
} plc_decode_job;

typedef struct {
    unsigned families; /* bit f is set if it suits plcldpc_code_family f */
    int variant;       /* for types that share a set_up */
    /* Sets `decode` and `state`, with memory from the decoder's pool. */
    plcldpc_status (*set_up)(plcldpc_decoder *decoder, int variant, const plc_spec *spec,
                             plcldpc_error *err);
} plc_decoder_type;

struct plcldpc_decoder {
    plc_pool pool;
    const plcldpc_code *code;
    plc_kernel_set kernel_set;
    unsigned iterations, iteration_limit;
    bool early_stop;

    void (*decode)(void *state, const plc_decode_job *job);
    void *state;

    uint8_t *message; /* one frame's message bits, if the code has an outer code */
    float *llr;       /* bit LLRs made from a binary code's symbol likelihoods */
    size_t llr_frames;
};

/* Parses `text` and finds the decoder that it means for this code, or refuses the pair. */
plcldpc_status plc_decoder_choose(const plcldpc_code *code, const char *text, plc_spec *spec,
                                  const plc_decoder_type **type, plcldpc_error *err);

/* Where a decoder writes the message columns' bits of a frame, before plc_decoder_deliver. */
uint8_t *plc_decoder_message(const plcldpc_decoder *decoder, const plc_decode_job *job,
                             size_t frame);
void plc_decoder_deliver(const plcldpc_decoder *decoder, const plc_decode_job *job, size_t frame,
                         unsigned iterations, bool parity_ok);

/* NaN gives 0. */
static inline float plc_clip_llr(float llr, float limit)
{
    llr = llr == llr ? llr : 0;
    llr = llr < limit ? llr : limit;
    return llr > -limit ? llr : -limit;
}

extern const plc_decoder_type plc_hard_decoder;
extern const plc_decoder_type plc_min_star_decoder, plc_sum_product_decoder, plc_min_sum_decoder;
extern const plc_decoder_type plc_flipping_decoder, plc_weighted_flipping_decoder,
    plc_ratio_flipping_decoder;
extern const plc_decoder_type plc_fft_bp_decoder, plc_sl_fft_decoder, plc_ems_decoder;
