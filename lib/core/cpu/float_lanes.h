/* A vector of float lanes, for *.simd.c files. The arithmetic operators work on it, and a lane's
 * result has the same bits in every kernel set. */
#pragma once
#include "cpu/vector_math.h"

#if defined(PLC_KERNELS_AVX512)
#include <immintrin.h>
#define PLC_F32_LANES 16
#elif defined(PLC_KERNELS_AVX2)
#include <immintrin.h>
#define PLC_F32_LANES 8
#else
#define PLC_F32_LANES 4
#endif

typedef float plc_f32 __attribute__((vector_size(4 * PLC_F32_LANES)));
typedef int32_t plc_i32 __attribute__((vector_size(4 * PLC_F32_LANES))); /* also a comparison */
typedef float plc_f32_unaligned __attribute__((vector_size(4 * PLC_F32_LANES), aligned(4)));
typedef uint16_t plc_f32_mask;

/* Neither needs alignment. */
static inline plc_f32 plc_f32_load(const void *from)
{
    return *(const plc_f32_unaligned *)from;
}

static inline void plc_f32_store(void *to, plc_f32 value)
{
    *(plc_f32_unaligned *)to = value;
}

static inline plc_f32 plc_f32_splat(float value)
{
    return value - (plc_f32){0};
}

static inline plc_f32 plc_f32_select(plc_i32 condition, plc_f32 yes, plc_f32 no)
{
    return (plc_f32)((condition & (plc_i32)yes) | (~condition & (plc_i32)no));
}

static inline plc_f32 plc_f32_abs(plc_f32 a)
{
    return (plc_f32)((plc_i32)a & INT32_MAX);
}

/* -a where `sign` has its sign bit set, else a. */
static inline plc_f32 plc_f32_flip(plc_f32 a, plc_f32 sign)
{
    return (plc_f32)((plc_i32)a ^ ((plc_i32)sign & INT32_MIN));
}

static inline plc_f32 plc_f32_min(plc_f32 a, plc_f32 b)
{
#if defined(PLC_KERNELS_AVX512)
    return _mm512_min_ps(a, b);
#elif defined(PLC_KERNELS_AVX2)
    return _mm256_min_ps(a, b);
#else
    return plc_f32_select(a < b, a, b);
#endif
}

static inline plc_f32 plc_f32_max(plc_f32 a, plc_f32 b)
{
#if defined(PLC_KERNELS_AVX512)
    return _mm512_max_ps(a, b);
#elif defined(PLC_KERNELS_AVX2)
    return _mm256_max_ps(a, b);
#else
    return plc_f32_select(a > b, a, b);
#endif
}

static inline float plc_f32_largest(plc_f32 a)
{
    float largest = a[0];
    for (int i = 1; i < PLC_F32_LANES; i++)
        largest = plc_maxf(largest, a[i]);
    return largest;
}

/* Bit i is lane i's sign bit. */
static inline plc_f32_mask plc_f32_signs(plc_f32 a)
{
#if defined(PLC_KERNELS_AVX512)
    return _mm512_movepi32_mask((__m512i)a);
#elif defined(PLC_KERNELS_AVX2)
    return (plc_f32_mask)_mm256_movemask_ps(a);
#else
    const plc_i32 bits = ((plc_i32)a < 0) & (plc_i32){1, 2, 4, 8};
    return (plc_f32_mask)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

/* Applies a function of vector_math.h to each lane. Unrolled, the loop would not vectorise. */
#define PLC_F32_LIFT(name, function)                                                               \
    static inline __attribute__((always_inline)) plc_f32 name(plc_f32 a)                           \
    {                                                                                              \
        float lanes[PLC_F32_LANES] __attribute__((aligned(sizeof a)));                             \
        memcpy(lanes, &a, sizeof a);                                                               \
        _Pragma("GCC unroll 1") for (int i = 0; i < PLC_F32_LANES; i++) lanes[i] =                 \
            function(lanes[i]);                                                                    \
        memcpy(&a, lanes, sizeof a);                                                               \
        return a;                                                                                  \
    }

PLC_F32_LIFT(plc_f32_exp, plc_expf)
PLC_F32_LIFT(plc_f32_log, plc_logf)
