/* What the simulator needs of a modulator beyond its public face. */
#pragma once
#include <plcldpc/modem.h>

void plc_modulator_set_sequence(plcldpc_modulator *modulator, unsigned sequence);
/* The information bits of the last burst's frames, one a byte. */
const uint8_t *plc_modulator_bits(const plcldpc_modulator *modulator);
