#include "support.h"

#include <plcldpc/design.h>

#include <cmath>
#include <random>

namespace
{
const char *const erasures = "erasure:p=0.06";
// Table 1 of Ardakani, Kschischang and Yu.
const char *const code_1 =
    "2:0.1448,3:0.1767,7:0.1434,8:0.0819,21:0.1015,22:0.0256,24:0.0606,25:0.0273,80:0.2382";
const char *const code_2 =
    "2:0.1561,3:0.1790,7:0.0786,8:0.1404,22:0.0004,23:0.0309,24:0.1656,100:0.2490";

struct line {
    qa::handle<plcldpc_bit_channel> channel{nullptr, plcldpc_bit_channel_destroy};
    plcldpc_error error{};

    explicit line(const char *modulation, const char *noise = nullptr)
    {
        const plcldpc_bit_channel_config config = {
            modulation, &noise, noise ? 1U : 0U, nullptr, nullptr, NAN, NAN};
        channel = QA_MAKE(bit_channel, &config);
    }

    plcldpc_capacity capacity(double snr_db)
    {
        plcldpc_capacity out{};
        qa::require(plcldpc_find_capacity(channel.get(), snr_db, &out, &error), error);
        return out;
    }

    double limit(double rate)
    {
        double snr_db = 0;
        qa::require(plcldpc_find_snr_limit(channel.get(), rate, &snr_db, &error), error);
        return snr_db;
    }

    // A refusal leaves zeros, and its message in `error`.
    plcldpc_threshold threshold(const char *lambda, const char *rho)
    {
        plcldpc_threshold out{};
        plcldpc_find_threshold(channel.get(), lambda, rho, &out, &error);
        return out;
    }

    plcldpc_design design(double snr_db, unsigned check_degree, unsigned max_degree,
                          double degree2_cap = INFINITY)
    {
        const plcldpc_design_request request = {snr_db,      check_degree, max_degree,
                                                degree2_cap, nullptr,      nullptr};
        plcldpc_design out{};
        plcldpc_design_code(channel.get(), &request, &out, &error);
        return out;
    }
};

double lambda_2(const plcldpc_design &design)
{
    return std::string(design.lambda).rfind("2:", 0) == 0 ? std::stod(design.lambda + 2) : 0;
}
} // namespace

QA_TEST(capacities_match_published_figures)
{
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.187, line("bpsk").limit(0.5) + 10 * std::log10(2), 0.001);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.187, line("qpsk").limit(0.5), 0.001);

    line dmt("qam16", erasures);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.7434, dmt.capacity(10).bicm, 0.0002);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.7435, dmt.capacity(10).cm, 0.0002);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.5706, dmt.capacity(7).bicm, 0.0002);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.5737, dmt.capacity(7).cm, 0.0002);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.94, dmt.capacity(40).bicm, 1e-6);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(6.92, dmt.limit(0.566), 0.01);
}

QA_TEST(large_constellations_lie_just_under_shannon)
{
    // Equally likely square QAM loses at most 1.53 dB.
    for (const char *name : {"qam64", "qam256", "qam1024"}) {
        const plcldpc_capacity found = line(name).capacity(10);
        QA_ASSERT_BETWEEN(std::log2(1 + 10 / 1.42), found.cm * found.symbol_bits, std::log2(11));
        CPPUNIT_ASSERT(found.bicm < found.cm);
    }
}

QA_TEST(capacity_in_impulses_matches_sampling)
{
    // QPSK at 3 dB, where one state sets the noise of both axes. The tolerance is 4 deviations.
    const double chance = 0.2, variance[] = {0.25, 0.25 * 11}, level = std::sqrt(0.5);
    const double snr_db = 10 * std::log10(2);
    const int samples = 100000;
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    double bicm = 0, cm = 0;
    for (int i = 0; i < samples; i++) {
        const double deviation = std::sqrt(variance[i < chance * samples]);
        const double x = level + deviation * normal(random), y = level + deviation * normal(random);
        const auto density = [&](double a, double b) {
            const double half_square = ((x - a) * (x - a) + (y - b) * (y - b)) / 2;
            return (1 - chance) / variance[0] * std::exp(-half_square / variance[0]) +
                   chance / variance[1] * std::exp(-half_square / variance[1]);
        };
        const double sent = density(level, level), right = sent + density(level, -level);
        const double all = right + density(-level, level) + density(-level, -level);
        bicm += (1 + std::log2(right / all)) / samples;
        cm += (1 + std::log2(sent / all) / 2) / samples;
    }
    const plcldpc_capacity found = line("qpsk", "bernoulli:p=0.2,gamma=0.1").capacity(snr_db);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(bicm, found.bicm, 0.009);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(cm, found.cm, 0.007);
}

