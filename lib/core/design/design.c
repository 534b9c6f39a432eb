/* The design loop: from degrees that decode, take their elementary charts, move the target a little
 * nearer to the diagonal, and let the linear programme raise the rate. Each result is kept only if
 * density evolution confirms it. */
#include "design/charts.h"
#include "spec/value.h"

#include <math.h>
#include <stdio.h>

enum { MAX_DEGREE = 500, MAX_CHECK_DEGREE = 500, ROUNDS = 60, ITERATIONS = 6000 };
#define MARGIN 5e-4           /* keeps a design within a few thousand iterations */
#define STABILITY_SHARE 0.995 /* of the limit that degree 2 may reach */
#define MOST_CAPACITY (1 - 1e-6)
#define PARTS 1000000 /* fractions are whole millionths, so that they print exactly */

typedef struct {
    plc_pool pool;
    const plcldpc_design_request *request;
    plc_ensemble trial, best;
    double best_rate;
    plc_charts *charts, *spare;
    double done, share; /* of the progress: so far, and what one check degree adds */
} designer;

/* Every low degree, then steps of about 6%, between which the charts hardly differ. */
static void start_degrees(plc_degrees *lambda, unsigned max_degree)
{
    *lambda = (plc_degrees){0};
    for (unsigned degree = 2; degree < max_degree; degree += 1 + degree / 24 + degree / 48)
        lambda->degree[lambda->terms++] = degree;
    lambda->degree[lambda->terms] = max_degree;
    lambda->fraction[lambda->terms++] = 1;
}

/* Rounds down, and gives what is left to the highest degree, which only helps decoding. */
static void round_fractions(plc_degrees *lambda)
{
    double left = PARTS;
    unsigned highest = 0;
    for (unsigned i = 0; i < lambda->terms; i++) {
        const double parts = lambda->fraction[i] < 1e-4 ? 0 : floor(lambda->fraction[i] * PARTS);
        lambda->fraction[i] = parts / PARTS;
        left -= parts;
        highest = parts > 0 ? i : highest;
    }
    lambda->fraction[highest] += left / PARTS;
}

static bool record(designer *self)
{
    if (!plc_charts_record(self->spare, &self->trial, ITERATIONS))
        return false;
    plc_charts *recorded = self->spare;
    self->spare = self->charts;
    self->charts = recorded;
    return true;
}

static plcldpc_status report(designer *self, double done, plcldpc_error *err)
{
    const plcldpc_design_request *request = self->request;
    if (request->progress && !request->progress(request->context, self->done + self->share * done,
                                                self->best.rho.degree[0], self->best_rate))
        return PLC_FAIL(err, "the design was stopped");
    return PLCLDPC_OK;
}

/* Sets *rate to the best for one check degree, or to -INFINITY if nothing decodes. */
static plcldpc_status optimise(designer *self, unsigned check_degree, double *rate,
                               plcldpc_error *err)
{
    plc_ensemble *trial = &self->trial;
    trial->rho = (plc_degrees){1, {check_degree}, {1}};
    start_degrees(&trial->lambda, self->request->max_degree);
    plc_chart_bounds bounds = {.step = 0.5,
                               .margin = MARGIN,
                               .max_lambda2 = fmin(STABILITY_SHARE * plc_stability_limit(trial),
                                                   2 * self->request->degree2_cap / check_degree)};
    *rate = -INFINITY;
    plc_degrees kept = trial->lambda;
    for (unsigned round = 0; round < ROUNDS && bounds.step > 0.01; round++) {
        if (record(self)) {
            const double gain = plc_ensemble_rate(trial) - *rate;
            *rate = plc_ensemble_rate(trial);
            kept = trial->lambda;
            if (*rate > self->best_rate) {
                self->best_rate = *rate;
                self->best = *trial;
            }
            if (fabs(gain) < 2e-6)
                break;
            bounds.step = fmin(0.5, 1.25 * bounds.step);
        } else if (round == 0) {
            break;
        } else {
            trial->lambda = kept;
            bounds.step /= 2;
        }
        PLC_TRY(report(self, (double)round / ROUNDS, err));
        plc_degrees mixed;
        if (!plc_charts_mix(self->charts, &bounds, &mixed))
            break;
        round_fractions(&mixed);
        trial->lambda = mixed;
    }
    self->done += self->share;
    return PLCLDPC_OK;
}

