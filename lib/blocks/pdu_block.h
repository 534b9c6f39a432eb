// The adapter for blocks that turn PDUs of whole frames into PDUs.
#pragma once
#include "block_base.h"

namespace gr::plcldpc
{
class pdu_block : public block_base
{
protected:
    // A frame is this many floats, or bytes.
    pdu_block(size_t frame_items, bool floats);
    // Returns the output's vector, and may add to `metadata`. The lock is held.
    virtual pmt::pmt_t process(const void *in, size_t frames, pmt::pmt_t &metadata) = 0;

private:
    void handle(const pmt::pmt_t &message);

    size_t d_frame_items;
    bool d_floats;
};
} // namespace gr::plcldpc
