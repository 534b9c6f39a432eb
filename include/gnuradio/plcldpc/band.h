// Where a signal lies on the line, for the blocks that simulate the line.
#pragma once
#include <gnuradio/plcldpc/api.h>
#include <plcldpc/api.h>

namespace gr::plcldpc
{
// A sample rate or centre in Hz that, when given, replaces that of a spec.
using hertz = std::optional<double>;

struct GR_PLCLDPC_API band {
    plcldpc_band samples;
    std::vector<double> tones; // in use, in Hz on the line

    static band of_ofdm(const std::string &ofdm, hertz sample_rate = {}, hertz center = {});
    static band of_mode(const std::string &mode, hertz sample_rate = {}, hertz center = {});
    // Any signal that fills the sampled band.
    static band whole(double sample_rate, double center = 0, bool real = false);
};
} // namespace gr::plcldpc
