/* Capacity, density evolution and code design, after Ardakani, Kschischang and Yu, "Near-capacity
 * coding for discrete multitone systems with impulse noise".
 *
 * An SNR is Es/N0 against the background noise, in dB. Degrees are text such as "2:0.14,3:0.86":
 * fractions of edges, by the degree of their node. */
#pragma once
#include <plcldpc/status.h>
PLCLDPC_BEGIN

/* A link as one code bit sees it, with ideal interleaving and exact LLRs. On a single carrier the
 * LLRs are those of the impulses' mixture. OFDM spreads the impulses, so there each tone has
 * Gaussian noise of the total power. */
typedef struct plcldpc_bit_channel plcldpc_bit_channel;

typedef struct {
    const char *modulation;
    const char *const *noises;
    size_t noise_count;
    const char *ofdm, *channel; /* NULL for "none" and "flat" */
    double sample_rate, center; /* Hz; NaN keeps the OFDM plan's own */
} plcldpc_bit_channel_config;

PLCLDPC_API plcldpc_status plcldpc_bit_channel_create(const plcldpc_bit_channel_config *config,
                                                      plcldpc_bit_channel **out,
                                                      plcldpc_error *err);
PLCLDPC_API void plcldpc_bit_channel_destroy(plcldpc_bit_channel *channel);

#define PLCLDPC_DENSITY_POINTS 321
#define PLCLDPC_DENSITY_STEP 0.125

typedef struct {
    double cm, bicm; /* bits a code bit, with coded modulation and with bit interleaving */
    unsigned symbol_bits;
    /* The chance of each LLR, signed so that positive is right. The middle point is 0, and the ends
     * hold what lies beyond them. */
    double density[PLCLDPC_DENSITY_POINTS];
    double raw_density[PLCLDPC_DENSITY_POINTS]; /* of the LLRs as they are, for random bits */
} plcldpc_capacity;

PLCLDPC_API plcldpc_status plcldpc_find_capacity(plcldpc_bit_channel *channel, double snr_db,
                                                 plcldpc_capacity *out, plcldpc_error *err);
/* The SNR at which the BICM capacity is `rate`. */
PLCLDPC_API plcldpc_status plcldpc_find_snr_limit(plcldpc_bit_channel *channel, double rate,
                                                  double *snr_db, plcldpc_error *err);

typedef struct {
    double rate;
    double snr_db, ebn0_db; /* the lowest at which sum-product decoding succeeds, within 0.002 dB */
    double gap_db;          /* above the SNR limit of that rate */
} plcldpc_threshold;

PLCLDPC_API plcldpc_status plcldpc_find_threshold(plcldpc_bit_channel *channel, const char *lambda,
                                                  const char *rho, plcldpc_threshold *out,
                                                  plcldpc_error *err);
/* The error rate of the columns' messages before the first iteration and after each: neighbouring
 * values are the points of the EXIT chart. Stores up to *count, and sets it to how many. */
PLCLDPC_API plcldpc_status plcldpc_trace_errors(plcldpc_bit_channel *channel, const char *lambda,
                                                const char *rho, double snr_db, double *errors,
                                                size_t *count, plcldpc_error *err);

typedef struct {
    double snr_db;
    unsigned check_degree; /* 0 to search for the best */
    unsigned max_degree;   /* of a column */
    double degree2_cap;    /* most columns of degree 2 for each check; INFINITY for no cap */
    /* May be NULL. Called after each round with the best so far; false ends the design as failed.
     */
    bool (*progress)(void *context, double done, unsigned check_degree, double rate);
    void *context;
} plcldpc_design_request;

typedef struct {
    char lambda[2048];
    unsigned check_degree;
    plcldpc_threshold threshold; /* of exactly these degrees; not above the SNR that was asked */
} plcldpc_design;

/* The column degrees of the highest rate that decode at the request's SNR. */
PLCLDPC_API plcldpc_status plcldpc_design_code(plcldpc_bit_channel *channel,
                                               const plcldpc_design_request *request,
                                               plcldpc_design *out, plcldpc_error *err);

/* The highest chances that a byte, and that each of its bits, is erased, at which a Reed-Solomon
 * (n,k) code over bytes loses no more than the share `failure` of its words. */
PLCLDPC_API plcldpc_status plcldpc_reed_solomon_bound(unsigned n, unsigned k, double failure,
                                                      double *byte, double *bit,
                                                      plcldpc_error *err);

PLCLDPC_END
