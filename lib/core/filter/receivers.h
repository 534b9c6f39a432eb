/* The table of receivers. The filters, the demapper and the link each carry out some of them. */
#pragma once
#include "spec/spec.h"

typedef enum {
    PLC_RECEIVER_AUTO,
    PLC_RECEIVER_BACKGROUND,
    PLC_RECEIVER_TOTAL_POWER,
    PLC_RECEIVER_MIXTURE,
    PLC_RECEIVER_PIECEWISE,
    PLC_RECEIVER_CLIP,
    PLC_RECEIVER_BLANK,
    PLC_RECEIVER_CLIP_BLANK,
    PLC_RECEIVER_FMMF,
    PLC_RECEIVER_MMSE,
    PLC_RECEIVER_ERASE,
    PLC_RECEIVER_ITERATIVE
} plc_receiver_type;

extern const plcldpc_kind plc_receiver_kind;

/* The name in a receiver's spec, or the one that "auto" stands for. */
plcldpc_status plc_receiver_name(const char *text, bool ofdm, const char **name,
                                 plcldpc_error *err);

static inline plc_receiver_type plc_receiver_type_of(const plc_spec *spec)
{
    return (plc_receiver_type)(spec->entry - plc_receiver_kind.entries);
}

static inline bool plc_receiver_is_filter(plc_receiver_type type)
{
    return type >= PLC_RECEIVER_CLIP && type <= PLC_RECEIVER_MMSE;
}
