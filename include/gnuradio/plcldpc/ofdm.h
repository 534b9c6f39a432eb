// OFDM Modulator and Demodulator. Samples are floats for a real signal, and otherwise complex.
#pragma once
#include <gnuradio/plcldpc/band.h>

namespace gr::plcldpc
{
class GR_PLCLDPC_API ofdm_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_modulator>;
    static sptr make(const std::string &ofdm = "wideband");
};

// Takes a stream that starts on a symbol, and undoes the channel that it is told. Outputs the
// equalised symbols and, optionally, the noise power on each. `noise_power` is that of a sample,
// impulses included; an optional second input gives it sample by sample instead.
class GR_PLCLDPC_API ofdm_demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_demodulator>;
    static sptr make(const std::string &ofdm = "wideband", const std::string &channel = "flat",
                     double noise_power = 0.1, hertz sample_rate = {}, hertz center = {});
    virtual bool set_channel(const std::string &channel) = 0;
    virtual bool set_noise_power(double noise_power) = 0;
};
} // namespace gr::plcldpc
