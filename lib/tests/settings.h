// Settings as one line of text, and the error rates of the link that they name.
#pragma once
#include "support.h"

#include <plcldpc/sim.h>

#include <sstream>

namespace qa
{
// "code=peg1008 noise=class-a:A=0.1" as the array that the C API takes.
class settings
{
public:
    explicit settings(const std::string &line)
    {
        std::istringstream in(line);
        for (std::string word; in >> word;)
            d_words.push_back(word.replace(word.find('='), 1, 1, '\0'));
        for (const std::string &word : d_words)
            d_items.push_back({word.c_str(), word.c_str() + word.find('\0') + 1});
    }
    settings(const settings &) = delete;
    settings &operator=(const settings &) = delete;
    const plcldpc_setting *data() const { return d_items.data(); }
    size_t size() const { return d_items.size(); }

private:
    std::vector<std::string> d_words;
    std::vector<plcldpc_setting> d_items;
};

struct error_rates {
    double bit, frame, packet, iterations;
};

// Of at least `frames` frames, with seed 1.
inline error_rates simulate(const std::string &line, double snr_db, size_t frames)
{
    const settings link(line);
    const auto sim = QA_MAKE(sim, link.data(), link.size(), 1U);
    const plcldpc_link_info &info = *plcldpc_sim_describe(sim.get());
    const size_t bursts = (frames + info.frames - 1) / info.frames;
    std::vector<plcldpc_frame_outcome> outcomes(bursts * info.frames);
    plcldpc_sim_execute(sim.get(), 1, snr_db, 0, bursts, outcomes.data());
    const double share = 1 / double(outcomes.size());
    error_rates rates{};
    for (const plcldpc_frame_outcome &outcome : outcomes) {
        rates.bit += share * outcome.bit_errors / double(info.info_bits);
        rates.frame += outcome.bit_errors ? share : 0;
        rates.packet += outcome.packet_lost ? share : 0;
        rates.iterations += share * outcome.iterations;
    }
    return rates;
}
} // namespace qa

// QA_ASSERT_BELOW(context, value, limit), with all three in the message.
#define QA_ASSERT_BELOW(context, value, limit)                                                     \
    CPPUNIT_NS::assertLess<double>(limit, value, CPPUNIT_SOURCELINE(), context)
