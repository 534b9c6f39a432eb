// A tag that falls inside an item, as on a symbol's third bit, keeps how far in. A later block can
// then return it to that bit. The fraction travels in the srcid, so no tag is added to the stream.
#pragma once
#include <gnuradio/tags.h>

#include <cmath>

namespace gr::plcldpc
{
inline const pmt::pmt_t &fraction_mark()
{
    static const pmt::pmt_t mark = pmt::mp("plcldpc_fraction");
    return mark;
}

// Gives the tag its own srcid back.
inline double take_fraction(gr::tag_t &tag)
{
    const pmt::pmt_t held = tag.srcid;
    if (!held || !pmt::is_tuple(held) || pmt::length(held) != 3 ||
        !pmt::eq(pmt::tuple_ref(held, 0), fraction_mark()))
        return 0;
    tag.srcid = pmt::tuple_ref(held, 2);
    return pmt::to_double(pmt::tuple_ref(held, 1));
}

inline void place_tag(gr::tag_t &tag, uint64_t frame_start, double position)
{
    constexpr double rounding = 1e-6, noticeable = 1e-8;
    const double item = std::floor(std::max(position, 0.0) + rounding);
    tag.offset = frame_start + uint64_t(item);
    if (std::abs(position - item) > noticeable)
        tag.srcid = pmt::make_tuple(fraction_mark(), pmt::from_double(position - item),
                                    tag.srcid ? tag.srcid : pmt::PMT_F);
}
} // namespace gr::plcldpc
