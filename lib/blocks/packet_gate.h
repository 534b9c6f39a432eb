// Sorts a tagged stream into packets of whole frames, which pass, and the rest, which is dropped.
#pragma once
#include <gnuradio/plcldpc/api.h>

namespace gr::plcldpc
{
class packet_gate
{
public:
    struct verdict {
        size_t items;
        bool pass;
        std::string complaint; // when a drop begins here
    };

    packet_gate(const std::string &length_tag_key, size_t frame_items);
    const pmt::pmt_t &key() const { return d_key; }
    void reset();

    // Judges the first of the `available` items from `offset` on, given the length tags among them.
    // The caller consumes the items of the verdict.
    verdict judge(uint64_t offset, size_t available, std::vector<gr::tag_t> tags);

private:
    bool is_whole_frames(const pmt::pmt_t &length) const;

    pmt::pmt_t d_key;
    size_t d_frame_items;
    uint64_t d_passed_end = 0; // of the last packet that passed
    bool d_dropping = false;
};

// Why a packet of this length does not suit frames of this size.
std::string wrong_length(const std::string &length, size_t frame_items);
} // namespace gr::plcldpc
