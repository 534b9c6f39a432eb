// A code that any number of blocks share.
#pragma once
#include <gnuradio/plcldpc/api.h>
#include <plcldpc/code.h>

namespace gr::plcldpc
{
class GR_PLCLDPC_API ldpc_code
{
public:
    // `spec` is a code's name or a matrix file's path.
    ldpc_code(const std::string &spec);
    ldpc_code(const char *spec) : ldpc_code(std::string(spec)) {}

    const std::string &spec() const { return d_spec; }
    const plcldpc_code_info &info() const { return *plcldpc_code_describe(get()); }
    const plcldpc_code *get() const { return d_code.get(); }

private:
    std::string d_spec;
    std::shared_ptr<const plcldpc_code> d_code;
};
} // namespace gr::plcldpc
