// Class A Estimator: noise samples to the parameters that fit them.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
// After each `window` samples, port "noise" gives a dictionary of "A", "gamma" and
// "background_power". Noise with no impulses has A = 0 and an infinite gamma. The getters give the
// last estimate, and NaN before the first.
class GR_PLCLDPC_API class_a_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<class_a_estimator>;
    static sptr make(size_t window = 100000, bool real = false);
    virtual double A() const = 0;
    virtual double gamma() const = 0;
    virtual double background_power() const = 0;
};
} // namespace gr::plcldpc
