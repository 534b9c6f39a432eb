// LDPC Encoder: information bits to code bits.
#pragma once
#include <gnuradio/plcldpc/code.h>

namespace gr::plcldpc
{
// Zeros complete the last frame of a finite stream. With a length tag key, each packet must be
// whole frames, and any other is counted and dropped.
class GR_PLCLDPC_API encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder>;
    static sptr make(const ldpc_code &code, const std::string &length_tag_key = "");
    virtual uint64_t dropped() const = 0;
};

// PDUs of whole frames from port "in" to port "out".
class GR_PLCLDPC_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;
    static sptr make(const ldpc_code &code);
    virtual uint64_t dropped() const = 0;
};
} // namespace gr::plcldpc
