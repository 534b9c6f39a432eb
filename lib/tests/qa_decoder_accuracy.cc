// The decoders against brute force, against the formulas as published, and against each other.
#include "decoding.h"

extern "C" {
#include "code/code.h"
}

#include <algorithm>
#include <numeric>

using namespace qa;

namespace
{
// Three checks in a chain: no cycle.
const char *const binary_tree = "8 3\n2 4\n1 1 2 1 1 2 1 1\n3 4 3\n"
                                "1\n1\n1 2\n2\n2\n2 3\n3\n3\n1 2 3\n3 4 5 6\n6 7 8\n";
const char *const gf8_tree = "7 3 8\n1 1 2 1 2 1 1\n3 3 3\n"
                             "1 1 2 5 3 7\n3 2 4 3 5 6\n5 4 6 1 7 7\n";

// `likelihoods` has q natural logarithms for each symbol.
std::vector<double> brute_force_posteriors(const transmission &link, const floats &likelihoods)
{
    const size_t k = link.info.info_bits, n = link.info.code_bits, words = size_t{1} << k;
    bytes messages(words * k), coded(words * n);
    for (size_t i = 0; i < messages.size(); i++)
        messages[i] = i / k >> i % k & 1;
    plcldpc_encoder_execute(QA_MAKE(encoder, link.code.get()).get(), messages.data(), words,
                            coded.data());
    std::vector<double> zero(n), one(n);
    for (const uint8_t *word = coded.data(); word < coded.data() + coded.size(); word += n) {
        double total = 0;
        for (size_t symbol = 0, bit = 0; bit < n; symbol++) {
            size_t element = 0;
            for (unsigned i = 0; i < link.info.symbol_bits; i++)
                element = 2 * element + word[bit++];
            total += likelihoods[symbol * link.info.q + element];
        }
        for (size_t bit = 0; bit < n; bit++)
            (word[bit] ? one : zero)[bit] += std::exp(total);
    }
    for (size_t bit = 0; bit < n; bit++)
        zero[bit] = std::log(zero[bit] / one[bit]);
    return zero;
}

floats likelihoods_of_bits(const transmission &link)
{
    const size_t q = link.info.q, bits = link.info.symbol_bits;
    floats out(link.llr.size() / bits * q);
    for (size_t i = 0; i < out.size(); i++)
        for (size_t bit = 0; bit < bits; bit++)
            out[i] -= i % q >> (bits - 1 - bit) & 1 ? link.llr[i / q * bits + bit] : 0;
    return out;
}

void expect_brute_force(const std::string &code, const std::vector<std::string> &decoders)
{
    const transmission link(code, 1, 0);
    const auto from_bits = brute_force_posteriors(link, likelihoods_of_bits(link));
    // Likelihoods that no bit LLRs could express.
    const floats symbols = bpsk_llrs(bytes(link.info.n * link.info.q), 0.5, -4, 7);
    const auto from_symbols = brute_force_posteriors(link, symbols);
    for_each_kernel_set([&](const std::string &) {
        for (const std::string &rule : decoders) {
            const std::string spec = rule + "iterations=6,early-stop=no";
            decoded out = link.decode(spec);
            for (size_t i = 0; i < from_bits.size(); i++)
                CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(spec, from_bits[i], out.posteriors[i], 1e-3);
            plcldpc_decoder_execute_symbols(QA_MAKE(decoder, link.code.get(), spec.c_str()).get(),
                                            symbols.data(), 1, out.bits.data(), out.results.data(),
                                            out.posteriors.data());
            for (size_t i = 0; i < from_symbols.size(); i++)
                CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(spec, from_symbols[i], out.posteriors[i],
                                                     1e-3);
        }
    });
}

// IWBF and IRRWBF with every metric computed afresh for each flip. Returns the word.
bytes flip_as_published(const plc_matrix &h, const float *y, bool ratios, double alpha)
{
    bytes word(h.columns);
    for (size_t n = 0; n < h.columns; n++)
        word[n] = y[n] < 0;
    for (int iteration = 0; iteration < 8; iteration++) {
        std::vector<double> metric(h.columns);
        bool all_met = true;
        for (size_t m = 0; m < h.rows; m++) {
            double least = INFINITY, sum = 0;
            int syndrome = 0;
            for (size_t e = h.row_start[m]; e < h.row_start[m + 1]; e++) {
                least = std::min<double>(least, std::abs(y[h.column[e]]));
                sum += std::abs(y[h.column[e]]);
                syndrome ^= word[h.column[e]];
            }
            for (size_t e = h.row_start[m]; e < h.row_start[m + 1]; e++)
                metric[h.column[e]] +=
                    (2 * syndrome - 1) * (ratios ? sum / std::abs(y[h.column[e]]) : least);
            all_met &= !syndrome;
        }
        if (all_met)
            break;
        for (size_t n = 0; n < h.columns; n++)
            metric[n] -= alpha * std::abs(y[n]);
        word[std::max_element(metric.begin(), metric.end()) - metric.begin()] ^= 1;
    }
    return word;
}

// Within three standard deviations of both counts; the expected rate rests on about 40 errors.
void expect_frame_error_rate(const transmission &link, const std::string &decoder, double expected)
{
    const double mean = expected * double(link.frames);
    CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(decoder, mean, double(link.decode(decoder).frame_errors),
                                         3 * std::sqrt(mean + mean * mean / 40));
}
} // namespace

