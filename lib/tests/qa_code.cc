#include "matrices.h"

#include <map>
#include <numeric>
#include <set>

namespace
{
using tally = std::map<size_t, size_t>; // nodes by degree

plcldpc_code_info info_of(const std::string &spec)
{
    return *plcldpc_code_describe(QA_MAKE(code, spec.c_str()).get());
}

plcldpc_code_cycles cycles_of(const std::string &spec)
{
    plcldpc_code_cycles cycles{};
    plcldpc_error error{};
    qa::require(plcldpc_code_count_cycles(QA_MAKE(code, spec.c_str()).get(), &cycles, &error),
                error);
    return cycles;
}

std::pair<tally, tally> degrees_of(const std::string &spec)
{
    const auto code = QA_MAKE(code, spec.c_str());
    const plcldpc_code_info *info = plcldpc_code_describe(code.get());
    const plcldpc_code_matrix matrix = plcldpc_code_get_matrix(code.get());
    std::vector<size_t> column_degree(info->n);
    for (size_t edge = 0; edge < info->edges; edge++)
        column_degree[matrix.column[edge]]++;
    tally columns, rows;
    for (const size_t degree : column_degree)
        columns[degree]++;
    for (size_t row = 0; row < info->m; row++)
        rows[matrix.row_start[row + 1] - matrix.row_start[row]]++;
    return {columns, rows};
}

void assert_pinned(const std::string &name, uint64_t pinned, uint64_t hash)
{
    std::ostringstream message;
    message << name << " has changed: its hash is 0x" << std::hex << hash;
    CPPUNIT_ASSERT_MESSAGE(message.str(), hash == pinned);
}

// Folds the hashes of NAME:KEY=value,rate=rate for every value and rate.
uint64_t family_hash(const std::string &start, const std::vector<int> &values,
                     const std::vector<std::string> &rates)
{
    uint64_t hash = 0;
    for (const int value : values) {
        const std::string sized = start + std::to_string(value) + ",rate=";
        for (const std::string &rate : rates)
            hash = 31 * hash + info_of(sized + rate).hash;
    }
    return hash;
}
} // namespace

// A name is the same code in every release: never change a hash here. Those of dmt1 and dmt2, which
// take seconds to build, are in qa_design.py.
QA_TEST(named_codes_are_pinned)
{
    const struct {
        const char *name;
        size_t n, k, q;
        uint64_t hash;
    } pins[] = {
        {"peg1008", 1008, 504, 2, 0xc7174ba4580e7065},
        {"peg252-gf16", 252, 126, 16, 0x1f19410fa5b6d71d},
        {"regular96", 96, 48, 2, 0x7f9758cde2c1a77c},
        {"regular1080", 1080, 540, 2, 0xf13198a629594537},
        {"pg273", 273, 191, 2, 0x0fbb682ef1ddaf63},
        {"qc528", 528, 264, 2, 0xe7068dcc390355e2},
        {"beidou88", 88, 44, 64, 0x7579836343446e56},
        {"beidou96", 96, 48, 64, 0x840a3629ea772424},
        {"beidou162", 162, 81, 64, 0x4291ba045c1efc34},
        {"beidou200", 200, 100, 64, 0x994602994c0542a3},
        {"ghn:k=168", 336, 168, 2, 0x715b43b192864a1b},
        {"regular:n=120,q=4,seed=7", 120, 60, 4, 0x70ca61be39c24b41},
        {"peg:n=480,circulant=20,lambda=2:0.3,3:0.3,6:0.4", 480, 240, 2, 0x6a702af538cb194d},
        {"peg:n=600,lambda=2:0.3,3:0.3,9:0.4,checks=random,strong=0.1", 600, 300, 2,
         0xae6ec430dc924c31},
        {"wifi:shorten=20,puncture=30,bch=2", 648, 324, 2, 0xa68e0b9e600d1625},
    };
    for (const auto &pin : pins) {
        const plcldpc_code_info info = info_of(pin.name);
        CPPUNIT_ASSERT_MESSAGE(pin.name, info.n == pin.n && info.k == pin.k && info.q == pin.q);
        assert_pinned(pin.name, pin.hash, info.hash);
    }
}

QA_TEST(families_of_codes_are_pinned)
{
    std::vector<int> wimax_lengths;
    for (int length = 576; length <= 2304; length += 96)
        wimax_lengths.push_back(length);
    assert_pinned(
        "wimax", 0xaac9893474de1cff,
        family_hash("wimax:n=", wimax_lengths, {"1/2", "2/3a", "2/3b", "3/4a", "3/4b", "5/6"}));
    assert_pinned("wifi", 0xebb8835ab2e1efa3,
                  family_hash("wifi:n=", {648, 1296, 1944}, {"1/2", "2/3", "3/4", "5/6"}));
    assert_pinned("ghn", 0x8e45154be905b08a,
                  family_hash("ghn:k=", {960, 4320}, {"1/2", "2/3", "5/6"}));
    assert_pinned("cc", 0x9217eb434d000801,
                  family_hash("cc:length=10000,period=", {32, 256}, {"1/2", "3/4"}));
}

