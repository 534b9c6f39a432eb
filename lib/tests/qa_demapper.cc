#include "support.h"

#include <plcldpc/constellation.h>
#include <plcldpc/demapper.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace
{
using symbols = std::vector<plcldpc_complex>;
constexpr const char *modulations[] = {"bpsk", "qpsk", "qam16", "qam64", "qam256", "qam1024"};

// By label.
symbols points_of(const char *modulation)
{
    const auto constellation = QA_MAKE(constellation, modulation);
    const unsigned width = plcldpc_constellation_bits(constellation.get());
    symbols points(size_t(1) << width);
    std::vector<uint8_t> bits;
    for (unsigned label = 0; label < points.size(); label++)
        for (unsigned bit = width; bit-- > 0;)
            bits.push_back(label >> bit & 1);
    plcldpc_constellation_map(constellation.get(), bits.data(), points.size(), points.data());
    return points;
}

symbols scattered(size_t count)
{
    std::mt19937 random(1);
    symbols received(count);
    for (plcldpc_complex &symbol : received)
        symbol = {float(random() % 2401) / 1000 - 1.2F, float(random() % 2401) / 1000 - 1.2F};
    return received;
}

double density(const plcldpc_mixture &noise, plcldpc_complex error)
{
    double sum = 0;
    for (unsigned k = 0; k < noise.terms; k++)
        sum += noise.weight[k] / noise.power[k] * std::exp(-std::norm(error) / noise.power[k]);
    return sum;
}

std::vector<float> demap(const plcldpc_demapper_config &config, const plcldpc_mixture &noise,
                         const symbols &received)
{
    const auto demapper = QA_MAKE(demapper, &config);
    const plcldpc_demapper_step step = plcldpc_demapper_describe(demapper.get());
    std::vector<float> out(received.size() / step.symbols * step.floats);
    plcldpc_demapper_set_noise(demapper.get(), &noise);
    plcldpc_demapper_execute(demapper.get(), reinterpret_cast<const float *>(received.data()),
                             nullptr, received.size(), out.data());
    return out;
}

std::vector<double> brute_force_llrs(const symbols &points, const plcldpc_mixture &noise,
                                     bool exact, const symbols &received)
{
    std::vector<double> llrs;
    for (const plcldpc_complex symbol : received)
        for (size_t mask = points.size() / 2; mask > 0; mask /= 2) {
            double chance[2] = {0, 0};
            for (size_t label = 0; label < points.size(); label++) {
                double &sum = chance[(label & mask) != 0];
                const double here = density(noise, symbol - points[label]);
                sum = exact ? sum + here : std::max(sum, here);
            }
            llrs.push_back(std::log(chance[0] / chance[1]));
        }
    return llrs;
}

const plcldpc_mixture gaussian = {1, {1}, {0.1}, 0};
const plcldpc_mixture impulsive = {3, {0.9, 0.09, 0.01}, {0.1, 3, 40}, 0};
} // namespace

QA_TEST(constellations_are_gray_and_of_unit_energy)
{
    CPPUNIT_ASSERT(points_of("bpsk") == (symbols{1, -1}));
    for (const char *modulation : modulations) {
        const symbols points = points_of(modulation);
        const double size = double(points.size()), step = size == 2 ? 4 : 6 / (size - 1);
        double energy = 0;
        for (unsigned a = 0; a < points.size(); a++) {
            energy += std::norm(points[a]) / size;
            for (unsigned b = 0; b < a; b++)
                if (std::norm(points[a] - points[b]) < 1.01 * step)
                    CPPUNIT_ASSERT_EQUAL(1, __builtin_popcount(a ^ b));
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, energy, 1e-5);
    }
}

