/* OFDM. The transform is unitary: symbols of energy 1 in noise of power N0 a sample have
 * Es/N0 = 1 / N0. */
#pragma once
#include <plcldpc/channel.h>
PLCLDPC_BEGIN

typedef struct plcldpc_ofdm plcldpc_ofdm;

typedef struct {
    plcldpc_band band;
    size_t fft_size, prefix;   /* a symbol is their sum, in samples */
    size_t used_tones;         /* data and pilots */
    size_t data_tones;         /* constellation symbols in an OFDM symbol */
    const double *frequencies; /* of the used tones, rising, in Hz on the line */
    double signal_power;       /* of a sample, with symbols of energy 1 */
} plcldpc_ofdm_info;

/* `spec` is "wideband", "g3-fcc", "custom:fft=512,...", ... A sample_rate or center that is NaN
 * keeps the spec's own. */
PLCLDPC_API plcldpc_status plcldpc_ofdm_create(const char *spec, double sample_rate, double center,
                                               plcldpc_ofdm **out, plcldpc_error *err);
PLCLDPC_API const plcldpc_ofdm_info *plcldpc_ofdm_describe(const plcldpc_ofdm *ofdm);
/* One OFDM symbol: data_tones symbols in, fft_size + prefix samples out. */
PLCLDPC_API void plcldpc_ofdm_modulate(plcldpc_ofdm *ofdm, const plcldpc_complex *symbols,
                                       float *samples);
/* Makes demodulate undo the convolution that `channel` applies at `time`, and count the
 * interference from its echoes past the prefix. Until then the channel is taken as flat. */
PLCLDPC_API void plcldpc_ofdm_set_channel(plcldpc_ofdm *ofdm, const plcldpc_channel *channel,
                                          double time);
/* One OFDM symbol, with white noise of `noise_power` a sample, to data_tones equalised symbols and
 * the power of the noise on each. */
PLCLDPC_API void plcldpc_ofdm_demodulate(plcldpc_ofdm *ofdm, const float *samples,
                                         float noise_power, plcldpc_complex *symbols,
                                         float *symbol_noise);
PLCLDPC_API void plcldpc_ofdm_destroy(plcldpc_ofdm *ofdm);

PLCLDPC_END
