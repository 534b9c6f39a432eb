/* Hard decisions, for an uncoded link. */
#include "decoder/decoder.h"

#include <math.h>

static void decode(void *state, const plc_decode_job *job)
{
    const size_t length = ((const plcldpc_decoder *)state)->code->info.code_bits;
    for (size_t frame = 0; frame < job->frames; frame++) {
        const float *restrict llr = job->input + frame * length;
        uint8_t *restrict bits = job->bits + frame * length;
        int decided = 1;
        for (size_t i = 0; i < length; i++) {
            bits[i] = llr[i] < 0;
            decided &= fabsf(llr[i]) > 0;
        }
        job->results[frame] = (plcldpc_decode_result){0, decided};
    }
    for (size_t i = 0; job->posteriors && i < job->frames * length; i++)
        job->posteriors[i] = plc_clip_llr(job->input[i], INFINITY);
}

static plcldpc_status set_up(plcldpc_decoder *decoder, int variant, const plc_spec *spec,
                             plcldpc_error *err)
{
    (void)variant, (void)spec, (void)err;
    decoder->decode = decode;
    decoder->state = decoder;
    return PLCLDPC_OK;
}

const plc_decoder_type plc_hard_decoder = {1 << PLCLDPC_UNCODED, 0, set_up};
