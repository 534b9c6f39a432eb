#include "packet_gate.h"

#include <algorithm>

namespace gr::plcldpc
{
packet_gate::packet_gate(const std::string &length_tag_key, size_t frame_items)
    : d_key(pmt::intern(length_tag_key)), d_frame_items(frame_items)
{
}

void packet_gate::reset()
{
    d_passed_end = 0;
    d_dropping = false;
}

bool packet_gate::is_whole_frames(const pmt::pmt_t &length) const
{
    return pmt::is_integer(length) && pmt::to_long(length) > 0 &&
           pmt::to_long(length) % d_frame_items == 0;
}

packet_gate::verdict packet_gate::judge(uint64_t offset, size_t available,
                                        std::vector<gr::tag_t> tags)
{
    std::sort(tags.begin(), tags.end(),
              [](const gr::tag_t &a, const gr::tag_t &b) { return a.offset < b.offset; });
    // Sound packets that follow each other pass together, so that they decode together.
    d_passed_end = std::max(d_passed_end, offset);
    for (const gr::tag_t &tag : tags)
        if (tag.offset == d_passed_end && is_whole_frames(tag.value))
            d_passed_end += pmt::to_long(tag.value);
    if (d_passed_end > offset) {
        d_dropping = false;
        return {std::min<size_t>(available, d_passed_end - offset), true, ""};
    }

    verdict dropped = {available, false, ""};
    if (!tags.empty() && tags[0].offset == offset)
        dropped.complaint = wrong_length(pmt::write_string(tags[0].value), d_frame_items);
    else if (!d_dropping)
        dropped.complaint = "it has no tag '" + pmt::symbol_to_string(d_key) + "'";
    d_dropping = true;
    for (const gr::tag_t &tag : tags)
        if (tag.offset > offset)
            dropped.items = std::min<size_t>(dropped.items, tag.offset - offset);
    return dropped;
}

std::string wrong_length(const std::string &length, size_t frame_items)
{
    return "its length, " + length + ", is not whole frames of " + std::to_string(frame_items);
}
} // namespace gr::plcldpc
