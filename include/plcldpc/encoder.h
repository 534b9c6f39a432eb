/* Systematic encoding. Bits are one a byte, most significant first within a GF(q) symbol. */
#pragma once
#include <plcldpc/code.h>
PLCLDPC_BEGIN

typedef struct plcldpc_encoder plcldpc_encoder;

/* `code` must outlive the encoder. */
PLCLDPC_API plcldpc_status plcldpc_encoder_create(const plcldpc_code *code, plcldpc_encoder **out,
                                                  plcldpc_error *err);
/* info: info_bits a frame; only a byte's lowest bit counts. coded: code_bits a frame. */
PLCLDPC_API void plcldpc_encoder_execute(plcldpc_encoder *encoder, const uint8_t *info,
                                         size_t frames, uint8_t *coded);
PLCLDPC_API void plcldpc_encoder_destroy(plcldpc_encoder *encoder);

PLCLDPC_END
