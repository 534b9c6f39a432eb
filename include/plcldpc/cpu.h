/* Kernel sets: generic, avx2, avx512 and neon. An object takes the best that the CPU has when it
 * is created, or the one that the environment variable PLCLDPC_SIMD names. */
#pragma once
#include <plcldpc/status.h>
PLCLDPC_BEGIN

/* The set that an object created now would use. Fails if PLCLDPC_SIMD cannot be obeyed. */
PLCLDPC_API plcldpc_status plcldpc_simd_current(const char **name, plcldpc_error *err);
PLCLDPC_API bool plcldpc_simd_available(const char *name);

PLCLDPC_END
