#include "signal_path.h"

#include <cmath>

namespace gr::plcldpc
{
CORE_HANDLE(ofdm) make_ofdm(const std::string &spec, hertz sample_rate, hertz center)
{
    return CORE_CREATE(ofdm, spec.c_str(), sample_rate.value_or(NAN), center.value_or(NAN));
}

CORE_HANDLE(mode) make_mode(const settings &mode)
{
    return CORE_CREATE(mode, core_settings(mode).data(), mode.size());
}

CORE_HANDLE(channel) make_channel(const std::string &spec, const band &signal, bool normalize)
{
    auto channel = CORE_CREATE(channel, spec.c_str(), &signal.samples);
    plcldpc_error error{};
    require(plcldpc_channel_set_tones(channel.get(), signal.tones.data(), signal.tones.size(),
                                      normalize, &error),
            error);
    return channel;
}

band band_of(const plcldpc_ofdm_info &info)
{
    return {info.band, {info.frequencies, info.frequencies + info.used_tones}};
}

band band::of_ofdm(const std::string &ofdm, hertz sample_rate, hertz center)
{
    return band_of(*plcldpc_ofdm_describe(make_ofdm(ofdm, sample_rate, center).get()));
}

band band::of_mode(const std::string &mode, hertz sample_rate, hertz center)
{
    settings list = {{"mode", mode}};
    if (sample_rate)
        list.emplace_back("sample-rate", number_text(*sample_rate));
    if (center)
        list.emplace_back("center", number_text(*center));
    const auto made = make_mode(list);
    const plcldpc_mode_info &info = *plcldpc_mode_describe(made.get());
    return {info.band, {info.frequencies, info.frequencies + info.used_tones}};
}

band band::whole(double sample_rate, double center, bool real)
{
    within("the sample rate", sample_rate, 1, 1e10);
    within("the centre", center, 0, real ? 0 : 1e10);
    const double lowest = real ? 0 : center - sample_rate / 2;
    const double width = real ? sample_rate / 2 : sample_rate;
    band result = {{sample_rate, center, real}, std::vector<double>(1024)};
    for (size_t i = 0; i < result.tones.size(); i++)
        result.tones[i] = lowest + width * (i + 0.5) / result.tones.size();
    return result;
}
} // namespace gr::plcldpc
