/* FFTW's planner is one for the whole process and is not thread-safe. */
#pragma once
#include <plcldpc/api.h>
PLCLDPC_BEGIN

/* A program that also plans FFTW transforms in other threads gives its own lock here, before it
 * creates any object. The library holds it while it makes or destroys a plan. */
PLCLDPC_API void plcldpc_fft_share_planner_lock(void (*lock)(void), void (*unlock)(void));

PLCLDPC_END
