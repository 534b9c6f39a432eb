// LLR Demapper: equalised symbols to LLRs or GF(q) symbol likelihoods.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
// An optional second input gives the Gaussian noise power on each symbol, in place of `noise` and
// `background_power`. Port "noise" takes a Class A Estimator's messages. With llr = "symbol", an
// output item is q log-likelihoods.
class GR_PLCLDPC_API demapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<demapper>;
    static sptr make(const std::string &modulation = "qpsk", const std::string &llr = "exact",
                     const std::string &receiver = "auto",
                     const std::vector<std::string> &noise = {}, double background_power = 0.1,
                     unsigned q = 2, bool real = false);
    virtual bool set_receiver(const std::string &receiver) = 0;
    virtual bool set_noise(const std::vector<std::string> &noise, double background_power) = 0;
};
} // namespace gr::plcldpc
