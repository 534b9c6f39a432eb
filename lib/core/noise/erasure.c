/* Erasures add no samples. The link asks for their chances and applies them. */
#include "noise/part.h"

const plcldpc_key plc_erasure_keys[] = {
    PLC_REAL("p", "0.06", 0, 1, "chance of an erasure"),
    PLC_CHOICE("unit", "symbol", "symbol|ofdm", "a constellation symbol or a whole OFDM symbol"),
    {0}};

static plcldpc_status make(const plc_spec *spec, const plc_noise_context *context,
                           plc_noise_part *part, plcldpc_error *err)
{
    (void)context, (void)err;
    const bool whole = plc_spec_choice(spec, "unit") == 1;
    *(whole ? &part->ofdm_erasure : &part->symbol_erasure) = plc_spec_real(spec, "p");
    return PLCLDPC_OK;
}

const plc_noise_maker plc_erasure_maker = {make};
