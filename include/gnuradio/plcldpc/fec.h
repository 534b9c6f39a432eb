// Definitions for the stock FEC API's blocks.
#pragma once
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/plcldpc/code.h>

namespace gr::plcldpc
{
// A packet may be any whole number of frames. Any other size is logged once, and gives no bits or
// zeros, as the wrapper decides: the stock wrappers have no way to drop a packet.
GR_PLCLDPC_API gr::fec::generic_encoder::sptr make_fec_encoder(const ldpc_code &code);
GR_PLCLDPC_API gr::fec::generic_decoder::sptr make_fec_decoder(const ldpc_code &code,
                                                               const std::string &spec = "auto");
} // namespace gr::plcldpc
