/* The table of channels, and the check that every band passes. */
#pragma once
#include <plcldpc/channel.h>
#include <plcldpc/spec.h>

extern const plcldpc_kind plc_channel_kind;

plcldpc_status plc_band_check(const plcldpc_band *band, plcldpc_error *err);
