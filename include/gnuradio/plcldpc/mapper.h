// Mapper: bits to Gray symbols of unit mean energy.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
// With `real`, for BPSK only, the output is floats.
class GR_PLCLDPC_API mapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mapper>;
    static sptr make(const std::string &modulation = "qpsk", bool real = false);
};
} // namespace gr::plcldpc