QA_TEST(the_density_carries_the_capacity)
{
    const plcldpc_capacity found = line("qam16", erasures).capacity(10);
    double total = 0, information = 0;
    for (int i = 0, zero = PLCLDPC_DENSITY_POINTS / 2; i < PLCLDPC_DENSITY_POINTS; i++) {
        const double llr = (i - zero) * PLCLDPC_DENSITY_STEP;
        total += found.density[i];
        information += found.density[i] * (1 - std::log2(1 + std::exp(-llr)));
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, total, 1e-9);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(found.bicm, information, 1e-4);
}

QA_TEST(thresholds_match_published_figures)
{
    // Richardson and Urbanke give the noise deviations 0.8809 and 0.8376.
    qa::for_each_kernel_set([](const std::string &) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1.101, line("bpsk").threshold("3:1", "6:1").ebn0_db, 0.005);
    });
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1.539, line("bpsk").threshold("4:1", "8:1").ebn0_db, 0.005);

    line dmt("qam16", erasures);
    const plcldpc_threshold first = dmt.threshold(code_1, "22:1");
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.7397, first.rate, 0.0001);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(9.97, first.snr_db, 0.03);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(6.97, dmt.threshold(code_2, "13:1").snr_db, 0.03);
}

QA_TEST(erasures_alone_meet_their_own_threshold)
{
    // That of (3,6) on the erasure channel is 0.4294.
    CPPUNIT_ASSERT(line("bpsk", "erasure:p=0.428").threshold("3:1", "6:1").rate == 0.5);
    line beyond("bpsk", "erasure:p=0.431");
    beyond.threshold("3:1", "6:1");
    QA_ASSERT_CONTAINS(beyond.error.message, "erasures alone");
}

QA_TEST(degree_two_has_the_threshold_of_the_stability_condition)
{
    // With BPSK it is (check degree - 1) exp(-SNR) < 1.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(10 * std::log10(std::log(3)),
                                 line("bpsk").threshold("2:1", "4:1").snr_db, 0.01);
}

QA_TEST(a_design_is_stable_and_obeys_its_cap)
{
    // Richardson, Shokrollahi and Urbanke reach rate 1/2 at a deviation of 0.9114 with degree 4,
    // and with two check degrees.
    line gaussian("bpsk");
    const double snr = 1 / (2 * 0.9114 * 0.9114), snr_db = 10 * std::log10(snr);
    const plcldpc_design free = gaussian.design(snr_db, 0, 4);
    QA_ASSERT_BETWEEN(0.495, free.threshold.rate, 0.502);
    CPPUNIT_ASSERT(free.threshold.snr_db <= snr_db);
    CPPUNIT_ASSERT(lambda_2(free) * (free.check_degree - 1) * std::exp(-snr) < 1);

    const plcldpc_design capped = gaussian.design(snr_db, 6, 4, 0.5);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.5, lambda_2(capped) / 2 * 6, 1e-4);
    QA_ASSERT_BETWEEN(0.4, capped.threshold.rate, free.threshold.rate);
}

QA_TEST(a_clean_line_gets_the_lowest_degrees)
{
    for (const double snr_db : {12, 40})
        CPPUNIT_ASSERT_DOUBLES_EQUAL(0.98, line("bpsk").design(snr_db, 100, 20).threshold.rate,
                                     1e-4);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(2 / 3.0, line("bpsk").design(20, 6, 4).threshold.rate, 1e-4);
}

QA_TEST(impossible_requests_are_refused_with_the_reason)
{
    line dmt("qam16", erasures);
    const char *const cases[][3] = {{"2:0.5,3:0.4", "6:1", "lambda: the fractions sum to 0.9"},
                                    {"3:1", "6:1.5", "rho: the fraction"},
                                    {"1:0.3,2:0.7", "6:1", "degree 1"},
                                    {"6:1", "3:1", "rate of -1"},
                                    {"3:1", "100:1", "capacity is 0.94"}};
    for (const auto &[lambda, rho, reason] : cases) {
        CPPUNIT_ASSERT(dmt.threshold(lambda, rho).rate == 0);
        QA_ASSERT_CONTAINS(dmt.error.message, reason);
    }
    dmt.design(0, 40, 5);
    QA_ASSERT_CONTAINS(dmt.error.message, "lower the check degree");
    dmt.design(-30, 0, 5);
    QA_ASSERT_CONTAINS(dmt.error.message, "no code with these degrees");
}

QA_TEST(the_reed_solomon_bound_is_the_papers)
{
    double byte = 0, bit = 0;
    CPPUNIT_ASSERT(plcldpc_reed_solomon_bound(255, 239, 1e-6, &byte, &bit, nullptr) == PLCLDPC_OK);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.0159, byte, 0.0001);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.002, bit, 0.00002);
}
