// Interleaver and Deinterleaver, which spread codewords over whole OFDM symbols.
#pragma once
#include <gnuradio/plcldpc/code.h>

namespace gr::plcldpc
{
// All-zero codewords complete the last group of a finite stream. `ofdm` may be "none".
class GR_PLCLDPC_API interleaver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<interleaver>;
    static sptr make(const ldpc_code &code, const std::string &spec = "bit",
                     const std::string &modulation = "qpsk", const std::string &ofdm = "wideband");
};

// With `symbols`, an item is the q log-likelihoods of one GF(q) symbol.
class GR_PLCLDPC_API deinterleaver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deinterleaver>;
    static sptr make(const ldpc_code &code, const std::string &spec = "bit",
                     const std::string &modulation = "qpsk", const std::string &ofdm = "wideband",
                     bool symbols = false);
};
} // namespace gr::plcldpc
