// LDPC Decoder: LLRs to information bits.
#pragma once
#include <gnuradio/plcldpc/code.h>

namespace gr::plcldpc
{
// Tags each frame's first bit with "iterations" and "parity_ok". An optional second output gives
// the posterior LLR of each code bit. With `symbols`, an input item is the q log-likelihoods of one
// GF(q) symbol. With a length tag key, a packet that is not whole frames is counted and dropped.
class GR_PLCLDPC_API decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decoder>;
    static sptr make(const ldpc_code &code, const std::string &spec = "auto",
                     const std::string &length_tag_key = "", bool symbols = false);
    virtual bool set_decoder(const std::string &spec) = 0;
    virtual uint64_t frames() const = 0;
    virtual uint64_t failed() const = 0; // frames that did not check
    virtual uint64_t dropped() const = 0;
};

// PDUs of whole frames from port "in" to port "out". Adds "iterations", the most that a frame
// took, and "parity_ok", true if all checked, to the metadata.
class GR_PLCLDPC_API pdu_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;
    static sptr make(const ldpc_code &code, const std::string &spec = "auto", bool symbols = false);
    virtual bool set_decoder(const std::string &spec) = 0;
    virtual uint64_t dropped() const = 0;
};
} // namespace gr::plcldpc
