// The OFDM and channel objects that several blocks build in the same way.
#pragma once
#include "core.h"

#include <gnuradio/plcldpc/band.h>
#include <plcldpc/modem.h>
#include <plcldpc/ofdm.h>

namespace gr::plcldpc
{
CORE_HANDLE(ofdm) make_ofdm(const std::string &spec, hertz sample_rate = {}, hertz center = {});
CORE_HANDLE(mode) make_mode(const settings &mode);
CORE_HANDLE(channel) make_channel(const std::string &spec, const band &signal, bool normalize);
band band_of(const plcldpc_ofdm_info &info);
} // namespace gr::plcldpc
