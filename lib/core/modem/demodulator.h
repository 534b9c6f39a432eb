/* What the simulator needs of a demodulator beyond its public face. */
#pragma once
#include "modem/reader.h"

plc_reader *plc_demodulator_reader(plcldpc_demodulator *demodulator);
