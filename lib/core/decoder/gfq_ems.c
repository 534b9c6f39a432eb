/* The extended min-sum check node (Declercq and Fossorier, "Decoding algorithms for nonbinary LDPC
 * codes over GF(q)"): forward and backward through the check, on lists of the likeliest elements.
 */
#include "cpu/vector_math.h"
#include "decoder/gfq.h"

#include <math.h>

#define IMPOSSIBLE 60.0F /* a cost */

/* Sorts by counting each cost's betters, which has no branches and so vectorises. */
static void shortlist(const plc_ems *ems, const float *costs, plc_ems_item *list)
{
    const size_t q = ems->q;
    int32_t keys[PLC_GFQ_MAX];
    for (size_t a = 0; a < q; a++) /* the element in the low bits breaks ties */
        keys[a] = (int32_t)((plc_float_bits(costs[a]) & 0x7fffff00) | a);
    plc_ems_item sorted[PLC_GFQ_MAX];
    for (uint32_t a = 0; a < q; a++) {
        int32_t rank = 0;
        for (size_t b = 0; b < q; b++)
            rank += keys[b] < keys[a];
        sorted[rank] = (plc_ems_item){costs[a], a};
    }
    memcpy(list, sorted, ems->keep * sizeof *list);
}

/* The costs of the sum of two terms. A pair of ranks (i, j) has (i + 1)(j + 1) - 1 pairs that are
 * at least as good, so pairs far from the lists' heads cannot matter. */
static void add_terms(const plc_ems *ems, const plc_ems_item *a, const plc_ems_item *b,
                      float *costs)
{
    const size_t keep = ems->keep;
    const float last = plc_minf(a[keep - 1].cost, b[keep - 1].cost);
    const float unlisted = last + plc_minf(ems->offset, last); /* an erased term favours nothing */
    for (size_t c = 0; c < ems->q; c++)
        costs[c] = unlisted;
    for (size_t i = 0; i < keep; i++) {
        for (size_t j = 0; j < keep && (i + 1) * (j + 1) <= 2 * keep; j++) {
            float *cost = costs + (a[i].element ^ b[j].element);
            *cost = plc_minf(*cost, a[i].cost + b[j].cost);
        }
    }
}

static void read_list(const plc_ems *ems, const float *belief, size_t stride, plc_ems_item *list)
{
    float costs[PLC_GFQ_MAX], best = -INFINITY;
    for (size_t a = 0; a < ems->q; a++)
        best = plc_maxf(best, belief[a * stride]);
    for (size_t a = 0; a < ems->q; a++)
        costs[a] = best - belief[a * stride];
    shortlist(ems, costs, list);
}

void plc_ems_update(const plc_ems *ems, float *beliefs, size_t degree, size_t stride)
{
    const size_t q = ems->q, keep = ems->keep;
    plc_ems_item *own = ems->lists, *before = own + degree * keep;
    plc_ems_item *zero = before + degree * keep, *sum_after = zero + keep;
    float costs[PLC_GFQ_MAX];
    for (uint32_t i = 0; i < keep; i++) /* the sum of no terms */
        zero[i] = before[i] = (plc_ems_item){i ? IMPOSSIBLE : 0, i};
    for (size_t e = 0; e < degree; e++)
        read_list(ems, beliefs + e * q * stride, stride, own + e * keep);
    if (degree > 1)
        memcpy(before + keep, own, keep * sizeof *own);
    for (size_t e = 2; e < degree; e++) {
        add_terms(ems, before + (e - 1) * keep, own + (e - 1) * keep, costs);
        shortlist(ems, costs, before + e * keep);
    }
    const plc_ems_item *after = zero;
    for (size_t e = degree; e-- > 0;) {
        /* At either end, the last addition is done again to get its untruncated costs. */
        if (e == degree - 1 && e > 1)
            add_terms(ems, before + (e - 1) * keep, own + (e - 1) * keep, costs);
        else
            add_terms(ems, e || degree < 3 ? before + e * keep : own + keep, after, costs);
        for (size_t a = 0; a < q; a++)
            beliefs[(e * q + a) * stride] = -ems->scale * costs[a];
        if (after == zero) {
            after = own + e * keep;
        } else if (e > 1) {
            add_terms(ems, after, own + e * keep, costs);
            shortlist(ems, costs, sum_after);
            after = sum_after;
        }
    }
}
