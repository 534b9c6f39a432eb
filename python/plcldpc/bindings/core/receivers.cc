// Single stages of a receiver, for the papers' figures that show one alone.
#include "common.h"

#include <plcldpc/demapper.h>
#include <plcldpc/filter.h>

#include <algorithm>

using bindings::array;

namespace
{
// Of real BPSK samples, in Gaussian noise of each power with the chance of its weight.
array<float> bpsk_llrs(const py::object &receiver, const array<double> &weights,
                       const array<double> &powers, const array<float> &samples)
{
    if (weights.size() != powers.size() || weights.size() < 1 ||
        weights.size() > PLCLDPC_MIXTURE_TERMS)
        throw py::value_error("a mixture has 1 to 64 terms, each with a weight and a power");
    plcldpc_mixture noise{};
    noise.terms = static_cast<unsigned>(weights.size());
    std::copy_n(weights.data(), noise.terms, noise.weight);
    std::copy_n(powers.data(), noise.terms, noise.power);
    const std::string name = bindings::text(receiver);
    const plcldpc_demapper_config config = {"bpsk", "exact", name.c_str(), 2, true};
    const auto demapper = PLC_OWN(demapper, &config);
    array<float> llrs(samples.size());
    demapper.run(plcldpc_demapper_set_noise, &noise);
    demapper.run(plcldpc_demapper_execute, samples.data(), nullptr, samples.size(),
                 llrs.mutable_data());
    return llrs;
}

// For a signal of power 1.
array<plcldpc_complex> filter_impulses(const py::object &spec, const array<plcldpc_complex> &in)
{
    const auto filter = PLC_OWN(filter, bindings::text(spec).c_str(), false);
    array<plcldpc_complex> out(in.size());
    filter.run(plcldpc_filter_execute, reinterpret_cast<const float *>(in.data()), in.size(),
               reinterpret_cast<float *>(out.mutable_data()));
    return out;
}
} // namespace

void bind_receivers(py::module_ &module)
{
    module.def("bpsk_llrs", bpsk_llrs);
    module.def("filter_impulses", filter_impulses);
}
