#include "design/density.h"

#include <math.h>

enum { TOP = PLC_BINS - 1 };
/* Products of anything smaller would soon be denormal, which is very slow. */
#define NEGLIGIBLE 1e-100

static double doubt_of(double magnitude)
{
    const double root = cosh(magnitude / 2);
    return 1 / (root * root);
}

/* The bin at or below `magnitude`, and the share that goes to the next one. */
static int split(const plc_grid *grid, double magnitude, double *share)
{
    magnitude = fmin(magnitude, TOP * PLCLDPC_DENSITY_STEP);
    const int bin = (int)fmin(magnitude / PLCLDPC_DENSITY_STEP, TOP - 1);
    *share = (grid->doubt[bin] - doubt_of(magnitude)) / (grid->doubt[bin] - grid->doubt[bin + 1]);
    return bin;
}

plcldpc_status plc_grid_init(plc_grid *grid, plcldpc_error *err)
{
    PLC_CHOOSE_KERNELS(grid->kernels, plc_density, err);
    for (int i = 0; i < PLC_BINS; i++) {
        const double magnitude = i * PLCLDPC_DENSITY_STEP, error = 1 / (1 + exp(magnitude));
        grid->error[i] = error;
        grid->entropy[i] = (error * magnitude + log1p(exp(-magnitude))) / M_LN2;
        grid->doubt[i] = doubt_of(magnitude);
        grid->bhattacharyya[i] = sqrt(grid->doubt[i]);
    }
    for (int i = 0; i < PLC_BINS; i++) {
        for (int j = 0; j <= i; j++) {
            const double a = grid->error[i], b = grid->error[j], error = a + b - 2 * a * b;
            const double magnitude = fabs(log((1 - error) / error));
            grid->check_bin[i][j] = (uint8_t)split(grid, magnitude, &grid->check_share[i][j]);
        }
    }
    return PLCLDPC_OK;
}

void plc_density_add(const plc_grid *grid, plc_density *density, double magnitude, double mass)
{
    double share = 0;
    const int bin = split(grid, magnitude, &share);
    density->mass[bin] += mass * (1 - share);
    density->mass[bin + 1] += mass * share;
}

void plc_density_add_scaled(plc_density *sum, double scale, const plc_density *term)
{
    for (int i = 0; i < PLC_BINS; i++)
        sum->mass[i] += scale * term->mass[i];
}

double plc_density_mean(const plc_density *density, const double *measure)
{
    double sum = 0;
    for (int i = 0; i < PLC_BINS; i++)
        sum += density->mass[i] * measure[i];
    return sum;
}

void plc_density_signed(const plc_grid *grid, const plc_density *density, double *out)
{
    out[TOP] = density->mass[0];
    for (int i = 1; i < PLC_BINS; i++) {
        const double mass = density->mass[i] > NEGLIGIBLE ? density->mass[i] : 0;
        out[TOP - i] = mass * grid->error[i];
        out[TOP + i] = mass - out[TOP - i];
    }
}

plc_density plc_at_column(const plc_grid *grid, const plc_density *a, const plc_density *b)
{
    double first[PLC_SIGNED_BINS], second[PLC_SIGNED_BINS];
    plc_density_signed(grid, a, first);
    plc_density_signed(grid, b, second);
    plc_density out;
    grid->kernels->convolve(first, second, out.mass);
    /* The top bin takes the rest, which also keeps the total at 1 over thousands of iterations. */
    double rest = 1 - out.mass[0];
    for (int i = 1; i < TOP; i++)
        rest -= out.mass[i] /= 1 - grid->error[i];
    out.mass[TOP] = rest;
    for (int i = 0; rest < 0 && i < PLC_BINS; i++)
        out.mass[i] = i < TOP ? out.mass[i] / (1 - rest) : 0;
    return out;
}

plc_density plc_at_check(const plc_grid *grid, const plc_density *a, const plc_density *b)
{
    /* For each bin, what lands between it and the next, and how much of that moves up. */
    double landed[PLC_BINS][2] = {{0}};
    for (int i = 0; i < PLC_BINS; i++) {
        for (int j = 0; j <= i; j++) {
            const double mass = a->mass[i] * b->mass[j] + (j < i ? a->mass[j] * b->mass[i] : 0);
            double *sums = landed[grid->check_bin[i][j]];
            sums[0] += mass;
            sums[1] += mass * grid->check_share[i][j];
        }
    }
    plc_density out;
    for (int i = 0; i < PLC_BINS; i++) {
        const double mass = landed[i][0] - landed[i][1] + (i ? landed[i - 1][1] : 0);
        out.mass[i] = mass > NEGLIGIBLE ? mass : 0;
    }
    return out;
}
