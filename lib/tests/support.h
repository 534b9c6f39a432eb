// What the tests of the C API share.
#pragma once
#include <cppunit/extensions/HelperMacros.h>
#include <plcldpc/status.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace qa
{
struct registration {
    registration(const char *name, void (*body)());
};

// Fails the test with the library's message unless the status is PLCLDPC_OK.
void require(plcldpc_status status, const plcldpc_error &error);

template <class T>
using handle = std::unique_ptr<T, void (*)(T *)>;

// Calls create(arguments..., &object, &error) and owns the object.
template <class T, class Create, class... Arguments>
handle<T> make(Create create, void (*destroy)(T *), Arguments... arguments)
{
    T *object = nullptr;
    plcldpc_error error{};
    require(create(arguments..., &object, &error), error);
    return {object, destroy};
}

// The message with which create(arguments..., &object, &error) refuses; empty if it succeeds.
template <class T, class Create, class... Arguments>
std::string refusal(Create create, void (*destroy)(T *), Arguments... arguments)
{
    T *object = nullptr;
    plcldpc_error error{};
    const plcldpc_status status = create(arguments..., &object, &error);
    destroy(object);
    return status == PLCLDPC_OK ? "" : error.message;
}

// Runs `body` with PLCLDPC_SIMD set to each kernel set that this CPU has, generic first.
void for_each_kernel_set(const std::function<void(const std::string &)> &body);

// A file with the given content, removed with the object.
class temporary_file
{
public:
    explicit temporary_file(const std::string &content, const std::string &ending = "");
    temporary_file(const temporary_file &) = delete;
    temporary_file &operator=(const temporary_file &) = delete;
    ~temporary_file();
    const std::string &path() const { return d_path; }

private:
    std::string d_path;
};
} // namespace qa

// Defines a CppUnit test case. A test program given names runs only those.
#define QA_TEST(name)                                                                              \
    static void name();                                                                            \
    static const qa::registration name##_registration(#name, name);                                \
    static void name()

// QA_MAKE(code, "peg1008") owns the result of plcldpc_code_create("peg1008", ...).
#define QA_MAKE(type, ...) qa::make(plcldpc_##type##_create, plcldpc_##type##_destroy, __VA_ARGS__)
#define QA_REFUSAL(type, ...)                                                                      \
    qa::refusal(plcldpc_##type##_create, plcldpc_##type##_destroy, __VA_ARGS__)

#define QA_ASSERT_CONTAINS(text, part)                                                             \
    do {                                                                                           \
        const std::string whole_text = (text);                                                     \
        CPPUNIT_ASSERT_MESSAGE("in: " + whole_text, whole_text.find(part) != std::string::npos);   \
    } while (0)
#define QA_ASSERT_BETWEEN(low, value, high)                                                        \
    CPPUNIT_ASSERT_DOUBLES_EQUAL(((low) + (high)) / 2.0, value, ((high) - (low)) / 2.0)
