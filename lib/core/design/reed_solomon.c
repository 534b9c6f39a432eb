/* The baseline of Ardakani et al., equation 12. */
#include <plcldpc/design.h>

#include "status/fail.h"

#include <math.h>

/* The chance that more than n - k of n bytes are erased. */
static double failure_rate(unsigned n, unsigned k, double erased)
{
    double sum = 0, log_choices = 0;
    for (unsigned kept = 0; kept < k; kept++) {
        sum += exp(log_choices + (n - kept) * log(erased) + kept * log1p(-erased));
        log_choices += log((double)(n - kept) / (kept + 1));
    }
    return sum;
}

plcldpc_status plcldpc_reed_solomon_bound(unsigned n, unsigned k, double failure, double *byte,
                                          double *bit, plcldpc_error *err)
{
    if (k < 1 || k >= n || n > 255)
        return PLC_REFUSE(err, "a Reed-Solomon code over bytes needs 0 < k < n <= 255");
    if (!(failure > 0 && failure < 1))
        return PLC_REFUSE(err, "the failure rate must lie between 0 and 1");
    double low = 0, high = 1;
    for (int step = 0; step < 60; step++) {
        const double middle = (low + high) / 2;
        *(failure_rate(n, k, middle) <= failure ? &low : &high) = middle;
    }
    *byte = low;
    *bit = -expm1(log1p(-low) / 8);
    return PLCLDPC_OK;
}
