#include "design/charts.h"

#include <glpk.h>
#include <math.h>

/* Points lie evenly where the tunnel is narrow, and in even ratios on the way to zero. */
#define EVEN_POINTS 120
#define POINT_RATIO 0.85
#define LOWEST_INPUT 1e-5

static double errors(const plc_charts *self, const plc_density *messages)
{
    return plc_density_mean(messages, self->ensemble->grid->error);
}

static void add_point(plc_charts *self, const plc_density *messages)
{
    plc_density by_degree[PLC_MAX_DESIGN_DEGREES];
    plc_evolve_once(self->ensemble, messages, by_degree);
    for (unsigned i = 0; i < self->ensemble->lambda.terms; i++)
        self->out[self->points][i] = errors(self, &by_degree[i]);
    const double in = self->in[self->points++] = self->due;
    self->due = fmax(in - self->in[0] / EVEN_POINTS, in * POINT_RATIO);
}

/* A point that falls between two iterations takes a mixture of their densities. */
static void observe(void *context, const plc_density *messages)
{
    plc_charts *self = context;
    const double now = errors(self, messages);
    if (self->points == 0) {
        if (now < PLC_FEW_ERRORS)
            return;
        self->due = now;
        add_point(self, messages);
    }
    while (self->due > now && self->due > fmax(LOWEST_INPUT * self->in[0], PLC_FEW_ERRORS) &&
           self->points < PLC_CHART_POINTS) {
        const double share = (self->due - now) / (errors(self, &self->previous) - now);
        plc_density mixed = {{0}};
        plc_density_add_scaled(&mixed, share, &self->previous);
        plc_density_add_scaled(&mixed, 1 - share, messages);
        add_point(self, &mixed);
    }
    self->previous = *messages;
}

bool plc_charts_record(plc_charts *charts, const plc_ensemble *ensemble, unsigned iterations)
{
    charts->ensemble = ensemble;
    charts->points = 0;
    return plc_evolve(ensemble, iterations, observe, charts);
}

/* GLPK counts from 1. Row 1 is the sum of the fractions, and each later one a point's out / in. */
static void pose(glp_prob *problem, const plc_charts *charts, const plc_chart_bounds *bounds)
{
    const plc_degrees *lambda = &charts->ensemble->lambda;
    const int terms = (int)lambda->terms;
    int column[PLC_MAX_DESIGN_DEGREES + 1] = {0};
    double value[PLC_MAX_DESIGN_DEGREES + 1] = {0};
    glp_set_obj_dir(problem, GLP_MAX);
    glp_add_cols(problem, terms);
    glp_add_rows(problem, (int)charts->points + 1);
    for (int i = 1; i <= terms; i++) {
        const double most = lambda->degree[i - 1] == 2 ? fmin(bounds->max_lambda2, 1) : 1;
        glp_set_col_bnds(problem, i, most > 0 ? GLP_DB : GLP_FX, 0, most);
        glp_set_obj_coef(problem, i, 1.0 / lambda->degree[i - 1]);
        column[i] = i;
        value[i] = 1;
    }
    glp_set_mat_row(problem, 1, terms, column, value);
    glp_set_row_bnds(problem, 1, GLP_FX, 1, 1);
    for (unsigned point = 0; point < charts->points; point++) {
        double present = 0;
        for (int i = 1; i <= terms; i++) {
            const double ratio = charts->out[point][i - 1] / charts->in[point];
            value[i] = ratio > 1e-7 ? ratio : 0;
            present += lambda->fraction[i - 1] * ratio;
        }
        const double most = present + bounds->step * (1 - bounds->margin - present);
        glp_set_mat_row(problem, (int)point + 2, terms, column, value);
        glp_set_row_bnds(problem, (int)point + 2, GLP_UP, 0, most);
    }
}

bool plc_charts_mix(const plc_charts *charts, const plc_chart_bounds *bounds, plc_degrees *out)
{
    glp_prob *problem = glp_create_prob();
    pose(problem, charts, bounds);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = 10000;
    const bool solved = glp_simplex(problem, &settings) == 0 && glp_get_status(problem) == GLP_OPT;
    *out = charts->ensemble->lambda;
    double sum = 0;
    for (unsigned i = 0; solved && i < out->terms; i++)
        sum += out->fraction[i] = fmax(0, glp_get_col_prim(problem, (int)i + 1));
    for (unsigned i = 0; solved && i < out->terms; i++)
        out->fraction[i] /= sum;
    glp_delete_prob(problem);
    return solved;
}
