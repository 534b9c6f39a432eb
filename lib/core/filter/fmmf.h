/* Himeur and Boukabou's fusion of mean and median filters. */
#pragma once
#include <stddef.h>

typedef struct {
    size_t reach; /* neighbours on each side */
    float mean_weight, median_weight;
} plc_fmmf;

/* Their eq. 12 to 14, from up to PLCLDPC_FILTER_BLOCK magnitudes. */
float plc_fmmf_threshold(const float *magnitude, size_t count);
/* The factor on each sample: 1, or what turns a peak's magnitude into the fused one. */
void plc_fmmf_gains(const plc_fmmf *fmmf, const float *magnitude, size_t count, float threshold,
                    float *gain);

/* Reorders `values`; `count` is above 0. */
float plc_median(float *values, size_t count);
