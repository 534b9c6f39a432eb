// The encoder and decoder of a convolutional code on a stream with no frames.
#pragma once
#include <gnuradio/plcldpc/code.h>

namespace gr::plcldpc
{
class GR_PLCLDPC_API convolutional_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<convolutional_encoder>;
    static sptr make(const ldpc_code &code);
};

// Bits keep their offsets, but come out only after delay() more have gone in, or at the stream's
// end. The last bits of a stream are less well protected, since nothing terminates it.
class GR_PLCLDPC_API convolutional_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<convolutional_decoder>;
    static sptr make(const ldpc_code &code, const std::string &spec = "auto");
    virtual size_t delay() const = 0; // in information bits
};
} // namespace gr::plcldpc
