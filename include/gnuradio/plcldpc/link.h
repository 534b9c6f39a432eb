// Link Transmitter and Iterative Receiver: the simulator's two ends, for a synchronised stream.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
// The flags of `plcldpc sim` without their dashes, such as {"ofdm", "wideband"}.
using settings = std::vector<std::pair<std::string, std::string>>;

// Information bits to samples. Zeros complete the last burst of a finite stream.
class GR_PLCLDPC_API link_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_transmitter>;
    static sptr make(const settings &link);
    virtual size_t frame_bits() const = 0;
    virtual size_t burst_bits() const = 0;
    virtual size_t burst_samples() const = 0;
    // The background noise power in a sample that gives this Es/N0.
    virtual double background_power(double snr_db) const = 0;
};

// Samples to information bits, tagged as by the decoder. An optional second output gives the
// equalised symbols after the impulses' removal.
class GR_PLCLDPC_API link_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<link_receiver>;
    static sptr make(const settings &link, double snr_db = 10);
    // Refuses settings that change the burst's size, which the transmitter would not follow.
    virtual bool set_link(const settings &link) = 0;
    virtual bool set_snr_db(double snr_db) = 0;
};
} // namespace gr::plcldpc
