#include "constellation/soft.h"

#include "cpu/vector_math.h"

#include <float.h>
#include <math.h>

/* Past this the exact LLR's smaller sum nears plc_expf's floor, and max-log is within 2%. */
#define EXACT_RANGE 40.0F
#define TRUSTED_LLR 7.0F

static void best_of_each_side(plc_chunk *metric, unsigned labels, unsigned mask, size_t count,
                              plc_chunk best[2])
{
    for (size_t i = 0; i < count; i++)
        best[0][i] = best[1][i] = -FLT_MAX;
    for (unsigned label = 0; label < labels; label++) {
        float *restrict side = best[(label & mask) != 0];
        for (size_t i = 0; i < count; i++)
            side[i] = plc_maxf(metric[label][i], side[i]);
    }
}

static void make_exact(plc_chunk *likelihood, unsigned labels, unsigned mask, size_t count,
                       float *restrict llr)
{
    plc_chunk sum[2] = {{0}};
    for (unsigned label = 0; label < labels; label++) {
        float *restrict side = sum[(label & mask) != 0];
        for (size_t i = 0; i < count; i++)
            side[i] += likelihood[label][i];
    }
    for (size_t i = 0; i < count; i++) {
        const float exact = plc_logf(sum[0][i] / sum[1][i]);
        llr[i] = fabsf(llr[i]) < EXACT_RANGE ? exact : llr[i];
    }
}

static void marginalize(plc_chunk *metric, unsigned bits, bool exact, size_t count, float *llr)
{
    const unsigned labels = 1U << bits;
    plc_chunk best[2], by_bit[PLC_MAX_SYMBOL_BITS];
    for (unsigned bit = 0; bit < bits; bit++) {
        best_of_each_side(metric, labels, labels >> (bit + 1), count, best);
        for (size_t i = 0; i < count; i++)
            by_bit[bit][i] = best[0][i] - best[1][i];
    }
    if (exact && bits > 1) {
        for (unsigned label = 0; label < labels; label++)
            for (size_t i = 0; i < count; i++)
                metric[label][i] = plc_expf(metric[label][i] - plc_maxf(best[0][i], best[1][i]));
        for (unsigned bit = 0; bit < bits; bit++)
            make_exact(metric, labels, labels >> (bit + 1), count, by_bit[bit]);
    }
    for (unsigned bit = 0; bit < bits; bit++)
        for (size_t i = 0; i < count; i++)
            llr[i * bits + bit] = by_bit[bit][i];
}

/* In Gaussian noise the two axes are independent. This weighs the levels of both, for up to half a
 * chunk of symbols. */
static void weigh_levels(const plcldpc_constellation *constellation, const float *parts,
                         const float *precision, size_t count, plc_chunk *metric)
{
    plc_chunk weight;
    for (size_t i = 0; i < 2 * count; i++)
        weight[i] = precision[i / 2];
    for (unsigned label = 0; label < 1U << constellation->axis_bits; label++) {
        const float level = constellation->level[label];
        for (size_t i = 0; i < 2 * count; i++)
            metric[label][i] = weight[i] * level * (2 * parts[i] - level);
    }
}

static void demap_axes(const plcldpc_constellation *constellation, bool exact, const float *parts,
                       const float *precision, size_t count, float *llr)
{
    plc_chunk metric[PLC_MAX_LEVELS];
    for (size_t at = 0; at < count; at += PLC_SOFT_CHUNK / 2) {
        const size_t run = plc_min_size(PLC_SOFT_CHUNK / 2, count - at);
        weigh_levels(constellation, parts + 2 * at, precision + at, run, metric);
        marginalize(metric, constellation->axis_bits, exact, 2 * run,
                    llr + at * constellation->bits);
    }
}

static void demap(const plcldpc_constellation *constellation, bool exact,
                  const plcldpc_complex *symbols, const float *restrict precision, size_t count,
                  float *restrict llr)
{
    const float *restrict parts = (const float *)symbols, gain = 4 * constellation->level[0];
    if (constellation->bits == 1) {
        for (size_t i = 0; i < count; i++)
            llr[i] = gain * precision[i] * parts[2 * i];
    } else if (constellation->bits == 2) {
        for (size_t i = 0; i < count; i++) {
            llr[2 * i] = gain * precision[i] * parts[2 * i];
            llr[2 * i + 1] = gain * precision[i] * parts[2 * i + 1];
        }
    } else {
        demap_axes(constellation, exact, parts, precision, count, llr);
    }
}

