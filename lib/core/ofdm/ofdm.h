/* OFDM as the link and the modem use it. An array of bins holds the used tones, rising, and then
 * the empty ones. A real signal has only its positive tones. */
#pragma once
#include "fft/fft.h"
#include "ofdm/plan.h"
#include <plcldpc/ofdm.h>

struct plcldpc_ofdm {
    plc_pool pool;
    plcldpc_ofdm_info info;
    size_t bins, pilots;
    size_t dimensions;                /* floats a sample */
    int32_t *tone;                    /* each bin's number, from the centre */
    uint32_t *slot;                   /* each bin's place in the transform */
    uint32_t *run;                    /* how many bins from each one on have consecutive slots */
    uint32_t *data_tone, *pilot_tone; /* among the used tones */
    plcldpc_complex *known;
    plc_fft *fft;
    plcldpc_complex *spectrum, *wave, *tones; /* scratch */
    plcldpc_complex *gain;                    /* what demodulate undoes */
    float *interference;
    plcldpc_complex *taps;
    size_t tap_capacity;
};

plcldpc_status plc_ofdm_create(const plc_ofdm_plan *plan, plcldpc_ofdm **out, plcldpc_error *err);
/* `plan` points into `spec`. Its fft_size is 0 for a single carrier. */
plcldpc_status plc_ofdm_parse(const char *text, double sample_rate, double center, plc_spec *spec,
                              plc_ofdm_plan *plan, plcldpc_error *err);

/* The QPSK values, one a used tone, of a training symbol or of the pilots at this place in a burst.
 */
const plcldpc_complex *plc_ofdm_known(const plcldpc_ofdm *ofdm, size_t index);
/* Lays data_tones symbols and the pilots onto the used tones. */
void plc_ofdm_add_pilots(const plcldpc_ofdm *ofdm, size_t index, const plcldpc_complex *data,
                         plcldpc_complex *tones);

/* The first `count` bins, with the rest at 0, to fft_size samples. */
void plc_ofdm_synthesize(plcldpc_ofdm *ofdm, const plcldpc_complex *bins, size_t count,
                         float *body);
/* The used tones to a whole symbol, with its prefix. */
void plc_ofdm_write_symbol(plcldpc_ofdm *ofdm, const plcldpc_complex *tones, float *samples);
/* fft_size samples to the first `count` bins. */
void plc_ofdm_analyze(plcldpc_ofdm *ofdm, const float *body, size_t count, plcldpc_complex *bins);

/* What a convolution does to each used tone when `guard` samples of the prefix are whole: its gain,
 * and unless `interference` is NULL the power that later echoes add. */
void plc_ofdm_echoes(plcldpc_ofdm *ofdm, const plcldpc_complex *taps, size_t count, size_t guard,
                     plcldpc_complex *gain, float *interference);
