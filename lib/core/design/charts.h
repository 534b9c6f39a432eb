/* Elementary error-rate EXIT charts, and the linear programme that mixes them. */
#pragma once
#include "design/evolution.h"

#define PLC_MAX_DESIGN_DEGREES 96
#define PLC_CHART_POINTS 256

typedef struct {
    const plc_ensemble *ensemble;
    unsigned points;
    double in[PLC_CHART_POINTS];
    double out[PLC_CHART_POINTS][PLC_MAX_DESIGN_DEGREES]; /* for each degree of lambda */
    /* While recording: the last messages seen, and the input that the next point is due at. */
    plc_density previous;
    double due;
} plc_charts;

/* Runs density evolution, and records the charts on its way. False if it does not converge. */
bool plc_charts_record(plc_charts *charts, const plc_ensemble *ensemble, unsigned iterations);

typedef struct {
    double step;        /* share of the way from the present chart to the diagonal, up to 1 */
    double margin;      /* relative fall that every iteration keeps */
    double max_lambda2; /* fraction of edges on columns of degree 2 */
} plc_chart_bounds;

/* The fractions of the highest rate whose chart keeps within the bounds. False if there are none.
 */
bool plc_charts_mix(const plc_charts *charts, const plc_chart_bounds *bounds, plc_degrees *out);
