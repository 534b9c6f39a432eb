/* For gfq.simd.c: the check-node rules that convolve beliefs through the Walsh-Hadamard transform.
 *
 * fft-bp transforms probabilities. sl-fft transforms signed logarithms, here with the sign in the
 * lowest bit of the logarithm's mantissa. */
#pragma once
#include "cpu/float_lanes.h"
#include "decoder/gfq.h"

PLC_INLINE plc_f32 with_sign(plc_f32 logarithm, plc_i32 sign)
{
    return (plc_f32)(((plc_i32)logarithm & ~1) | (sign & 1));
}

/* ln |e^a +- e^b| = max(a, b) + ln(1 +- e^-|a - b|) */
PLC_INLINE void signed_log_butterfly(plc_f32 *a, plc_f32 *b)
{
    const plc_i32 sign_a = (plc_i32)*a, sign_b = (plc_i32)*b, none = {0};
    const plc_f32 x = with_sign(*a, none), y = with_sign(*b, none);
    const plc_f32 larger = plc_f32_max(x, y), ratio = plc_f32_exp_minus(plc_f32_abs(x - y));
    const plc_f32 grown = larger + plc_f32_log(1 + ratio);
    const plc_f32 shrunk = larger + plc_f32_log(plc_f32_max(1 - ratio, plc_f32_splat(1e-20F)));
    const plc_i32 alike = ((sign_a ^ sign_b) & 1) == 0, first = x >= y;
    *a = with_sign(plc_f32_select(alike, grown, shrunk), (first & sign_a) | (~first & sign_b));
    *b = with_sign(plc_f32_select(alike, shrunk, grown), (first & sign_a) | (~first & ~sign_b));
}

static void signed_log_transform(plc_f32 *belief, size_t q)
{
    for (size_t span = 1; span < q; span *= 2)
        for (size_t block = 0; block < q; block += 2 * span)
            for (size_t a = block; a < block + span; a++)
                signed_log_butterfly(belief + a, belief + a + span);
}

/* log2(radix) stages on values that stay in registers. */
PLC_INLINE void linear_stages(plc_f32 *belief, size_t q, size_t span, size_t radix)
{
    for (size_t block = 0; block < q; block += radix * span) {
        for (plc_f32 *at = belief + block; at < belief + block + span; at++) {
            plc_f32 values[8];
            for (size_t i = 0; i < radix; i++)
                values[i] = at[i * span];
#pragma GCC unroll 3
            for (size_t bit = 1; bit < radix; bit *= 2) {
#pragma GCC unroll 8
                for (size_t i = 0; i < radix; i++) {
                    if (i & bit)
                        continue;
                    const plc_f32 sum = values[i] + values[i + bit];
                    values[i + bit] = values[i] - values[i + bit];
                    values[i] = sum;
                }
            }
            for (size_t i = 0; i < radix; i++)
                at[i * span] = values[i];
        }
    }
}

static void linear_transform(plc_f32 *belief, size_t q)
{
    if (q == 64) { /* the commonest field, with its strides as constants */
        linear_stages(belief, 64, 1, 8);
        linear_stages(belief, 64, 8, 8);
        return;
    }
    size_t span = 1;
    for (; span * 8 <= q && span * 16 != q; span *= 8)
        linear_stages(belief, q, span, 8);
    for (; span * 4 <= q; span *= 4)
        linear_stages(belief, q, span, 4);
}

PLC_INLINE void transform(bool logarithmic, plc_f32 *belief, size_t q)
{
    (logarithmic ? signed_log_transform : linear_transform)(belief, q);
}

PLC_INLINE plc_f32 spectrum_times(bool logarithmic, plc_f32 a, plc_f32 b)
{
    return logarithmic ? with_sign(a + b, (plc_i32)a ^ (plc_i32)b) : a * b;
}

/* Replaces each of `degree` spectra by the product of the others, each scaled so that its belief
 * sums to 1. `work` has room for 2 * degree vectors. */
PLC_INLINE void multiply_others(bool logarithmic, plc_f32 *spectra, size_t degree, size_t q,
                                plc_f32 *restrict work)
{
    /* A little under 1 / q, so that rounding leaves no probability above 1. */
    const plc_f32 linear_share = plc_f32_splat(0.999F / (float)q);
    const plc_f32 share =
        logarithmic ? with_sign(plc_f32_log(linear_share), (plc_i32){0}) : linear_share;
    plc_f32 *norm = work, *before = work + degree;
    for (size_t e = 0; e < degree; e++)
        norm[e] = logarithmic ? -spectra[e * q] : 1 / spectra[e * q];
    for (plc_f32 *bin = spectra; bin < spectra + q; bin++) {
        plc_f32 product = share;
        for (size_t e = 0; e < degree; e++) {
            before[e] = product;
            product = spectrum_times(logarithmic, product,
                                     spectrum_times(logarithmic, bin[e * q], norm[e]));
        }
        product = plc_f32_splat(logarithmic ? 0 : 1);
        for (size_t e = degree; e-- > 0;) {
            const plc_f32 own = spectrum_times(logarithmic, bin[e * q], norm[e]);
            bin[e * q] = spectrum_times(logarithmic, before[e], product);
            product = spectrum_times(logarithmic, product, own);
        }
    }
}

/* Replaces each of `degree` beliefs by the distribution of the sum of the other terms. */
PLC_INLINE void fourier_check(bool logarithmic, plc_f32 *beliefs, size_t degree, size_t q,
                              plc_f32 *work)
{
    for (size_t a = 0; logarithmic && a < degree * q; a++)
        beliefs[a] = with_sign(beliefs[a], (plc_i32){0});
    for (size_t e = 0; e < degree; e++)
        transform(logarithmic, beliefs + e * q, q);
    plc_f32 registers[2 * 4];
    if (degree == 4) /* that of the usual codes of rate 1/2 */
        multiply_others(logarithmic, beliefs, 4, q, registers);
    else
        multiply_others(logarithmic, beliefs, degree, q, work);
    for (size_t e = 0; e < degree; e++)
        transform(logarithmic, beliefs + e * q, q);
}
