#include "filter/denoiser.h"

#include "filter/mixture.h"

#include <math.h>

plcldpc_status plc_denoiser_init(plc_denoiser *denoiser, plc_pool *pool, size_t capacity, bool real,
                                 plcldpc_error *err)
{
    plc_kernel_set set = PLC_GENERIC;
    PLC_TRY(plc_kernel_set_choose(&set, err));
    *denoiser = (plc_denoiser){.real = real, .capacity = capacity};
    denoiser->kernels = PLC_PICK_KERNELS(plc_denoise, set);
    denoiser->intake = PLC_PICK_KERNELS(plc_samples, set);
    denoiser->energy = PLC_TAKE(pool, capacity, float);
    for (unsigned k = 0; k < PLC_DENOISER_TERMS; k++) {
        denoiser->share[k] = PLC_TAKE(pool, capacity, float);
        denoiser->smoothed[k] = PLC_TAKE(pool, capacity, float);
    }
    return plc_pool_check(pool, err);
}

void plc_denoiser_set_noise(plc_denoiser *denoiser, const plcldpc_mixture *noise)
{
    plcldpc_mixture compact = *noise;
    plc_mixture_compact(&compact, PLC_DENOISER_TERMS, 5e-4);
    denoiser->terms = compact.terms;
    /* A chain that never leaves its term could not recover from a wrong start. */
    denoiser->persistence = compact.persistence > 0.2 ? (float)fmin(compact.persistence, 0.999) : 0;
    for (unsigned k = 0; k < compact.terms; k++) {
        denoiser->weight[k] = (float)fmax(compact.weight[k], 1e-9);
        denoiser->power[k] = (float)fmin(fmax(compact.power[k], 1e-30), 1e30);
    }
}
