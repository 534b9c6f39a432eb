/* Encodes one frame, spoils some of its bits, and decodes it.
 *
 *     cc decode.c $(pkg-config --cflags --libs plcldpc) -o decode
 */
#include <plcldpc/decoder.h>
#include <plcldpc/encoder.h>

#include <stdio.h>
#include <string.h>

enum { INFO_BITS = 504, CODE_BITS = 1008 }; /* plcldpc_code_describe gives them for any code */

static bool round_trip(plcldpc_encoder *encoder, plcldpc_decoder *decoder)
{
    uint8_t sent[INFO_BITS], coded[CODE_BITS], decoded[INFO_BITS];
    for (int i = 0; i < INFO_BITS; i++)
        sent[i] = i % 3 == 0;
    plcldpc_encoder_execute(encoder, sent, 1, coded);

    float llr[CODE_BITS]; /* ln(P(0) / P(1)), and wrong for every 25th bit */
    for (int i = 0; i < CODE_BITS; i++)
        llr[i] = coded[i] == (i % 25 == 0) ? 3.0F : -3.0F;

    plcldpc_decode_result result;
    plcldpc_decoder_execute(decoder, llr, 1, decoded, &result, NULL);
    const bool same = result.parity_ok && memcmp(sent, decoded, INFO_BITS) == 0;
    printf("%s after %u iterations\n", same ? "decoded" : "failed", result.iterations);
    return same;
}

int main(void)
{
    plcldpc_code *code = NULL;
    plcldpc_encoder *encoder = NULL;
    plcldpc_decoder *decoder = NULL;
    plcldpc_error error;
    bool ok = false;

    if (plcldpc_code_create("peg1008", &code, &error) == PLCLDPC_OK &&
        plcldpc_encoder_create(code, &encoder, &error) == PLCLDPC_OK &&
        plcldpc_decoder_create(code, "auto", &decoder, &error) == PLCLDPC_OK)
        ok = round_trip(encoder, decoder);
    else
        fprintf(stderr, "%s\n", error.message);

    plcldpc_decoder_destroy(decoder);
    plcldpc_encoder_destroy(encoder);
    plcldpc_code_destroy(code);
    return !ok;
}
