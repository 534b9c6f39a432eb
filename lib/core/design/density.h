/* Densities of exact LLRs on a grid, and what the two kinds of node do to them (Chung, Forney,
 * Richardson and Urbanke, "On the design of low-density parity-check codes within 0.0045 dB of the
 * Shannon limit").
 *
 * An exact LLR of magnitude L is wrong with chance 1 / (1 + e^L), so only magnitudes are kept. A
 * value between two grid points is shared out so as to keep the mean of tanh^2(L / 2), which a
 * check multiplies exactly. That is what lets so coarse a grid give thresholds to a few 0.001 dB.
 */
#pragma once
#include "cpu/dispatch.h"
#include <plcldpc/design.h>

enum { PLC_BINS = PLCLDPC_DENSITY_POINTS / 2 + 1, PLC_SIGNED_BINS = PLCLDPC_DENSITY_POINTS };

typedef struct {
    double mass[PLC_BINS];
} plc_density;

typedef struct {
    /* The first PLC_BINS - 1 values, from 0 up, of the convolution of two signed densities. */
    void (*convolve)(const double *a, const double *b, double *out);
} plc_density_kernels;

PLC_DECLARE_KERNELS(plc_density_kernels, plc_density);

typedef struct {
    const plc_density_kernels *kernels;
    /* For each magnitude: the chance of an error, the bit's entropy, the Bhattacharyya parameter,
     * and 1 - tanh^2(L / 2). */
    double error[PLC_BINS], entropy[PLC_BINS], bhattacharyya[PLC_BINS], doubt[PLC_BINS];
    /* Where a check puts magnitudes i and j <= i: the lower bin, and the share of the next one. */
    uint8_t check_bin[PLC_BINS][PLC_BINS];
    double check_share[PLC_BINS][PLC_BINS];
} plc_grid;

plcldpc_status plc_grid_init(plc_grid *grid, plcldpc_error *err);
void plc_density_add(const plc_grid *grid, plc_density *density, double magnitude, double mass);
void plc_density_add_scaled(plc_density *sum, double scale, const plc_density *term);
/* The mean of one of the grid's measures. */
double plc_density_mean(const plc_density *density, const double *measure);
void plc_density_signed(const plc_grid *grid, const plc_density *density, double *out);

/* Two independent messages, through a column or through a check. */
typedef plc_density plc_node_rule(const plc_grid *grid, const plc_density *a, const plc_density *b);
plc_node_rule plc_at_column, plc_at_check;
