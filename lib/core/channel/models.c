#include "channel/channel.h"
#include "channel/model.h"

static const plcldpc_key tap_keys[] = {
    PLC_INTEGER("lead", "auto", 4, 256,
                "taps ahead of the first arrival; more keep the band's edges truer"),
    {0}};

static const plcldpc_entry channels[] = {
    {"flat", "no echoes and no loss"},
    {"zd4", "Zimmermann and Dostert's 4 paths", NULL, tap_keys, &plc_zd4_maker},
    {"zd15", "Zimmermann and Dostert's 15 paths", NULL, tap_keys, &plc_zd15_maker},
    {"zd", "the Zimmermann-Dostert model with your own paths", plc_zd_keys, tap_keys,
     &plc_zd_maker},
    {"zd-random", "random narrowband paths (El Maammar et al.)", plc_zd_random_keys, tap_keys,
     &plc_zd_random_maker},
    {"canete", "a random indoor network whose loads follow the mains (Canete et al.)",
     plc_canete_keys, tap_keys, &plc_canete_maker},
    {"file", "a measured response, as CSV or Touchstone", plc_measured_keys, tap_keys,
     &plc_measured_maker},
    {0}};

const plcldpc_kind plc_channel_kind = {"channel", channels};

void plc_channel_model_gains(const plc_channel_model *model, double frequency,
                             double complex *gains)
{
    const bool mirrored = frequency < 0 && model->lowest >= 0;
    model->gains(model->state, mirrored ? -frequency : frequency, gains);
    for (size_t slot = 0; mirrored && slot < model->slots; slot++)
        gains[slot] = conj(gains[slot]);
}

plcldpc_status plc_band_check(const plcldpc_band *band, plcldpc_error *err)
{
    if (!(band->sample_rate >= 1 && band->sample_rate <= 1e10))
        return PLC_REFUSE(err, "the sample rate must be from 1 Hz to 10 GHz, not %g",
                          band->sample_rate);
    if (!(band->center >= 0 && band->center <= 1e10))
        return PLC_REFUSE(err, "the centre must be from 0 Hz to 10 GHz, not %g", band->center);
    if (band->real && band->center != 0)
        return PLC_REFUSE(err, "a real signal has its centre at 0 Hz, not %g", band->center);
    return PLCLDPC_OK;
}
