#include "support.h"

extern "C" {
#include "spec/spec.h"
}

#include <plcldpc/catalog.h>

namespace
{
const plcldpc_key keys[] = {PLC_REAL("A", "0.1", 0, 10, "index"),
                            PLC_INTEGER("early-stop", "auto", 1, 9, "count"),
                            PLC_CHOICE("rate", "1/2", "1/2|2/3a", "rate"),
                            PLC_LIST("gains", "1", -1, 1, "gains"),
                            {}};
const plcldpc_key file_keys[] = {PLC_FLAG("loop", "no", "repeat"), {}};
const plcldpc_entry entries[] = {
    {"class-a", "", keys, nullptr, nullptr}, {"file", "", file_keys, nullptr, nullptr}, {}};
const plcldpc_kind kind = {"noise", entries};

// The one spelling, or the refusal.
std::string normalized(const std::string &spec, const plcldpc_kind *of = &kind)
{
    char out[1024];
    plcldpc_error error{};
    const auto status = plcldpc_spec_normalize(of, spec.c_str(), out, sizeof out, &error);
    return status == PLCLDPC_OK ? out : std::string("refused: ") + error.message;
}
} // namespace

QA_TEST(spellings_of_one_spec_agree)
{
    const std::string plain = "class-a:A=0.25,early-stop=3,rate=1/2,gains=0.5/-1";
    for (const char *spec : {"CLASS_A: a = 1/4 , Early_Stop=3e0, gains=.5/-1",
                             "class-a:gains=0.5,-1,rate=0.5,A=2.5e-1,early-stop=3,"})
        CPPUNIT_ASSERT_EQUAL(plain, normalized(spec));
    CPPUNIT_ASSERT_EQUAL(plain, normalized(plain));
}

QA_TEST(refusals_name_the_cause)
{
    QA_ASSERT_CONTAINS(normalized("class-b"), "unknown noise 'class-b'; choose from class-a");
    QA_ASSERT_CONTAINS(normalized("class-a:B=1"), "unknown key 'B'; its keys: A, early-stop");
    QA_ASSERT_CONTAINS(normalized("class-a:A=11"), "A must be from 0 to 10, not 11");
    QA_ASSERT_CONTAINS(normalized("class-a:A=nan"), "A must be a number");
    QA_ASSERT_CONTAINS(normalized("class-a:A=0,1"), "A must be a number, not '0,1'");
    QA_ASSERT_CONTAINS(normalized("class-a:A=1,a=2"), "A is given twice");
    QA_ASSERT_CONTAINS(normalized("class-a:early-stop=1.5"), "whole number");
    QA_ASSERT_CONTAINS(normalized("class-a:A="), "A has no value");
    QA_ASSERT_CONTAINS(normalized("no/such.cf32"), "file 'no/such.cf32' does not exist");
    QA_ASSERT_CONTAINS(normalized(std::string(9000, 'x')), "characters long");
}

QA_TEST(a_path_may_hold_colons_and_commas)
{
    const qa::temporary_file file("", " a:b=c,d.txt");
    CPPUNIT_ASSERT_EQUAL(file.path() + ":loop=no", normalized(file.path()));
    CPPUNIT_ASSERT_EQUAL(file.path() + ":loop=yes", normalized(file.path() + ":LOOP=true"));
}

QA_TEST(every_default_in_the_catalog_is_in_its_own_range)
{
    size_t checked = 0;
    for (size_t k = 0; plcldpc_catalog(k); k++) {
        for (auto entry = plcldpc_catalog(k)->entries; entry->name; entry++) {
            const std::string spelled = normalized(entry->name, plcldpc_catalog(k));
            if (entry->name == std::string("file") || spelled.find(": needs ") != std::string::npos)
                continue;
            CPPUNIT_ASSERT_EQUAL(spelled, normalized(spelled, plcldpc_catalog(k)));
            checked++;
        }
    }
    CPPUNIT_ASSERT(checked > 5);
}
