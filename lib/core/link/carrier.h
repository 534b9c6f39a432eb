/* The receiver of a link without OFDM. */
#pragma once
#include "link/link.h"

typedef struct plc_carrier plc_carrier;

plcldpc_status plc_carrier_create(const plcldpc_link *link, plc_carrier **out, plcldpc_error *err);
/* `told` is NULL with estimated knowledge. The rest is as for plc_receive. */
void plc_carrier_receive(plc_carrier *carrier, const plc_line *told, const float *samples,
                         const uint8_t *erased, uint8_t *bits, plcldpc_decode_result *results);
/* The data symbols of `samples`, as the last burst's were scaled. */
void plc_carrier_symbols(const plc_carrier *carrier, const float *samples,
                         plcldpc_complex *symbols);
void plc_carrier_destroy(plc_carrier *carrier);
