// What the headers of the blocks share.
//
// Bits are one a byte. An LLR on a port is ln(P(1) / P(0)): positive means 1, as in the stock
// blocks and opposite to the C library. A power is the mean of |sample|^2. Strings are the specs
// that `plcldpc list` shows.
//
// A `make` that is given a bad value throws std::invalid_argument with the cause. A setter may be
// called while the block runs; given a bad value it logs the cause, changes nothing and returns
// false.
#pragma once
#include <gnuradio/attributes.h>
#include <gnuradio/block.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#define GR_PLCLDPC_API __GR_ATTR_EXPORT
