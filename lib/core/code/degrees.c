#include "code/degrees.h"

#include "spec/value.h"
#include "text/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Published fractions are rounded, often to three places. */
#define SUM_TOLERANCE 0.005

static plcldpc_status add_term(plc_degrees *out, char *term, plcldpc_error *err)
{
    char *colon = strchr(term, ':');
    const double fraction = colon ? plc_value_real(plc_trim(colon + 1)) : 1;
    if (colon)
        *colon = '\0';
    const double degree = plc_value_real(plc_trim(term));
    if (!(degree >= 1 && degree <= PLC_MAX_ENSEMBLE_DEGREE) || degree != floor(degree))
        return PLC_REFUSE(err,
                          "'%s' is not a degree from 1 to %d; write degree:fraction, as in "
                          "2:0.3,3:0.7",
                          term, PLC_MAX_ENSEMBLE_DEGREE);
    if (!(fraction >= 0 && fraction <= 1))
        return PLC_REFUSE(err, "the fraction of degree %g must be a number from 0 to 1", degree);
    for (unsigned i = 0; i < out->terms; i++)
        if (out->degree[i] == degree)
            return PLC_REFUSE(err, "degree %g is given twice", degree);
    if (fraction < 1e-12)
        return PLCLDPC_OK;
    if (out->terms == PLC_MAX_DEGREE_TERMS)
        return PLC_REFUSE(err, "over the limit of %d degrees", PLC_MAX_DEGREE_TERMS);
    unsigned place = out->terms++;
    for (; place && out->degree[place - 1] > degree; place--) {
        out->degree[place] = out->degree[place - 1];
        out->fraction[place] = out->fraction[place - 1];
    }
    out->degree[place] = (unsigned)degree;
    out->fraction[place] = fraction;
    return PLCLDPC_OK;
}

static plcldpc_status parse(const char *text, plc_degrees *out, plcldpc_error *err)
{
    out->terms = 0;
    while (*text) {
        char term[80];
        const size_t length = strcspn(text, ",;");
        if (length >= sizeof term)
            return PLC_REFUSE(err, "'%.20s...' is not degree:fraction", text);
        snprintf(term, sizeof term, "%.*s", (int)length, text);
        if (*plc_trim(term))
            PLC_TRY(add_term(out, term, err));
        text += length + (text[length] != '\0');
    }
    double sum = 0;
    for (unsigned i = 0; i < out->terms; i++)
        sum += out->fraction[i];
    if (fabs(sum - 1) > SUM_TOLERANCE)
        return PLC_REFUSE(err, "the fractions sum to %.6g, not to 1", sum);
    for (unsigned i = 0; i < out->terms; i++)
        out->fraction[i] /= sum;
    return PLCLDPC_OK;
}

plcldpc_status plc_degrees_parse(const char *name, const char *text, plc_degrees *out,
                                 plcldpc_error *err)
{
    const plcldpc_status status = parse(text, out, err);
    if (status != PLCLDPC_OK)
        plc_name_place(err, "%s", name);
    return status;
}

double plc_degrees_nodes_per_edge(const plc_degrees *degrees)
{
    double sum = 0;
    for (unsigned i = 0; i < degrees->terms; i++)
        sum += degrees->fraction[i] / degrees->degree[i];
    return sum;
}

void plc_degrees_edges_to_nodes(plc_degrees *degrees)
{
    const double nodes = plc_degrees_nodes_per_edge(degrees);
    for (unsigned i = 0; i < degrees->terms; i++)
        degrees->fraction[i] /= degrees->degree[i] * nodes;
}
