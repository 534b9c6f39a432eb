// PLC Noise Source and Class A Noise Source.
// Each adds its noise to an optional input.
#pragma once
#include <gnuradio/plcldpc/band.h>

namespace gr::plcldpc
{
// A white Gaussian background plus the sum of the specs, whose levels are relative to it.
class GR_PLCLDPC_API noise_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<noise_source>;
    static sptr make(const std::vector<std::string> &noise, double background_power,
                     const band &signal, uint64_t seed = 1);
    virtual bool set_noise(const std::vector<std::string> &noise) = 0;
    virtual bool set_background_power(double power) = 0;
};

// A is the mean number of impulses on a sample. gamma is the background's power over the impulses'
// mean power.
class GR_PLCLDPC_API class_a_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<class_a_source>;
    static sptr make(double A = 0.1, double gamma = 0.01, double background_power = 0.01,
                     bool real = false, uint64_t seed = 1);
    virtual bool set_impulses(double A, double gamma) = 0;
    virtual bool set_background_power(double power) = 0;
};
} // namespace gr::plcldpc
