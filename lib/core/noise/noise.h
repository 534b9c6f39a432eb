/* The table of noises. */
#pragma once
#include <plcldpc/noise.h>
#include <plcldpc/spec.h>

extern const plcldpc_kind plc_noise_kind;
