/* Degree distributions as users write them. */
#pragma once
#include "status/fail.h"

#define PLC_MAX_DEGREE_TERMS 256
#define PLC_MAX_ENSEMBLE_DEGREE 1024

typedef struct {
    unsigned terms;
    unsigned degree[PLC_MAX_DEGREE_TERMS]; /* rising */
    double fraction[PLC_MAX_DEGREE_TERMS]; /* above 0, with a sum of 1 */
} plc_degrees;

/* Reads "2:0.14,3:0.86", or "3" for one degree. Messages call the list `name`. */
plcldpc_status plc_degrees_parse(const char *name, const char *text, plc_degrees *out,
                                 plcldpc_error *err);
/* The sum of fraction / degree: nodes an edge, for fractions of edges. */
double plc_degrees_nodes_per_edge(const plc_degrees *degrees);
void plc_degrees_edges_to_nodes(plc_degrees *degrees);
