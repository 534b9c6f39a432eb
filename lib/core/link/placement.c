#include "link/placement.h"

#include "constellation/soft.h"

#include <string.h>

/* Balanced and without a pattern, so that filler makes no peak in an OFDM symbol. */
static uint8_t filler_bit(size_t index)
{
    const uint32_t mixed = (uint32_t)index * 0x9e3779b1U;
    return (uint8_t)((mixed ^ mixed >> 15) * 0x85ebca6bU >> 31);
}

void plc_place_bits(const plc_placement *placement, const uint8_t *restrict coded,
                    uint8_t *restrict line)
{
    const size_t code_bits = placement->size.code_bits, line_bits = placement->size.line_bits;
    const uint32_t *source = placement->source;
    if (!source)
        memcpy(line, coded, code_bits);
    for (size_t i = source ? 0 : code_bits; i < line_bits; i++) {
        const size_t from = source ? source[i] : i;
        line[i] = from < code_bits ? coded[from] : filler_bit(from);
    }
}

void plc_place_llrs(const plc_placement *placement, const float *restrict coded,
                    float *restrict line)
{
    const size_t code_bits = placement->size.code_bits, line_bits = placement->size.line_bits;
    const uint32_t *source = placement->source;
    for (size_t i = 0; i < line_bits; i++) {
        const size_t from = source ? source[i] : i;
        line[i] = from < code_bits ? coded[from] : PLC_CERTAIN * (float)(1 - 2 * filler_bit(from));
    }
}

void plc_collect_llrs(const plc_placement *placement, const float *restrict line,
                      float *restrict coded)
{
    const size_t code_bits = placement->size.code_bits, line_bits = placement->size.line_bits;
    const uint32_t *source = placement->source;
    if (!source) {
        memcpy(coded, line, code_bits * sizeof *coded);
    } else if (placement->repeats) {
        memset(coded, 0, code_bits * sizeof *coded);
        for (size_t i = 0; i < line_bits; i++)
            coded[source[i]] += line[i];
    } else {
        for (size_t i = 0; i < line_bits; i++)
            if (source[i] < code_bits)
                coded[source[i]] = line[i];
    }
}
