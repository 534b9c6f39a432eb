/* Impulses that a filter has smeared lie in a part of the band. Cancelling them as if they were
 * white spreads its errors over tones that they never touched. This pass cancels nothing: it gives
 * each tone its own share of each symbol's impulses, as Gaussian noise. */
#include "link/method.h"

#include "cpu/vector_math.h"

#include <string.h>

/* The least-squares fit of the impulses' shape to what each bin holds beyond its expected power. */
static float impulse_power(const plc_burst *burst, const plc_symbol *symbol, const float *steady)
{
    const float *shape = burst->impulse_shape;
    float fit = 0, weight = 0;
    for (size_t i = 0; i < burst->ofdm->bins; i++) {
        const float signal = i < burst->ofdm->info.used_tones ? plc_squared(symbol->gain[i]) : 0;
        fit += shape[i] * (plc_squared(symbol->observed[i]) - signal - symbol->noise - steady[i]);
        weight += shape[i] * shape[i];
    }
    return plc_maxf(fit / weight, 0);
}

static void demap_group(plc_payload *payload, size_t group, const float *steady)
{
    plc_burst *burst = payload->burst;
    plc_symbol *symbol = plc_payload_symbols(payload, group);
    for (size_t s = 0; s < payload->format.placement->size.symbols; s++, symbol++) {
        plc_burst_observe(burst, symbol, symbol->samples, (float)burst->mixture.power[0]);
        const float power = impulse_power(burst, symbol, steady);
        for (size_t i = 0; i < burst->ofdm->bins; i++)
            burst->excess[i] = steady[i] + power * burst->impulse_shape[i];
        plc_payload_demap_symbol(payload, group, s);
    }
}

void plc_receive_shaped(plc_payload *payload)
{
    plc_burst *burst = payload->burst;
    const size_t bytes = burst->ofdm->bins * sizeof *burst->excess;
    const float *steady = memcpy(burst->scratch, burst->excess, bytes);
    for (size_t g = 0; g < payload->format.groups; g++) {
        demap_group(payload, g, steady);
        plc_payload_collect(payload, g);
        payload->group[g].state = PLC_GROUP_FULL_PASS;
    }
    memcpy(burst->excess, steady, bytes);
    plc_payload_decode(payload, PLC_GROUP_FULL_PASS, 0, true);
    for (size_t g = 0; g < payload->format.groups; g++) {
        plc_group *group = &payload->group[g];
        group->state = group->failing ? PLC_GROUP_WAITS : PLC_GROUP_DONE;
        group->passes = 0;
    }
}
