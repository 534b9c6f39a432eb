#include "noise/estimator.h"

#include "cpu/vector_math.h"
#include "memory/pool.h"

#include <float.h>
#include <math.h>

/* The histogram of |sample|^2 is indexed by a float's exponent and 2 more bits: 4 bins an octave.
 */
#define BIN_SHIFT 21
#define BINS 1024
#define MAX_INDEX 20.0 /* of A: past it the noise is as good as Gaussian */
#define MAX_ROUNDS 60
#define SETTLED 1e-3 /* gain in log-likelihood under which a round is the last */
#define EVIDENCE 10  /* that impulses must add to the log-likelihood; chance adds about 1 */

typedef struct {
    double count, energy;
} tally;

struct plcldpc_estimator {
    plc_pool pool;
    bool real;
    double moment[4]; /* sums of |sample|^(2 i) */
    tally bins[BINS];
};

/* A sample has the power background + m step, with m a Poisson count of mean `index`. */
typedef struct {
    double background, step, index;
} class_a;

static plcldpc_status set_up(plcldpc_estimator *self, bool real)
{
    self->real = real;
    return PLCLDPC_OK;
}

plcldpc_status plcldpc_estimator_create(bool real, plcldpc_estimator **out, plcldpc_error *err)
{
    PLC_CREATE(out, err, set_up(self, real), plcldpc_estimator_destroy);
}

void plcldpc_estimator_add(plcldpc_estimator *estimator, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float *at = samples + (estimator->real ? i : 2 * i);
        const float power = at[0] * at[0] + (estimator->real ? 0 : at[1] * at[1]);
        if (!(power >= FLT_MIN && power <= FLT_MAX))
            continue;
        tally *bin = &estimator->bins[plc_float_bits(power) >> BIN_SHIFT];
        bin->count++;
        bin->energy += power;
        const double square = (double)power * power;
        estimator->moment[0]++;
        estimator->moment[1] += power;
        estimator->moment[2] += square;
        estimator->moment[3] += square * power;
    }
}

/* The expectation step: shares the samples out among the terms. Returns the log-likelihood. */
static double share_out(const plcldpc_estimator *self, const plc_terms *terms, tally *shares)
{
    const size_t count = terms->count;
    const double parts = self->real ? 0.5 : 1;
    double offset[PLC_TERMS], slope[PLC_TERMS], chance[PLC_TERMS], likelihood = 0;
    for (size_t m = 0; m < count; m++) {
        offset[m] = log(terms->weight[m]) - parts * log(terms->power[m]);
        slope[m] = parts / terms->power[m];
        shares[m] = (tally){0};
    }
    for (const tally *bin = self->bins; bin < self->bins + BINS; bin++) {
        if (bin->count == 0)
            continue;
        double best = -INFINITY, total = 0;
        for (size_t m = 0; m < count; m++) {
            chance[m] = offset[m] - slope[m] * bin->energy / bin->count;
            best = chance[m] > best ? chance[m] : best;
        }
        for (size_t m = 0; m < count; m++)
            total += chance[m] = chance[m] - best > -30 ? exp(chance[m] - best) : 0;
        for (size_t m = 0; m < count; m++) {
            shares[m].count += chance[m] / total * bin->count;
            shares[m].energy += chance[m] / total * bin->energy;
        }
        likelihood += bin->count * (best + log(total));
    }
    return likelihood;
}

static void terms_of(class_a model, plc_terms *terms)
{
    plc_terms_poisson(terms, model.index, model.step, PLC_TERMS);
    for (size_t m = 0; m < terms->count; m++)
        terms->power[m] += model.background;
}

/* One round of EM; returns the log-likelihood before it. The maximisation is a straight line
 * through the terms' measured powers, each weighted by the inverse of its variance. */
static double improve(const plcldpc_estimator *self, class_a *model)
{
    plc_terms terms;
    tally shares[PLC_TERMS];
    terms_of(*model, &terms);
    const double likelihood = share_out(self, &terms, shares);
    double w = 0, wm = 0, wmm = 0, wp = 0, wmp = 0, impulses = 0;
    for (size_t i = 0; i < terms.count; i++) {
        const double m = (double)i, trust = pow(model->background / terms.power[i], 2);
        w += trust * shares[i].count;
        wm += trust * shares[i].count * m;
        wmm += trust * shares[i].count * m * m;
        wp += trust * shares[i].energy;
        wmp += trust * shares[i].energy * m;
        impulses += shares[i].count * m;
    }
    const double step = (w * wmp - wm * wp) / (w * wmm - wm * wm);
    if (isfinite(step)) {
        model->step = fmax(step, model->step / 2);
        model->background = fmax((wp - model->step * wm) / w, model->background / 2);
    }
    model->index = fmin(fmax(impulses / self->moment[0], 1e-12), MAX_INDEX);
    return likelihood;
}

/* Where three rounds in a row are heading, in logarithms: Varadhan and Roland, "Simple and globally
 * convergent methods for accelerating the convergence of any EM algorithm". */
