#include "cpu/dispatch.h"

#include "memory/pool.h"
#include <plcldpc/cpu.h>

#include <stdlib.h>
#include <strings.h>

static const char *const names[] = {"generic", "avx2", "avx512", "neon"};

static bool cpu_has(plc_kernel_set set)
{
#if defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi2");
    if (set == PLC_AVX2)
        return avx2;
    if (set == PLC_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#elif defined(__aarch64__)
    if (set == PLC_NEON)
        return true;
#endif
    return set == PLC_GENERIC;
}

static bool find_set(const char *name, plc_kernel_set *set)
{
    for (size_t i = 0; i < PLC_COUNT(names); i++) {
        *set = (plc_kernel_set)i;
        if (!strcasecmp(name, names[i]))
            return true;
    }
    return false;
}

plcldpc_status plc_kernel_set_choose(plc_kernel_set *set, plcldpc_error *err)
{
    const char *forced = getenv("PLCLDPC_SIMD");
    if (!forced || !*forced) {
        *set = PLC_NEON;
        while (!cpu_has(*set))
            --*set;
        return PLCLDPC_OK;
    }
    if (!find_set(forced, set))
        return PLC_REFUSE(err, "PLCLDPC_SIMD must be generic, avx2, avx512 or neon, not '%.80s'",
                          forced);
    if (!cpu_has(*set))
        return PLC_REFUSE(err, "PLCLDPC_SIMD asks for %s, which this CPU lacks", names[*set]);
    return PLCLDPC_OK;
}

const char *plc_kernel_set_name(plc_kernel_set set)
{
    return names[set];
}

plcldpc_status plcldpc_simd_current(const char **name, plcldpc_error *err)
{
    plc_kernel_set set = PLC_GENERIC;
    PLC_TRY(plc_kernel_set_choose(&set, err));
    *name = names[set];
    return PLCLDPC_OK;
}

bool plcldpc_simd_available(const char *name)
{
    plc_kernel_set set = PLC_GENERIC;
    return find_set(name, &set) && cpu_has(set);
}
