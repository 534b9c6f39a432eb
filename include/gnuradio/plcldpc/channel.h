// PLC Multipath Channel and Erasure Channel.
#pragma once
#include <gnuradio/plcldpc/band.h>

namespace gr::plcldpc
{
// Convolves in time, from a zero crossing of the mains. With `normalize`, the mean power gain over
// the band's tones is 1. `gain_db` applies on top.
class GR_PLCLDPC_API multipath_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<multipath_channel>;
    static sptr make(const std::string &channel, const band &signal, bool normalize = true,
                     double gain_db = 0);
    virtual bool set_channel(const std::string &channel) = 0;
    virtual bool set_gain_db(double gain_db) = 0;
};

// Turns each run of `run` items into NaN with the given chance. The receiving blocks take NaN as
// an erasure.
class GR_PLCLDPC_API erasure_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<erasure_channel>;
    static sptr make(double probability, size_t run = 1, bool real = false, uint64_t seed = 1);
    virtual bool set_probability(double probability) = 0;
};
} // namespace gr::plcldpc