QA_TEST(bit_llrs_equal_sums_over_the_points)
{
    const symbols received = scattered(11);
    qa::for_each_kernel_set([&](const std::string &set) {
        for (const char *modulation : modulations)
            for (const auto &[llr, noise] :
                 {std::pair{"exact", gaussian}, {"max-log", gaussian}, {"exact", impulsive}}) {
                const auto expected =
                    brute_force_llrs(points_of(modulation), noise, llr[0] == 'e', received);
                const auto found = demap({modulation, llr, "mixture", 2, false}, noise, received);
                for (size_t i = 0; i < expected.size(); i++)
                    CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(set + " " + modulation, expected[i],
                                                         found[i], 0.01);
            }
    });
}

// From the signal's own points to far out, and for impulses from weak to very rare and strong.
QA_TEST(mixture_llrs_hold_at_every_distance)
{
    symbols received;
    for (int step = 0; step < 1248; step++) // offsets of 1e-4 to 1e3
        received.emplace_back(1 + 1e-4 * std::pow(1.013, step), 0);
    for (const plcldpc_mixture &noise :
         {impulsive, plcldpc_mixture{2, {0.5, 0.5}, {1, 1.5}, 0},
          plcldpc_mixture{3, {0.999998, 1e-6, 1e-6}, {1e-5, 1e2, 1e4}, 0}}) {
        const auto expected = brute_force_llrs(points_of("bpsk"), noise, true, received);
        qa::for_each_kernel_set([&](const std::string &set) {
            const auto found = demap({"bpsk", "exact", "mixture", 2, false}, noise, received);
            for (size_t i = 0; i < found.size(); i++)
                if (std::norm(received[i] + 1.0F) < 500 * noise.power[noise.terms - 1])
                    CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(set, expected[i], found[i], 1e-3);
        });
    }
}

QA_TEST(symbol_likelihoods_are_those_of_one_qam16_or_two_qpsk_symbols)
{
    const symbols received = scattered(2), qam = points_of("qam16"), qpsk = points_of("qpsk");
    const auto whole = demap({"qam16", "symbol", "mixture", 16, false}, impulsive, received);
    const auto paired = demap({"qpsk", "symbol", "mixture", 16, false}, impulsive, received);
    const auto gain = [&](size_t at, const symbols &points, size_t label) {
        return std::log(density(impulsive, received[at] - points[label]) /
                        density(impulsive, received[at] - points[0]));
    };
    for (size_t value = 0; value < 16; value++) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(gain(1, qam, value), whole[16 + value] - whole[16], 0.01);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(gain(0, qpsk, value / 4) + gain(1, qpsk, value % 4),
                                     paired[value] - paired[0], 0.01);
    }
}

QA_TEST(binary_symbol_likelihoods_are_the_bit_llrs)
{
    const symbols received = scattered(3);
    const auto pairs = demap({"qam64", "symbol", "mixture", 2, false}, impulsive, received);
    const auto llrs = brute_force_llrs(points_of("qam64"), impulsive, true, received);
    for (size_t bit = 0; bit < llrs.size(); bit++)
        CPPUNIT_ASSERT_DOUBLES_EQUAL(llrs[bit], pairs[2 * bit] - pairs[2 * bit + 1], 0.01);
}

QA_TEST(the_papers_truncation_drops_rare_impulses_and_the_default_keeps_them)
{
    const plcldpc_mixture rare = {3, {0.995, 0.00499, 0.00001}, {0.1, 100, 200}, 0};
    const auto llr = [&](const char *receiver) {
        return demap({"bpsk", "exact", receiver, 2, false}, rare, {6})[0];
    };
    CPPUNIT_ASSERT_DOUBLES_EQUAL(4 * 6 / 0.1, llr("mixture:terms=paper"), 0.1);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(4 * 6 / 100.0, llr("mixture"), 0.01);
}

QA_TEST(a_symbol_that_is_not_finite_is_an_erasure)
{
    for (const char *receiver : {"background", "mixture", "piecewise"})
        for (const float llr :
             demap({"qpsk", "exact", receiver, 2, false}, impulsive, {NAN, {1, INFINITY}}))
            CPPUNIT_ASSERT_DOUBLES_EQUAL(0, llr, 1e-5);
}
