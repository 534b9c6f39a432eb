/* A streaming FIR filter with no delay of its own, by overlap-save. */
#pragma once
#include "memory/pool.h"

typedef struct plc_convolver plc_convolver;

/* It is fastest on calls of `chunk` samples or more. A real one uses its taps' real parts. */
plcldpc_status plc_convolver_create(size_t max_taps, size_t chunk, bool real, plc_convolver **out,
                                    plcldpc_error *err);
/* Keeps the past input, so the taps may change in mid-stream. */
void plc_convolver_set_taps(plc_convolver *convolver, const plcldpc_complex *taps, size_t count);
void plc_convolver_reset(plc_convolver *convolver);
/* In place if wanted. An input that is not finite counts as 0: it would spoil a whole transform. */
void plc_convolver_execute(plc_convolver *convolver, const float *in, size_t count, float *out);
void plc_convolver_destroy(plc_convolver *convolver);