static void demap_real(const float *restrict samples, size_t count, float gain, float *restrict llr)
{
    for (size_t i = 0; i < count; i++)
        llr[i] = fabsf(samples[i]) <= FLT_MAX ? gain * samples[i] : 0;
}

static void log_density(const plc_noise_law *law, const float *restrict distance, size_t count,
                        float *restrict out)
{
    const plc_law_term last = law->term[law->terms - 1];
    for (size_t i = 0; i < count; i++)
        out[i] = last.offset - last.slope * distance[i];
    if (law->terms == 1)
        return;
    const uint32_t step = 1U << PLC_LAW_SHIFT;
    uint32_t index[PLC_SOFT_CHUNK];
    float way[PLC_SOFT_CHUNK], ends[PLC_SOFT_CHUNK][2];
    for (size_t i = 0; i < PLC_SOFT_CHUNK; i++) {
        const uint32_t place = plc_noise_law_place(distance[i], law->farthest);
        index[i] = place / step;
        way[i] = (float)(int32_t)(place % step) / (float)step;
    }
    /* One load for both ends, which is faster than two vector gathers. */
    const float *added = law->added;
#pragma GCC unroll 8
    for (size_t i = 0; i < PLC_SOFT_CHUNK; i++)
        memcpy(ends[i], added + index[i], sizeof ends[i]);
    for (size_t i = 0; i < count; i++)
        out[i] += ends[i][0] + way[i] * (ends[i][1] - ends[i][0]);
}

static void weigh_points(const plcldpc_constellation *constellation, const plc_noise_law *density,
                         const plcldpc_complex *symbols, const float *precision, size_t count,
                         plc_chunk *metric)
{
    const float *parts = (const float *)symbols;
    const unsigned shift = constellation->bits - constellation->axis_bits;
    for (unsigned label = 0; label < 1U << constellation->bits; label++) {
        const float x = constellation->level[label >> shift];
        const float y = shift ? constellation->level[label & ((1U << shift) - 1)] : 0;
        plc_chunk distance = {0};
        for (size_t i = 0; i < count; i++) {
            const float dx = parts[2 * i] - x, dy = parts[2 * i + 1] - y;
            distance[i] = precision[i] * (dx * dx + dy * dy);
        }
        log_density(density, distance, count, metric[label]);
    }
}

/* Writes each bit's mean of 1 - 2 bit, and returns the sum of their squares. */
static float soft_signs(const float *restrict llr, size_t count, float *restrict signs)
{
    float certainty = 0;
    for (size_t i = 0; i < count; i++) {
        const float odds = plc_expf(-fabsf(llr[i]));
        signs[i] = copysignf((1 - odds) / (1 + odds), llr[i]);
    }
#pragma omp simd reduction(+ : certainty)
    for (size_t i = 0; i < count; i++)
        certainty += signs[i] * signs[i];
    return certainty;
}

/* A Gray amplitude is s0 (2^(m-1) + s1 (2^(m-2) + ...)), so its moments build from the last bit. */
static inline void expect_axes(const float *restrict signs, unsigned bits, float unit, size_t count,
                               float *restrict mean, float *restrict spread)
{
    for (size_t i = 0; i < count; i++) {
        float first = 0, second = 0;
        for (unsigned bit = bits; bit-- > 0;) {
            const float step = unit * (float)(1U << (bits - 1 - bit));
            second += step * (step + 2 * first);
            first = signs[i * bits + bit] * (step + first);
        }
        mean[i] = first;
        spread[i] = second - first * first;
    }
}

