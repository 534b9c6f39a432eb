/* The table of noises, and what only the core asks of a noise. */
#pragma once
#include <plcldpc/noise.h>
#include <plcldpc/spec.h>

extern const plcldpc_kind plc_noise_kind;

/* The impulses' mean power in each bin, as in plcldpc_noise_steady_spectrum and up to a factor.
 * False if they are all white. */
bool plc_noise_impulse_spectrum(const plcldpc_noise *noise, size_t size, float *power);
