#include <plcldpc/catalog.h>

#include "constellation/constellation.h"

static const plcldpc_kind *const kinds[] = {
    &plc_modulation_kind,
};

const plcldpc_kind *plcldpc_catalog(size_t index)
{
    return index < PLC_COUNT(kinds) ? kinds[index] : NULL;
}
