#include "core.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/plcldpc/code.h>
#include <plcldpc/fft.h>

#include <charconv>

namespace gr::plcldpc
{
// GNU Radio's blocks plan FFTW transforms too, and the planner is not thread-safe.
[[gnu::constructor]] static void share_fft_planner()
{
    plcldpc_fft_share_planner_lock([] { gr::fft::planner::mutex().lock(); },
                                   [] { gr::fft::planner::mutex().unlock(); });
}

void require(plcldpc_status status, const plcldpc_error &error)
{
    if (status == PLCLDPC_BAD_INPUT)
        throw std::invalid_argument(error.message);
    if (status != PLCLDPC_OK)
        throw std::runtime_error(error.message);
}

double within(const char *name, double value, double low, double high)
{
    if (value >= low && value <= high)
        return value;
    throw std::invalid_argument(std::string(name) + " must be from " + number_text(low) + " to " +
                                number_text(high) + ", not " + number_text(value));
}

std::string number_text(double value)
{
    char text[32];
    return {text, std::to_chars(text, text + sizeof text, value).ptr};
}

std::vector<plcldpc_setting> core_settings(const settings &list)
{
    std::vector<plcldpc_setting> pointers;
    for (const auto &[name, value] : list)
        pointers.push_back({name.c_str(), value.c_str()});
    return pointers;
}

std::vector<const char *> core_strings(const std::vector<std::string> &list)
{
    std::vector<const char *> pointers;
    pointers.reserve(list.size());
    for (const std::string &text : list)
        pointers.push_back(text.c_str());
    return pointers;
}

void flip_llr_sign(const float *in, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = -in[i];
}

ldpc_code::ldpc_code(const std::string &spec)
    : d_spec(spec), d_code(CORE_CREATE(code, spec.c_str()))
{
}
} // namespace gr::plcldpc
