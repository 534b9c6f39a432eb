#include <plcldpc/catalog.h>

#include "channel/channel.h"
#include "code/code.h"
#include "constellation/constellation.h"
#include "decoder/decoder.h"
#include "noise/noise.h"

static const plcldpc_kind *const kinds[] = {
    &plc_code_kind, &plc_decoder_kind, &plc_modulation_kind, &plc_channel_kind, &plc_noise_kind,
};

const plcldpc_kind *plcldpc_catalog(size_t index)
{
    return index < PLC_COUNT(kinds) ? kinds[index] : NULL;
}
