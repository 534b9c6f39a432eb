#include "design/evolution.h"

#include "memory/pool.h"

#include <math.h>

#define STALLED 1e-5 /* relative fall of the entropy in an iteration */
#define THRESHOLD_STEP_DB 0.002

double plc_ensemble_rate(const plc_ensemble *ensemble)
{
    return 1 - plc_degrees_nodes_per_edge(&ensemble->rho) /
                   plc_degrees_nodes_per_edge(&ensemble->lambda);
}

double plc_stability_limit(const plc_ensemble *ensemble)
{
    double slope = 0;
    for (unsigned i = 0; i < ensemble->rho.terms; i++)
        slope += ensemble->rho.fraction[i] * (ensemble->rho.degree[i] - 1);
    return 1 / (slope * plc_density_mean(&ensemble->channel, ensemble->grid->bhattacharyya));
}

/* Mixes the outputs of nodes of each degree. A node combines `own`, if not NULL, with degree - 1
 * inputs; each degree builds on the one below it, by powers of two. */
static plc_density through_nodes(const plc_grid *grid, plc_node_rule *rule,
                                 const plc_degrees *degrees, const plc_density *own,
                                 const plc_density *input, plc_density *by_degree)
{
    plc_density doubled[10], output = own ? *own : *input, mixed = {{0}};
    _Static_assert(PLC_MAX_ENSEMBLE_DEGREE <= 1 << PLC_COUNT(doubled), "a power for each bit");
    doubled[0] = *input;
    unsigned known = 1, degree = own ? 1 : 2;
    for (unsigned term = 0; term < degrees->terms; term++) {
        if (degrees->fraction[term] == 0 && !by_degree)
            continue;
        for (unsigned bit = 0, more = degrees->degree[term] - degree; more; bit++, more /= 2) {
            if (bit == known)
                doubled[known++] = rule(grid, &doubled[bit - 1], &doubled[bit - 1]);
            if (more % 2)
                output = rule(grid, &output, &doubled[bit]);
        }
        degree = degrees->degree[term];
        plc_density_add_scaled(&mixed, degrees->fraction[term], &output);
        if (by_degree)
            by_degree[term] = output;
    }
    return mixed;
}

plc_density plc_evolve_once(const plc_ensemble *ensemble, const plc_density *messages,
                            plc_density *by_degree)
{
    const plc_density from_checks =
        through_nodes(ensemble->grid, plc_at_check, &ensemble->rho, NULL, messages, NULL);
    return through_nodes(ensemble->grid, plc_at_column, &ensemble->lambda, &ensemble->channel,
                         &from_checks, by_degree);
}

static double polynomial(const plc_degrees *degrees, double x)
{
    double sum = 0;
    for (unsigned i = 0; i < degrees->terms; i++)
        sum += degrees->fraction[i] * pow(x, degrees->degree[i] - 1);
    return sum;
}

/* The Bhattacharyya parameter falls at least as fast as erasures would (Khandekar and McEliece), so
 * decoding is sure to succeed once that recursion falls everywhere below the present value. */
static bool is_sure(const plc_ensemble *ensemble, const plc_density *messages)
{
    const double *measure = ensemble->grid->bhattacharyya;
    const double channel = plc_density_mean(&ensemble->channel, measure);
    const double present = plc_density_mean(messages, measure);
    for (int step = 32; step > 0; step--) {
        const double x = present * step / 32;
        if (channel * polynomial(&ensemble->lambda, 1 - polynomial(&ensemble->rho, 1 - x)) >= x)
            return false;
    }
    return true;
}

bool plc_evolve(const plc_ensemble *ensemble, unsigned iterations, plc_evolution_observer *observe,
                void *context)
{
    const plc_grid *grid = ensemble->grid;
    const bool stable = ensemble->lambda.degree[0] > 2 ||
                        ensemble->lambda.fraction[0] < plc_stability_limit(ensemble);
    plc_density messages = ensemble->channel;
    double before = INFINITY;
    for (unsigned done = 0; stable || observe; done++) {
        if (observe)
            observe(context, &messages);
        if (plc_density_mean(&messages, grid->error) < PLC_FEW_ERRORS)
            return stable;
        const double entropy = plc_density_mean(&messages, grid->entropy);
        const bool ended = done == iterations || entropy > before * (1 - STALLED);
        if ((ended || !observe) && stable && is_sure(ensemble, &messages))
            return true;
        if (ended)
            break;
        before = entropy;
        messages = plc_evolve_once(ensemble, &messages, NULL);
    }
    return false;
}

