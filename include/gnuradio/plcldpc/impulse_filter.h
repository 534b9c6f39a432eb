// Impulse Filter, of which the FMMF Filter is one setting.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
// Works on runs of `run` samples, counted from the start of the stream. With `calibrate`, it scales
// each run so that the signal has gain 1, and an optional second output gives the power of the
// noise and distortion left in each sample. Port "noise" takes a Class A Estimator's messages.
class GR_PLCLDPC_API impulse_filter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<impulse_filter>;
    static sptr make(const std::string &filter = "fmmf", double signal_power = 1,
                     const std::vector<std::string> &noise = {}, double background_power = 0.01,
                     bool calibrate = false, size_t run = 1280, bool real = false);
    virtual bool set_filter(const std::string &filter) = 0;
    virtual bool set_signal_power(double power) = 0;
    virtual bool set_noise(const std::vector<std::string> &noise, double background_power) = 0;
};
} // namespace gr::plcldpc
