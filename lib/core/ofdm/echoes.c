/* What a real convolution does to OFDM symbols. */
#include "ofdm/ofdm.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* With T(e) the response of the taps that are at least e samples past the guard, sample e of the
 * window holds T(e) of the last symbol and lacks as much of this one. For independent samples
 * each costs the mean of |T(e)|^2, less the part that only lowers the tone's own gain. */
static float late_power(const plcldpc_ofdm *ofdm, const plcldpc_complex *taps, size_t count,
                        size_t guard, int32_t tone)
{
    const double size = (double)ofdm->info.fft_size, angle = 2 * M_PI * tone / size;
    const double _Complex turn = cexp(I * angle);
    double _Complex phase = cexp(-I * angle * (double)(count - 1)), tail = 0, sum = 0;
    double power = 0;
    for (size_t delay = count - 1; delay > guard; delay--, phase *= turn) {
        tail += taps[delay] * phase;
        if (delay - guard <= ofdm->info.fft_size) {
            sum += tail;
            power += creal(tail * conj(tail));
        }
    }
    return (float)(2 * power / size - creal(sum * conj(sum)) / (size * size));
}

void plc_ofdm_echoes(plcldpc_ofdm *ofdm, const plcldpc_complex *taps, size_t count, size_t guard,
                     plcldpc_complex *gain, float *interference)
{
    const size_t size = ofdm->info.fft_size;
    memset(ofdm->wave, 0, size * sizeof *ofdm->wave);
    for (size_t delay = 0; delay < count && delay < guard + size; delay++) {
        const float inside = delay > guard ? 1 - (float)(delay - guard) / (float)size : 1;
        ofdm->wave[delay % size] += inside * taps[delay];
    }
    plc_fft_forward(ofdm->fft, ofdm->wave, ofdm->spectrum);
    for (size_t i = 0; i < ofdm->info.used_tones; i++) {
        gain[i] = ofdm->spectrum[ofdm->slot[i]];
        if (interference)
            interference[i] =
                count > guard + 1 ? late_power(ofdm, taps, count, guard, ofdm->tone[i]) : 0;
    }
}

void plcldpc_ofdm_set_channel(plcldpc_ofdm *ofdm, const plcldpc_channel *channel, double time)
{
    const size_t needed = plcldpc_channel_describe(channel)->max_taps;
    if (needed > ofdm->tap_capacity) {
        plcldpc_complex *taps = PLC_TAKE(&ofdm->pool, needed, plcldpc_complex);
        if (!taps)
            return;
        ofdm->taps = taps;
        ofdm->tap_capacity = needed;
    }
    const size_t count = plcldpc_channel_taps(channel, time, ofdm->taps);
    plc_ofdm_echoes(ofdm, ofdm->taps, count, ofdm->info.prefix, ofdm->gain, ofdm->interference);
}
