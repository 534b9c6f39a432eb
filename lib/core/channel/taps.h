/* From a model's frequency response to causal taps for one band.
 *
 * A sampled response is periodic in frequency, so the band's two edges must meet. They are faded
 * into each other as by a raised-cosine pulse with roll-off 1.5 / lead, whose ringing has died
 * within `lead` samples. Between the fades the taps have the model's response, less its delay. */
#pragma once
#include "channel/model.h"
#include "fft/fft.h"

typedef struct {
    plcldpc_band band;
    size_t lead;
    size_t grid; /* frequencies across the band; a response has at most half as many taps */
    plc_fft *fft;
    plcldpc_complex *spectra, *circular;
    plcldpc_complex *taps; /* grid / 2 for each slot */
    size_t count;          /* that are in use, in every slot */
} plc_taps;

/* `lead` may be 0 for the default. The caller destroys `fft`. */
plcldpc_status plc_taps_init(plc_taps *taps, const plc_channel_model *model,
                             const plcldpc_band *band, size_t lead, plc_pool *pool,
                             plcldpc_error *err);
/* For the model's present draw. */
void plc_taps_design(plc_taps *taps, const plc_channel_model *model);