static float expect(const plcldpc_constellation *constellation, const float *llr, size_t count,
                    plcldpc_complex *mean, float *restrict variance)
{
    enum { RUN = 256 };
    const unsigned bits = constellation->axis_bits;
    const float unit = constellation->level[0] / (float)((1U << bits) - 1);
    float signs[RUN * PLC_MAX_SYMBOL_BITS], spread[2 * RUN] = {0}, certainty = 0;
    for (size_t at = 0; at < count; at += RUN) {
        const size_t run = plc_min_size(RUN, count - at);
        float *parts = (float *)(mean + at);
        certainty += soft_signs(llr + at * constellation->bits, run * constellation->bits, signs);
        if (constellation->axes == 1) {
            for (size_t i = 0; i < run; i++) {
                mean[at + i] = signs[i];
                variance[at + i] = 1 - signs[i] * signs[i];
            }
            continue;
        }
        /* A constant number of bits lets the loop vectorise. */
        if (bits == 1)
            expect_axes(signs, 1, unit, 2 * run, parts, spread);
        else if (bits == 2)
            expect_axes(signs, 2, unit, 2 * run, parts, spread);
        else
            expect_axes(signs, bits, unit, 2 * run, parts, spread);
        for (size_t i = 0; i < run; i++)
            variance[at + i] = plc_maxf(spread[2 * i] + spread[2 * i + 1], 0);
    }
    return certainty;
}

/* What the decoder added to a bit's own LLR. An int8 decoder saturates, so large ones count alike.
 */
static inline float added(float posterior, float own)
{
    const float gain = plc_maxf(plc_minf(posterior, TRUSTED_LLR), -TRUSTED_LLR) -
                       plc_maxf(plc_minf(own, TRUSTED_LLR), -TRUSTED_LLR);
    return fabsf(posterior) == PLC_CERTAIN ? 1e25F * posterior : gain;
}

static void add_decoders_view(plc_chunk *metric, unsigned bits, const float *own,
                              const float *posterior, size_t count)
{
    for (unsigned bit = 0; bit < bits; bit++) {
        plc_chunk penalty[2];
        for (size_t i = 0; i < count; i++) {
            const float gain = added(posterior[i * bits + bit], own[i * bits + bit]);
            penalty[0][i] = plc_maxf(-gain, 0);
            penalty[1][i] = plc_maxf(gain, 0);
        }
        for (unsigned label = 0; label < 1U << bits; label++)
            for (size_t i = 0; i < count; i++)
                metric[label][i] -= penalty[label >> (bits - 1 - bit) & 1][i];
    }
}

static void moments(const plcldpc_constellation *constellation, plc_chunk *metric, size_t count,
                    float *restrict mean, float *restrict spread)
{
    const unsigned labels = 1U << constellation->axis_bits;
    plc_chunk best[2], sum = {0}, first = {0}, second = {0};
    best_of_each_side(metric, labels, 0, count, best);
    for (unsigned label = 0; label < labels; label++) {
        const float level = constellation->level[label];
        for (size_t i = 0; i < count; i++) {
            const float chance = plc_expf(plc_maxf(metric[label][i] - best[0][i], -30));
            sum[i] += chance;
            first[i] += chance * level;
            second[i] += chance * level * level;
        }
    }
    for (size_t i = 0; i < count; i++) {
        mean[i] = first[i] / sum[i];
        spread[i] = plc_maxf(second[i] / sum[i] - mean[i] * mean[i], 0);
    }
}

static void expect_jointly(const plcldpc_constellation *constellation, bool exact,
                           const plcldpc_complex *symbols, const float *precision, const float *llr,
                           size_t count, plcldpc_complex *mean, float *variance)
{
    plc_chunk metric[PLC_MAX_LEVELS], spread = {0};
    float own[PLC_SOFT_CHUNK / 2 * PLC_MAX_SYMBOL_BITS];
    for (size_t at = 0; at < count; at += PLC_SOFT_CHUNK / 2) {
        const size_t run = plc_min_size(PLC_SOFT_CHUNK / 2, count - at);
        const float *parts = (const float *)(symbols + at);
        demap_axes(constellation, exact, parts, precision + at, run, own);
        weigh_levels(constellation, parts, precision + at, run, metric);
        add_decoders_view(metric, constellation->axis_bits, own, llr + at * constellation->bits,
                          2 * run);
        moments(constellation, metric, 2 * run, (float *)(mean + at), spread);
        for (size_t i = 0; i < run; i++)
            variance[at + i] = spread[2 * i] + spread[2 * i + 1];
    }
}

const plc_soft_kernels PLC_KERNELS(plc_soft) = {demap,       demap_real, weigh_points,
                                                marginalize, expect,     expect_jointly};
