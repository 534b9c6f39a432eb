#include "filter/fmmf.h"

#include "cpu/vector_math.h"
#include <plcldpc/filter.h>

#include <math.h>

/* Moves the values that are below `pivot` to the front, without a branch to mispredict. */
static size_t partition(float *values, size_t count, float pivot)
{
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        const float value = values[i];
        values[i] = values[below];
        values[below] = value;
        below += value < pivot;
    }
    return below;
}

/* Leaves the value of this rank in its sorted place, with none larger before it. */
static float select_rank(float *values, size_t count, size_t rank)
{
    while (count > 1) {
        const float pivot = values[count / 2];
        size_t cut = partition(values, count, pivot);
        if (cut == 0) { /* the pivot is the least: split off its equals */
            cut = partition(values, count, nextafterf(pivot, INFINITY));
            if (rank < cut || cut == 0)
                return pivot;
        }
        if (rank < cut) {
            count = cut;
        } else {
            values += cut;
            count -= cut;
            rank -= cut;
        }
    }
    return values[0];
}

float plc_median(float *values, size_t count)
{
    const float upper = select_rank(values, count, count / 2);
    if (count % 2)
        return upper;
    float lower = values[0];
    for (size_t i = 1; i < count / 2; i++)
        lower = plc_maxf(values[i], lower);
    return (lower + upper) / 2;
}

float plc_fmmf_threshold(const float *magnitude, size_t count)
{
    float sorted[PLCLDPC_FILTER_BLOCK] = {0}, peak = 0;
    for (size_t i = 0; i < count; i++) {
        sorted[i] = magnitude[i];
        peak = plc_maxf(magnitude[i], peak);
    }
    const float median = plc_median(sorted, count);
    if (median <= 0)
        return INFINITY;
    const float sigma = median / 0.6745F, beta = sqrtf(peak / median);
    return sigma * sqrtf(2 * logf((float)count)) / (1 + sqrtf(1 + beta / 2));
}

static float fuse(const plc_fmmf *fmmf, const float *magnitude, size_t count, size_t at)
{
    float neighbours[8] = {0}, sum = 0;
    size_t found = 0;
    for (size_t i = at > fmmf->reach ? at - fmmf->reach : 0; i <= at + fmmf->reach && i < count;
         i++)
        if (i != at)
            sum += neighbours[found++] = magnitude[i];
    const float mean = sum / (float)found;
    return fmmf->mean_weight * mean +
           fmmf->median_weight * (found > 2 ? plc_median(neighbours, found) : mean);
}

void plc_fmmf_gains(const plc_fmmf *fmmf, const float *magnitude, size_t count, float threshold,
                    float *gain)
{
    for (size_t i = 0; i < count; i++) {
        const float here = magnitude[i];
        const bool peak = here >= threshold && count > 1 && (i == 0 || here > magnitude[i - 1]) &&
                          (i + 1 == count || here > magnitude[i + 1]);
        gain[i] = peak ? fuse(fmmf, magnitude, count, i) / here : 1;
    }
}