QA_TEST(sum_product_is_exact_on_a_tree)
{
    const temporary_file binary(binary_tree), field(gf8_tree);
    expect_brute_force(binary.path(), {"spa:", "spa:schedule=flooding,"});
    expect_brute_force(field.path() + ":elements=vector",
                       {"fft-bp:", "fft-bp:precision=double,", "sl-fft:"});
}

QA_TEST(min_sum_rules_follow_their_formulas)
{
    const temporary_file one_check("3 1\n1 3\n1 1 1\n3\n1\n1\n1\n1 2 3\n");
    transmission link(one_check.path(), 1, 0);
    link.llr = {2, -4, 6};
    for (const std::string precision : {"int8", "float"}) {
        const std::string keys = "iterations=1,precision=" + precision;
        const auto after = [&](const std::string &rule) {
            return link.decode(rule + keys).posteriors;
        };
        for (const auto &[rule, expected] : {std::pair{"minsum:", floats{-2, -2, 4}},
                                             {"oms:offset=1,", floats{-1, -3, 5}},
                                             {"nms:scale=0.5,", floats{0, -3, 5}}})
            for (size_t i = 0; i < 3; i++)
                CPPUNIT_ASSERT_DOUBLES_EQUAL(expected[i], after(rule)[i], 1e-5);
    }
}

QA_TEST(updated_flipping_metrics_equal_recomputed_ones)
{
    const transmission link("pg273", 6, 3);
    for (const std::string rule : {"wbf:", "iwbf:alpha=0.5,", "irrwbf:"}) {
        const decoded out = link.decode(rule + "iterations=8");
        for (size_t at = 0; at < link.llr.size(); at += 273) {
            const bytes word = flip_as_published(link.code->matrix, &link.llr[at],
                                                 rule == "irrwbf:", rule.size() > 9 ? 0.5 : 0);
            for (size_t n = 0; n < 273; n++)
                CPPUNIT_ASSERT_EQUAL_MESSAGE(rule, bool(word[n]), out.posteriors[at + n] < 0);
        }
    }
}

// Each bit of PG(2,16) is in 17 checks that share no other bit, so any 8 errors are outvoted.
QA_TEST(bit_flipping_mends_what_the_geometry_guarantees)
{
    transmission link("pg273", 20, 60);
    for (size_t frame = 0; frame < link.frames; frame++)
        for (size_t error = 0; error < 8; error++)
            link.llr[frame * 273 + (frame + error * error * 5) % 273] *= -1;
    CPPUNIT_ASSERT_EQUAL(size_t{0}, link.decode("bf").frame_errors);
    CPPUNIT_ASSERT_EQUAL(size_t{0}, link.decode("bf:flips=1,iterations=8").frame_errors);
    CPPUNIT_ASSERT_EQUAL(link.frames, link.decode("bf:flips=1,iterations=7").failures);
    CPPUNIT_ASSERT_EQUAL(size_t{0}, link.decode("bf:flips=4,iterations=2").frame_errors);
}

// The expected rates come from a separate double-precision model.
QA_TEST(frame_error_rates_match_an_independent_model)
{
    const transmission geometry("pg273", 1500, 3.5);
    expect_frame_error_rate(geometry, "wbf:iterations=25", 0.081);
    expect_frame_error_rate(geometry, "iwbf:iterations=25", 0.024);
    expect_frame_error_rate(geometry, "irrwbf:iterations=25", 0.031);
    expect_frame_error_rate(transmission("peg1008", 1500, 1.63), "spa", 0.01);
    expect_frame_error_rate(transmission("beidou88", 1500, 1.64), "fft-bp", 0.01);
}

// The same bits and noise on both sides, so that a few hundred frames tell.
QA_TEST(approximate_rules_lose_little)
{
    const auto errors = [](const char *code, size_t frames, double ebn0, const char *decoder) {
        return transmission(code, frames, ebn0).decode(decoder).frame_errors;
    };
    CPPUNIT_ASSERT(errors("peg1008", 400, 1.3, "auto") < errors("peg1008", 400, 1.2, "spa"));
    CPPUNIT_ASSERT(errors("beidou88", 60, 1.1, "ems:iterations=12") <=
                   errors("beidou88", 60, 0.9, "fft-bp:iterations=12"));
}

// A calibrated LLR L is wrong with probability 1 / (1 + e^|L|).
QA_TEST(posteriors_are_calibrated)
{
    const transmission link("peg1008", 100, 0);
    for (const char *decoder : {"auto:iterations=3", "spa:iterations=3"}) {
        const floats posteriors = link.decode(decoder).posteriors;
        double predicted = 0, wrong = 0;
        for (size_t i = 0; i < posteriors.size(); i++) {
            if (std::abs(posteriors[i]) < 2)
                continue;
            predicted += 1 / (1 + std::exp(std::abs(posteriors[i])));
            wrong += (posteriors[i] < 0) != link.coded[i];
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(decoder, 1, wrong / predicted, 0.12);
    }
}