QA_TEST(any_two_lines_of_the_projective_plane_meet_once)
{
    const qa::table lines = qa::written_out(QA_MAKE(code, "pg273").get());
    for (const size_t a : {0, 100, 272})
        for (size_t b = 0; b < lines.size(); b++)
            CPPUNIT_ASSERT_EQUAL(
                a == b ? 17U : 1U,
                std::inner_product(lines[a].begin(), lines[a].end(), lines[b].begin(), 0U));
}

QA_TEST(constructions_have_the_degrees_that_were_asked)
{
    const std::pair<tally, tally> regular{{{4, 240}}, {{8, 120}}};
    CPPUNIT_ASSERT(degrees_of("regular:n=240,column-degree=4,row-degree=8") == regular);
    CPPUNIT_ASSERT(degrees_of("regular:n=240,column-degree=4,row-degree=8,circulant=20") ==
                   regular);

    // Half of the columns of degree 2 and half of degree 6 have a quarter and three quarters of the
    // edges.
    const std::pair<tally, tally> mixed{{{2, 300}, {6, 300}}, {{8, 300}}};
    for (const std::string keys :
         {"lambda=2:0.25,6:0.75", "lambda=6:1/2,2:1/2,fractions=nodes",
          "lambda=2:0.251,6:0.752,q=8", "lambda=2:0.25,6:0.75,circulant=25",
          "lambda=2:0.25,6:0.75,checks=random,strong=0.1"})
        CPPUNIT_ASSERT_MESSAGE(keys, degrees_of("peg:n=600,rho=8:1," + keys) == mixed);
}

QA_TEST(constructions_avoid_short_cycles)
{
    for (const char *name : {"regular96", "peg1008", "peg252-gf16", "qc528", "cc:length=600"})
        CPPUNIT_ASSERT_MESSAGE(name, cycles_of(name).girth >= 6);
    CPPUNIT_ASSERT(cycles_of("regular1080").girth >= 8);
    CPPUNIT_ASSERT_EQUAL(size_t{22}, info_of("qc528").circulant);
}

QA_TEST(a_seed_picks_the_matrix)
{
    std::set<uint64_t> hashes;
    for (const std::string seed : {"1", "2", "3", "2"})
        hashes.insert(info_of("regular:n=96,seed=" + seed).hash);
    CPPUNIT_ASSERT_EQUAL(size_t{3}, hashes.size());
}

QA_TEST(cycle_counts_follow_closed_forms)
{
    // All ones: C(4,2) C(5,2) cycles of length 4, and 6 C(4,3) C(5,3) of length 6.
    const qa::temporary_file full(qa::as_text(qa::table(4, {1, 1, 1, 1, 1})));
    const plcldpc_code_cycles complete = cycles_of(full.path());
    CPPUNIT_ASSERT(complete.girth == 4 && complete.count[0] == 60 && complete.count[1] == 240);

    // The plane's triangles: two points, and a third off their line.
    const plcldpc_code_cycles plane = cycles_of("pg273");
    CPPUNIT_ASSERT(plane.girth == 6 && plane.count[0] == 273 * 272 * 256 / 6);

    const qa::temporary_file tree("1 1 0 0\n0 1 1 1\n");
    CPPUNIT_ASSERT_EQUAL(0, cycles_of(tree.path()).girth);
}

QA_TEST(impossible_codes_are_refused_with_the_reason)
{
    const std::pair<const char *, const char *> cases[] = {
        {"peg:lambda=2:0.3,3:0.6", "sum to 0.9"},
        {"peg:lambda=3:0.5,3:0.5", "degree 3 is given twice"},
        {"peg:n=20,lambda=12:1", "degree 12 needs that many checks"},
        {"peg:n=100,m=100", "leave no information"},
        {"peg:n=100,m=50,rate=1/2", "not both"},
        {"peg:n=100,m=50,rho=9:1", "mean degree of 9"},
        {"peg:n=100,circulant=7", "not a multiple"},
        {"peg:n=200000,lambda=50:1", "edges are over the limit"},
        {"regular:n=200000,q=256", "for GF(256)"},
        {"regular:n=8000,column-degree=256,row-degree=512", "steps to grow"},
        {"regular:n=101", "no multiple of the row degree"},
        {"regular:q=12", "power of two"},
        {"wimax:n=600", "multiple of 96"},
        {"ghn:k=168,rate=2/3", "only rate 1/2"},
        {"regular96:shorten=48", "leaves none"},
        {"regular96:puncture=49", "fewer symbols"},
        {"regular96:bch=20", "leaves no information"},
    };
    for (const auto &[spec, reason] : cases)
        QA_ASSERT_CONTAINS(QA_REFUSAL(code, spec), reason);
}
