#include "support.h"

#include <cppunit/TestCase.h>
#include <cppunit/ui/text/TestRunner.h>
#include <plcldpc/cpu.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>
#include <unistd.h>

namespace
{
class function_case : public CppUnit::TestCase
{
public:
    function_case(const std::string &name, void (*body)()) : TestCase(name), d_body(body) {}
    void runTest() override { d_body(); }

private:
    void (*d_body)();
};

std::vector<std::pair<std::string, void (*)()>> &registered()
{
    static std::vector<std::pair<std::string, void (*)()>> cases;
    return cases;
}

// Restores the variable even when an assertion throws.
struct forced_kernel_set {
    const char *before = std::getenv("PLCLDPC_SIMD");
    std::string saved = before ? before : "";
    explicit forced_kernel_set(const char *name) { setenv("PLCLDPC_SIMD", name, 1); }
    ~forced_kernel_set() { setenv("PLCLDPC_SIMD", saved.c_str(), 1); }
};
} // namespace

namespace qa
{
registration::registration(const char *name, void (*body)())
{
    registered().emplace_back(name, body);
}

void require(plcldpc_status status, const plcldpc_error &error)
{
    CPPUNIT_ASSERT_MESSAGE(error.message, status == PLCLDPC_OK);
}

void for_each_kernel_set(const std::function<void(const std::string &)> &body)
{
    for (const char *name : {"generic", "avx2", "avx512", "neon"}) {
        if (!plcldpc_simd_available(name)) {
            static std::set<std::string> told;
            if (told.insert(name).second)
                std::cout << "[" << name << " kernels not run: not on this CPU]";
            continue;
        }
        const forced_kernel_set forced(name);
        body(name);
    }
}

temporary_file::temporary_file(const std::string &content, const std::string &ending)
    : d_path((std::filesystem::temp_directory_path() / "plcldpc-XXXXXX").string() + ending)
{
    const int descriptor = mkstemps(d_path.data(), static_cast<int>(ending.size()));
    CPPUNIT_ASSERT(descriptor >= 0);
    close(descriptor);
    std::ofstream(d_path, std::ios::binary) << content;
}

temporary_file::~temporary_file()
{
    unlink(d_path.c_str());
}
} // namespace qa

int main(int argc, char **argv)
{
    const std::vector<std::string> wanted(argv + 1, argv + argc);
    CppUnit::TextUi::TestRunner runner;
    size_t added = 0;
    for (const auto &[name, body] : registered()) {
        if (wanted.empty() || std::count(wanted.begin(), wanted.end(), name)) {
            runner.addTest(new function_case(name, body));
            added++;
        }
    }
    return added > 0 && runner.run() ? EXIT_SUCCESS : EXIT_FAILURE;
}
