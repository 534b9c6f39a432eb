/* Decoding. An LLR is ln(P(0) / P(1)): positive favours 0. Zero and NaN mean erased, and
 * infinities mean certain. A frame's result does not depend on the other frames in its call. */
#pragma once
#include <plcldpc/code.h>
PLCLDPC_BEGIN

typedef struct plcldpc_decoder plcldpc_decoder;

typedef struct {
    unsigned iterations;
    bool parity_ok; /* false too when a bit is left undecided, as in an all-erased frame */
} plcldpc_decode_result;

/* `spec` is "auto", "spa:iterations=100", ... `code` must outlive the decoder. */
PLCLDPC_API plcldpc_status plcldpc_decoder_create(const plcldpc_code *code, const char *spec,
                                                  plcldpc_decoder **out, plcldpc_error *err);
/* llr: code_bits a frame. bits: info_bits a frame, the best guess when a frame fails.
 * results: one a frame. posteriors: NULL, or code_bits LLRs a frame. */
PLCLDPC_API void plcldpc_decoder_execute(plcldpc_decoder *decoder, const float *llr, size_t frames,
                                         uint8_t *bits, plcldpc_decode_result *results,
                                         float *posteriors);
/* The same from q natural-log likelihoods for each sent symbol, indexed by the symbol's bits and
 * with any common offset. The posteriors are still bit LLRs. */
PLCLDPC_API void plcldpc_decoder_execute_symbols(plcldpc_decoder *decoder, const float *likelihoods,
                                                 size_t frames, uint8_t *bits,
                                                 plcldpc_decode_result *results, float *posteriors);
/* Later calls stop after this many iterations, if that is below the spec's. 0 lifts the limit. */
PLCLDPC_API void plcldpc_decoder_limit_iterations(plcldpc_decoder *decoder, unsigned iterations);
PLCLDPC_API void plcldpc_decoder_destroy(plcldpc_decoder *decoder);

PLCLDPC_END