/* Climbs from a guess: good codes have a mean column degree of about 1.3 + ln(max_degree). */
static plcldpc_status search(designer *self, double capacity, plcldpc_error *err)
{
    const double mean = fmin(1.3 + log(self->request->max_degree), self->request->max_degree);
    int degree = (int)fmax(3, fmin(round(mean / (1 - 0.99 * capacity)), MAX_CHECK_DEGREE));
    bool tried[MAX_CHECK_DEGREE + 1] = {false};
    for (int stride = 1 + degree / 16;; stride /= 2) {
        for (int centre = 0; centre != degree;) {
            centre = degree;
            const int neighbours[] = {centre, centre - stride, centre + stride};
            for (size_t i = 0; i < PLC_COUNT(neighbours) && degree == centre; i++) {
                const int next = neighbours[i];
                if (next < 3 || next > MAX_CHECK_DEGREE || tried[next])
                    continue;
                tried[next] = true;
                double rate = 0;
                self->share = (1 - self->done) / 3;
                PLC_TRY(optimise(self, (unsigned)next, &rate, err));
                /* While nothing decodes, the checks are too large. */
                if (isinf(self->best_rate) ? next < centre : rate == self->best_rate)
                    degree = next;
            }
        }
        if (stride == 1)
            return PLCLDPC_OK;
    }
}

static plcldpc_status check_request(const plcldpc_design_request *request, plcldpc_error *err)
{
    PLC_TRY(plc_check_snr(request->snr_db, err));
    if (request->max_degree < 3 || request->max_degree > MAX_DEGREE)
        return PLC_REFUSE(err, "the highest column degree must be from 3 to %d, not %u", MAX_DEGREE,
                          request->max_degree);
    if (request->check_degree &&
        (request->check_degree < 3 || request->check_degree > MAX_CHECK_DEGREE))
        return PLC_REFUSE(err, "the check degree must be from 3 to %d, not %u", MAX_CHECK_DEGREE,
                          request->check_degree);
    if (!(request->degree2_cap >= 0))
        return PLC_REFUSE(err, "the cap on degree 2 must be 0 or more");
    return PLCLDPC_OK;
}

static plcldpc_status design(designer *self, plcldpc_bit_channel *channel, plcldpc_design *out,
                             plcldpc_error *err)
{
    const plcldpc_design_request *request = self->request;
    self->charts = PLC_TAKE(&self->pool, 1, plc_charts);
    self->spare = PLC_TAKE(&self->pool, 1, plc_charts);
    PLC_TRY(plc_pool_check(&self->pool, err));
    /* Thresholds are tried in steps of 0.002 dB; the design holds at the step below the request. */
    double snr_db = floor(request->snr_db * 500 + 1e-6) / 500;
    plc_integral link = plc_bit_channel_at(channel, snr_db);
    /* A link with no errors gives no charts. A design for a slightly noisier one holds on it too.
     */
    while (link.bicm > MOST_CAPACITY)
        link = plc_bit_channel_at(channel, snr_db -= 2);
    self->trial = (plc_ensemble){.grid = &channel->grid, .channel = link.density};
    double rate = 0;
    PLC_TRY(request->check_degree ? optimise(self, request->check_degree, &rate, err)
                                  : search(self, link.bicm, err));
    if (self->best_rate < 1e-3)
        return PLC_REFUSE(
            err,
            "no code with these degrees decodes at %g dB, where the capacity is %.4g: "
            "%sraise the highest column degree or the SNR",
            request->snr_db, link.bicm, request->check_degree ? "lower the check degree, or " : "");

    const plc_degrees *lambda = &self->best.lambda;
    plc_writer text = {out->lambda, sizeof out->lambda};
    for (unsigned i = 0; i < lambda->terms; i++) {
        const long parts = lround(lambda->fraction[i] * PARTS);
        if (parts)
            plc_write(&text, "%s%u:%ld.%06ld", text.length ? "," : "", lambda->degree[i],
                      parts / PARTS, parts % PARTS);
    }
    out->check_degree = self->best.rho.degree[0];
    char rho[16];
    snprintf(rho, sizeof rho, "%u", out->check_degree);
    PLC_TRY(plcldpc_find_threshold(channel, out->lambda, rho, &out->threshold, err));
    if (out->threshold.snr_db > request->snr_db + 1e-6)
        return PLC_FAIL(err, "density evolution does not confirm the design: it needs %g dB",
                        out->threshold.snr_db);
    return PLCLDPC_OK;
}

plcldpc_status plcldpc_design_code(plcldpc_bit_channel *channel,
                                   const plcldpc_design_request *request, plcldpc_design *out,
                                   plcldpc_error *err)
{
    PLC_TRY(check_request(request, err));
    designer self = {.request = request, .best_rate = -INFINITY, .share = 1};
    const plcldpc_status status = design(&self, channel, out, err);
    plc_pool_free(&self.pool);
    return status;
}
