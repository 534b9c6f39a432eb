/* A constellation as one or two Gray-labelled amplitude axes. */
#pragma once
#include "memory/pool.h"
#include <plcldpc/constellation.h>
#include <plcldpc/spec.h>

#define PLC_MAX_SYMBOL_BITS 10
#define PLC_MAX_LEVELS 32

extern const plcldpc_kind plc_modulation_kind;

struct plcldpc_constellation {
    plc_pool pool;
    const char *name;
    unsigned bits;
    unsigned axes;               /* 1 for BPSK, else 2 */
    unsigned axis_bits;          /* bits / axes */
    float level[PLC_MAX_LEVELS]; /* an axis's amplitude, by its label */
};

/* `bits` is 1, 2, 4, 6, 8 or 10. The result needs no destroy. */
void plc_constellation_init(plcldpc_constellation *constellation, unsigned bits);
