#include "link/excess.h"

#include "cpu/vector_math.h"

#include <math.h>

#define WIDE_BINS 32

void plc_find_excess(const float *misfit, size_t bins, float white, float symbols, float *excess)
{
    const float peak = 1 + 4.5F / sqrtf(3 * symbols) + 2 / symbols;
    for (size_t first = 0; first < bins;) {
        const size_t count = bins - first < 2 * WIDE_BINS ? bins - first : WIDE_BINS;
        float mean = 0, level = 0;
        for (size_t i = first; i < first + count; i++)
            mean += misfit[i] / (float)count;
        for (size_t i = first; i < first + count; i++)
            level += plc_minf(misfit[i], (1 + 6 / symbols) * plc_maxf(mean, white)) / (float)count;
        if (fabsf(level / white - 1) < 3.5F / sqrtf((float)count * symbols))
            level = white;
        for (size_t i = first; i < first + count; i++) {
            const float around =
                (misfit[i ? i - 1 : i] + misfit[i] + misfit[i + 1 < bins ? i + 1 : i]) / 3;
            excess[i] = (around > peak * level ? plc_maxf(misfit[i], around) : level) - white;
        }
        first += count;
    }
}
