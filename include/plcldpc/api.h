/* What every header of libplcldpc shares. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PLCLDPC_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C++" {
#include <complex>
}
typedef std::complex<float> plcldpc_complex;
#define PLCLDPC_BEGIN extern "C" {
#define PLCLDPC_END }
#else
typedef float _Complex plcldpc_complex;
#define PLCLDPC_BEGIN
#define PLCLDPC_END
#endif

/* Where a sampled signal lies. A function that takes `float *samples` with a band reads one
 * float a sample when the band is real, and two (real part, imaginary part) when it is not. */
typedef struct {
    double sample_rate; /* Hz */
    double center;      /* Hz on the line of baseband 0 Hz; 0 for a real signal */
    bool real;
} plcldpc_band;
