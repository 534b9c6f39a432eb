#pragma once
#include "design/capacity.h"

#define PLC_MIN_SNR_DB (-40.0)
#define PLC_MAX_SNR_DB 100.0

/* Tones are pooled by their SNR over the link's, in steps of 0.25 dB from -150 to 50 dB. */
enum { PLC_TONE_CLASSES = 801 };

struct plcldpc_bit_channel {
    plc_pool pool;
    plcldpc_constellation constellation;
    plcldpc_mixture noise;
    double erased; /* the chance, for a symbol */
    double tone_share[PLC_TONE_CLASSES];
    double *scratch;
    plc_grid grid;
};

plcldpc_status plc_check_snr(double snr_db, plcldpc_error *err);
plc_integral plc_bit_channel_at(plcldpc_bit_channel *channel, double snr_db);
