/* GF(2) to GF(256). An element's bit i is the coefficient of x^i, and addition is XOR. */
#pragma once
#include "status/fail.h"

typedef struct {
    unsigned q, bits, polynomial;
    uint8_t power[510]; /* alpha^i, for sums of two logarithms */
    uint8_t log[256];   /* log[0] is unused */
} plc_gf;

/* `polynomial` is primitive with its top bit, such as 0x43 for x^6+x+1, or 0 for the usual one. */
plcldpc_status plc_gf_init(plc_gf *field, unsigned q, unsigned polynomial, plcldpc_error *err);

static inline uint8_t plc_gf_multiply(const plc_gf *field, uint8_t a, uint8_t b)
{
    return a && b ? field->power[field->log[a] + field->log[b]] : 0;
}

/* `a` is not 0. */
static inline uint8_t plc_gf_invert(const plc_gf *field, uint8_t a)
{
    return field->power[field->q - 1 - field->log[a]];
}
