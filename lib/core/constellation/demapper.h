#pragma once
#include <plcldpc/demapper.h>
#include <plcldpc/spec.h>

typedef enum { PLC_LLR_EXACT, PLC_LLR_MAX_LOG, PLC_LLR_SYMBOL } plc_llr_type;

extern const plcldpc_kind plc_llr_kind;

plcldpc_status plc_llr_parse(const char *text, plc_llr_type *type, plcldpc_error *err);