static plcldpc_status read_ensemble(const plcldpc_bit_channel *channel, const char *lambda,
                                    const char *rho, plc_ensemble *out, plcldpc_error *err)
{
    out->grid = &channel->grid;
    PLC_TRY(plc_degrees_parse("lambda", lambda, &out->lambda, err));
    PLC_TRY(plc_degrees_parse("rho", rho, &out->rho, err));
    if (out->lambda.degree[0] < 2 || out->rho.degree[0] < 2)
        return PLC_REFUSE(err,
                          "%s: degree 1 has no threshold; name the node's degree, not the "
                          "polynomial's exponent",
                          out->lambda.degree[0] < 2 ? "lambda" : "rho");
    if (plc_ensemble_rate(out) <= 1e-9)
        return PLC_REFUSE(err, "lambda and rho give a rate of %.4g, so no information is left",
                          plc_ensemble_rate(out));
    return PLCLDPC_OK;
}

static bool decodes_at(plcldpc_bit_channel *channel, plc_ensemble *ensemble, double snr_db)
{
    ensemble->channel = plc_bit_channel_at(channel, snr_db).density;
    return plc_evolve(ensemble, PLC_MAX_EVOLUTION, NULL, NULL);
}

plcldpc_status plcldpc_find_threshold(plcldpc_bit_channel *channel, const char *lambda,
                                      const char *rho, plcldpc_threshold *out, plcldpc_error *err)
{
    plc_ensemble ensemble;
    PLC_TRY(read_ensemble(channel, lambda, rho, &ensemble, err));
    const double rate = plc_ensemble_rate(&ensemble);
    double limit = 0;
    PLC_TRY(plcldpc_find_snr_limit(channel, rate, &limit, err));
    /* In whole steps, so that the result reads well and a round SNR is itself tried. */
    long low = lround(floor(limit / THRESHOLD_STEP_DB)), high = low + 64;
    for (long span = 64; !decodes_at(channel, &ensemble, THRESHOLD_STEP_DB * (double)high);) {
        if (THRESHOLD_STEP_DB * (double)high > PLC_MAX_SNR_DB)
            return PLC_REFUSE(err, "these degrees decode at no SNR up to %g dB%s", PLC_MAX_SNR_DB,
                              channel->erased > 0 ? ": the erasures alone are too many" : "");
        low = high;
        high += span *= 2;
    }
    while (high - low > 1) {
        const long middle = low + (high - low) / 2;
        *(decodes_at(channel, &ensemble, THRESHOLD_STEP_DB * (double)middle) ? &high : &low) =
            middle;
    }
    const double snr_db = (double)high / round(1 / THRESHOLD_STEP_DB);
    *out = (plcldpc_threshold){.rate = rate,
                               .snr_db = snr_db,
                               .ebn0_db = snr_db - 10 * log10(rate * channel->constellation.bits),
                               .gap_db = snr_db - limit};
    return PLCLDPC_OK;
}

typedef struct {
    const plc_grid *grid;
    double *errors;
    size_t count;
} trace;

static void record(void *context, const plc_density *messages)
{
    trace *self = context;
    self->errors[self->count++] = plc_density_mean(messages, self->grid->error);
}

plcldpc_status plcldpc_trace_errors(plcldpc_bit_channel *channel, const char *lambda,
                                    const char *rho, double snr_db, double *errors, size_t *count,
                                    plcldpc_error *err)
{
    plc_ensemble ensemble;
    PLC_TRY(read_ensemble(channel, lambda, rho, &ensemble, err));
    PLC_TRY(plc_check_snr(snr_db, err));
    ensemble.channel = plc_bit_channel_at(channel, snr_db).density;
    trace recorded = {&channel->grid, errors, 0};
    if (*count)
        plc_evolve(&ensemble, (unsigned)plc_min_size(*count - 1, PLC_MAX_EVOLUTION), record,
                   &recorded);
    *count = recorded.count;
    return PLCLDPC_OK;
}