static class_a extrapolate(const class_a path[3])
{
    double at[3][3], speed = 0, bend = 0, end[3];
    for (size_t i = 0; i < 3; i++) {
        at[0][i] = log(path[i].background);
        at[1][i] = log(path[i].step);
        at[2][i] = log(path[i].index);
    }
    for (size_t k = 0; k < 3; k++) {
        speed += pow(at[k][1] - at[k][0], 2);
        bend += pow(at[k][2] - 2 * at[k][1] + at[k][0], 2);
    }
    const double stride = fmax(fmin(sqrt(speed / bend), 0.5 / sqrt(speed + 1e-30)), 1);
    for (size_t k = 0; k < 3; k++)
        end[k] = exp(at[k][0] + 2 * stride * (at[k][1] - at[k][0]) +
                     stride * stride * (at[k][2] - 2 * at[k][1] + at[k][0]));
    return (class_a){end[0], end[1], fmin(end[2], MAX_INDEX)};
}

static double refine(const plcldpc_estimator *self, class_a *model)
{
    double reached = -INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        class_a path[3] = {*model, *model};
        const double before = improve(self, &path[1]);
        path[2] = path[1];
        const double plain = improve(self, &path[2]);
        class_a leap = extrapolate(path);
        const double leapt = improve(self, &leap);
        *model = leapt > plain ? leap : path[2];
        reached = fmax(leapt, plain);
        if (leapt > plain && reached - before < SETTLED)
            break;
    }
    return reached;
}

/* The power's cumulants are background + A step, A step^2 and A step^3 (Liu et al.). */
static class_a from_moments(const plcldpc_estimator *self)
{
    const double count = self->moment[0], first = self->moment[1] / count;
    const double second = self->moment[2] / count / (self->real ? 3 : 2);
    const double third = self->moment[3] / count / (self->real ? 15 : 6);
    const double spread = second - first * first;
    const double step = (third - 3 * first * second + 2 * pow(first, 3)) / spread;
    return (class_a){first - spread / step, step, spread / (step * step)};
}

/* The background's power if the weakest tenth of the samples were all free of impulses. */
static double quiet_power(const plcldpc_estimator *self)
{
    const tally *bin = self->bins;
    double seen = bin->count;
    while (seen < 0.1 * self->moment[0])
        seen += (++bin)->count;
    return bin->energy / bin->count / (self->real ? 0.0158 : 0.105);
}

/* The moments are thrown by a few large samples, so EM also starts from the quiet ones. */
static class_a best_fit(const plcldpc_estimator *self)
{
    const double total = self->moment[1] / self->moment[0];
    class_a best = {total, 0, 0}, starts[] = {from_moments(self), {.index = 0.03}, {.index = 1}};
    const double gaussian = -self->moment[0] * (self->real ? 0.5 : 1) * (log(total) + 1);
    double record = gaussian + EVIDENCE;
    for (class_a *start = starts; start < starts + PLC_COUNT(starts); start++) {
        if (!(start->index > 0 && start->index < MAX_INDEX))
            continue;
        if (!(start->background > 0 && start->step > 0)) {
            start->background = fmin(quiet_power(self) * exp(-start->index), 0.9 * total);
            start->step = (total - start->background) / start->index;
        }
        const double likelihood = refine(self, start);
        if (likelihood > record) {
            record = likelihood;
            best = *start;
        }
    }
    return best;
}

static plcldpc_class_a as_published(class_a model)
{
    if (!(model.background > 0 && model.step >= 0 && model.index >= 0))
        return (plcldpc_class_a){NAN, NAN, NAN};
    return (plcldpc_class_a){model.background, model.index,
                             model.background / (model.index * model.step)};
}

void plcldpc_estimator_estimate(plcldpc_estimator *estimator, plcldpc_noise_estimate *out)
{
    *out = (plcldpc_noise_estimate){
        (uint64_t)estimator->moment[0], 0, {0, 0, INFINITY}, {NAN, NAN, NAN}};
    if (out->samples == 0)
        return;
    out->total_power = estimator->moment[1] / estimator->moment[0];
    out->moments = as_published(from_moments(estimator));
    out->fit = as_published(best_fit(estimator));
}

void plc_estimator_terms(plcldpc_estimator *estimator, plc_terms *terms)
{
    terms->count = 0;
    if (estimator->moment[0] == 0)
        return;
    const class_a fit = best_fit(estimator);
    *terms = (plc_terms){1, {1}, {fit.background}};
    if (fit.index == 0)
        return;
    const tally *top = estimator->bins + BINS - 1;
    while (top->count == 0)
        top--;
    for (; terms->power[terms->count - 1] < top->energy / top->count / 4; terms->count++) {
        terms->weight[terms->count] = fit.index / 8;
        terms->power[terms->count] = 4 * terms->power[terms->count - 1];
    }
    for (int round = 0; round < MAX_ROUNDS; round++) {
        tally shares[PLC_TERMS];
        share_out(estimator, terms, shares);
        const size_t count = terms->count;
        terms->count = 0;
        for (size_t m = 0; m < count; m++) {
            if (shares[m].count < 0.5 / (double)count)
                continue;
            terms->weight[terms->count] = shares[m].count / estimator->moment[0];
            terms->power[terms->count++] = shares[m].energy / shares[m].count;
        }
    }
}

void plcldpc_estimator_reset(plcldpc_estimator *estimator)
{
    memset(estimator->moment, 0, sizeof estimator->moment);
    memset(estimator->bins, 0, sizeof estimator->bins);
}

void plcldpc_estimator_destroy(plcldpc_estimator *estimator)
{
    if (estimator)
        plc_pool_free(&estimator->pool);
}
