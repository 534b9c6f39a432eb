// Settings as one line of text, and the error rates of the link that they name.
#pragma once
#include "support.h"

#include <plcldpc/sim.h>

#include <map>
#include <sstream>

namespace qa
{
// "code=peg1008 noise=class-a:A=0.1" as the array that the C API takes. Noises add up, and any
// other setting replaces an earlier one.
class settings
{
public:
    explicit settings(const std::string &line)
    {
        std::istringstream in(line);
        for (std::string word; in >> word;) {
            const std::string name = word.substr(0, word.find('='));
            if (name != "noise")
                d_values.erase(name);
            d_values.emplace(name, word.substr(name.size() + 1));
        }
        for (const auto &[name, value] : d_values)
            d_items.push_back({name.c_str(), value.c_str()});
    }
    settings(const settings &) = delete;
    settings &operator=(const settings &) = delete;
    const plcldpc_setting *data() const { return d_items.data(); }
    size_t size() const { return d_items.size(); }

private:
    std::multimap<std::string, std::string> d_values;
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
