// The bounds on error rates below are three standard deviations of the count or more.
#include "settings.h"

extern "C" {
#include "crc/crc.h"
}

#include <plcldpc/filter.h>
#include <plcldpc/interleaver.h>
#include <plcldpc/ofdm.h>

#include <cmath>

namespace
{
constexpr const char *paper_link = "ofdm=wideband modulation=qpsk channel=zd15 ";

double tail(double x)
{
    return std::erfc(x / std::sqrt(2)) / 2;
}

double frame_rate(const std::string &settings, double snr_db, size_t frames = 640)
{
    return qa::simulate(paper_link + settings, snr_db, frames).frame;
}

std::vector<float> filtered(const char *spec, const std::vector<float> &samples)
{
    const auto filter = QA_MAKE(filter, spec, true);
    const plcldpc_mixture faint = {1, {1}, {1e-9}, 0};
    std::vector<float> out(samples.size());
    plcldpc_filter_set_levels(filter.get(), 1, &faint);
    plcldpc_filter_execute(filter.get(), samples.data(), samples.size(), out.data());
    return out;
}
} // namespace

QA_TEST(uncoded_links_match_their_closed_forms)
{
    const double bpsk = tail(std::sqrt(2 * std::pow(10, 0.4))),
                 d = std::sqrt(std::pow(10, 1.2) / 5);
    const double qam16 = (3 * tail(d) + 2 * tail(3 * d) - tail(5 * d)) / 4;
    for (const std::string ofdm :
         {"none", "wideband", "dmt", "g3-cenelec-a", "g3-fcc", "prime", "homeplug-av", "narrowband",
          "wideband:notches=amateur,pilots=4"}) {
        const std::string link = "code=none ofdm=" + ofdm;
        CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(ofdm, bpsk, qa::simulate(link, 4, 400).bit,
                                             0.05 * bpsk);
        CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(
            ofdm, qam16, qa::simulate(link + " modulation=qam16", 12, 400).bit, 0.04 * qam16);
    }
}

QA_TEST(ofdm_puts_a_symbol_on_its_own_frequency_behind_a_cyclic_prefix)
{
    const auto ofdm = QA_MAKE(ofdm, "g3-fcc", NAN, NAN);
    const plcldpc_ofdm_info &info = *plcldpc_ofdm_describe(ofdm.get());
    CPPUNIT_ASSERT_EQUAL(size_t(72), info.used_tones);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(154687.5, info.frequencies[0], 1e-3);
    std::vector<plcldpc_complex> tones(info.data_tones), samples(info.fft_size + info.prefix);
    tones[5] = 1;
    plcldpc_ofdm_modulate(ofdm.get(), tones.data(), reinterpret_cast<float *>(samples.data()));
    const double turn = 2 * M_PI * (info.frequencies[5] - info.band.center) / info.band.sample_rate;
    for (size_t i = 0; i < samples.size(); i++) {
        const auto expected = std::polar(1 / std::sqrt(double(info.fft_size)),
                                         turn * (double(i) - double(info.prefix)));
        QA_ASSERT_BELOW("error", std::abs(expected - std::complex<double>(samples[i])), 1e-5);
    }
}

// Recordings of a flowgraph must decode in every release, so these numbers never change.
QA_TEST(the_interleavers_are_pinned_permutations)
{
    const auto code = QA_MAKE(code, "peg252-gf16");
    for (const auto &[spec, check] :
         {std::pair{"bit", 0xa50fa94dU}, {"symbol:depth=3", 0x2c89f771U}}) {
        const auto interleaver = QA_MAKE(interleaver, spec, code.get(), size_t(2048));
        const plcldpc_interleaver_info &size = *plcldpc_interleaver_describe(interleaver.get());
        std::vector<uint8_t> coded(size.code_bits), line(size.line_bits);
        plc_scramble_bits(coded.data(), coded.size(), coded.data());
        plcldpc_interleaver_forward(interleaver.get(), coded.data(), line.data());
        CPPUNIT_ASSERT_EQUAL(check, plc_crc32(line.data(), line.size()));
        std::vector<float> soft(line.begin(), line.end()), back(coded.size());
        plcldpc_interleaver_backward(interleaver.get(), soft.data(), back.data());
        CPPUNIT_ASSERT(std::equal(back.begin(), back.end(), coded.begin()));
    }
}

QA_TEST(filters_change_only_the_samples_that_their_rules_name)
{
    const std::vector<float> in = {1, -0.5, -9, 1.5, 0.25, 3, 4, 1, NAN};
    for (const auto &[spec, expected] :
         {std::pair{"clip:threshold=2", std::vector<float>{1, -0.5, -2, 1.5, 0.25, 2, 2, 1, 0}},
          {"blank:threshold=2", {1, -0.5, 0, 1.5, 0.25, 0, 0, 1, 0}},
          {"clip-blank:clip=2,blank=5", {1, -0.5, 0, 1.5, 0.25, 2, 2, 1, 0}},
          {"fmmf:threshold=2", {1, -0.5, -1.9, 1.5, 0.25, 3, 3.8, 1, 0}},
          {"fmmf:threshold=5,window=5", {1, -0.5, -1.46875, 1.5, 0.25, 3, 4, 1, 0}}}) {
        const std::vector<float> out = filtered(spec, in);
        for (size_t i = 0; i < in.size(); i++)
            CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(spec, expected[i], out[i], 1e-4);
    }
}

// Himeur and Boukabou's link. The figures are a separate model's, good to a factor of 1.5.
QA_TEST(filters_meet_the_uncoded_yardsticks)
{
    const std::string link =
        "code=none ofdm=indoor128 noise=poisson:p=0.05,gamma=0.000631 receiver=";
    for (const auto &[receiver, rate] :
         {std::pair{"total-power", 0.25}, {"fmmf", 3.7e-2}, {"clip", 4.3e-3}, {"blank", 2.7e-4}})
        QA_ASSERT_BELOW(receiver,
                        std::abs(std::log(qa::simulate(link + receiver, 12, 3000).bit / rate)),
                        std::log(1.5));
}

// Each figure is the SNR at which a separate model has a frame error rate of 0.01.
QA_TEST(receivers_meet_the_ofdm_yardsticks)
{
    const std::string strong = "noise=class-a:A=0.1,gamma=0.01 ",
                      dense = "noise=bernoulli:p=0.3,gamma=0.1 ";
    for (const auto &[link, snr_db] : {std::pair{std::string(), 8.04},
                                       {dense + "receiver=total-power", 14.1},
                                       {strong + "receiver=mmse", 27.1},
                                       {strong, 8.45},
                                       {dense, 10.7}}) {
        QA_ASSERT_BELOW(link, frame_rate(link, snr_db + 0.5, 1900), 0.01);
        QA_ASSERT_BELOW(link, 0.02, frame_rate(link, snr_db - 1, 256));
    }
    for (const auto &[noise, snr_db] : {std::pair{strong, 8.45}, {dense, 10.7}})
        QA_ASSERT_BELOW(noise, frame_rate(noise + "knowledge=estimated", snr_db + 1.5), 0.01);
}

QA_TEST(single_carriers_meet_the_class_a_yardsticks)
{
    const std::string link = "code=beidou88 noise=class-a:A=0.1,gamma=0.1 ";
    for (const auto &[receiver, ebn0_db, low, high] :
         {std::tuple{"receiver=mixture", 3.24, 0.001, 0.025},
          {"knowledge=estimated", 3.24, 0.001, 0.025},
          {"receiver=total-power", 3.24, 0.9, 1.01}})
        QA_ASSERT_BETWEEN(
            low, qa::simulate(link + receiver, ebn0_db - 3.01, low > 0.5 ? 1 : 700).frame, high);
}

QA_TEST(a_quiet_line_costs_one_pass)
{
    const std::string link = std::string(paper_link) + "receiver=";
    const auto plain = qa::simulate(link + "background", 8, 640);
    CPPUNIT_ASSERT_EQUAL(plain.bit, qa::simulate(link + "iterative", 8, 640).bit);
    QA_ASSERT_BELOW("iterations",
                    qa::simulate(link + "iterative knowledge=estimated", 14, 128).iterations,
                    1.2 * qa::simulate(link + "background", 14, 128).iterations);
}

QA_TEST(iterating_helps_with_long_impulses_fields_masks_and_dense_constellations)
{
    const std::string impulses = " noise=class-a:gamma=0.01";
    for (const auto &[link, snr_db] :
         {std::pair{std::string("noise=burst:duration=2e-6,amplitude=30,spacing=40e-6"), 10.0},
          {"noise=burst:spacing=250e-6 interleaver=bit:depth=16 knowledge=estimated", 10},
          {"noise=markov:gamma=0.01,x=0.9", 10},
          {"noise=bernoulli:p=0.01,gamma=0.001,smear=4", 11},
          {"code=peg252-gf16 llr=symbol" + impulses, 10},
          {"ofdm=wideband:notches=amateur,pilots=8 convolution=linear" + impulses, 10},
          {"modulation=qam256" + impulses, 25},
          {"modulation=qam64 llr=max-log" + impulses, 20}}) {
        QA_ASSERT_BELOW(link, frame_rate(link, snr_db, 128), 0.04);
        QA_ASSERT_BELOW(link, 0.15, frame_rate(link + " receiver=mmse", snr_db, 256));
    }
}

// The impulses pass the quarter of the band around 0 Hz, and PRIME's tones lie beside that. Each
// SNR is over 1 dB above the link's FER of 0.1, and 2 dB under where any filter gets there.
QA_TEST(smeared_impulses_cost_only_the_tones_that_they_reach)
{
    for (const auto &[link, snr_db] : {std::pair{"ofdm=prime knowledge=perfect", 2.8},
                                       {"ofdm=prime knowledge=estimated", 2.8},
                                       {"ofdm=wideband knowledge=perfect", 5.2}}) {
        const std::string line = std::string(link) + " modulation=qpsk noise=class-a:smear=4";
        QA_ASSERT_BELOW(line, qa::simulate(line, snr_db, 200).frame, 0.03);
        QA_ASSERT_BELOW(line, 0.5, qa::simulate(line + " receiver=mmse", snr_db, 60).frame);
    }
    const char *never_quiet = "ofdm=wideband modulation=qpsk noise=cyclo:gamma=0.01,smear=4";
    QA_ASSERT_BELOW(never_quiet, qa::simulate(never_quiet, 12, 256).frame, 0.03);
}

QA_TEST(echoes_past_the_prefix_do_harm_only_in_a_real_convolution)
{
    const std::string link =
        "ofdm=wideband:prefix=0 modulation=qam64 code=none channel=zd4 convolution=";
    CPPUNIT_ASSERT_EQUAL(0.0, qa::simulate(link + "circular", 80, 100).bit);
    QA_ASSERT_BELOW("linear", 0.01, qa::simulate(link + "linear", 80, 100).bit);
    CPPUNIT_ASSERT_EQUAL(0.0, frame_rate("ofdm=wideband:prefix=0 convolution=linear", 60));
}

QA_TEST(an_estimated_interferer_spoils_only_its_own_tones)
{
    const std::string link = "ofdm=g3-cenelec-a channel=flat noise=tone knowledge=estimated";
    QA_ASSERT_BELOW(link, frame_rate(link, 4, 200), 0.02);
}

QA_TEST(symbols_hit_by_impulses_are_found_and_erased)
{
    const std::string link = "ofdm=dmt modulation=qam16 interleaver=bit:depth=32 "
                             "noise=burst:duration=200e-6,amplitude=30,spacing=10e-3 receiver=";
    QA_ASSERT_BELOW("erase", qa::simulate(link + "erase", 16, 300).frame, 0.02);
    QA_ASSERT_BELOW("background", 0.05, qa::simulate(link + "background", 16, 300).frame);
}

QA_TEST(a_symbol_that_is_hit_but_still_clear_is_not_erased)
{
    for (const char *link :
         {"ofdm=wideband modulation=qpsk noise=class-a", "mode=wideband knowledge=estimated"})
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            link, 0.0, qa::simulate(std::string(link) + " receiver=erase", 60, 36).frame);
}

QA_TEST(bit_loading_carries_more_than_the_best_single_constellation)
{
    const std::string loaded = std::string(paper_link) + "modulation=loaded:snr=16";
    const qa::settings given(loaded);
    const auto link = QA_MAKE(link, given.data(), given.size());
    const plcldpc_link_info &info = *plcldpc_link_describe(link.get());
    const double symbols = double(info.samples) / (1024 + 256);
    QA_ASSERT_BELOW("code bits a tone", 4.2, double(info.frames) * 1008 / symbols / 1024);
    QA_ASSERT_BELOW("loaded", qa::simulate(loaded, 16, 1000).frame, 0.01);
    QA_ASSERT_BELOW("qam64", 0.5, frame_rate("modulation=qam64", 16, 100));
}

QA_TEST(threads_and_cuts_give_the_same_frames)
{
    for (const std::string line :
         {"code=regular96 noise=markov", "mode=narrowband packet-bytes=20 knowledge=estimated",
          "code=regular96 ofdm=indoor128 channel=canete:redraw=yes convolution=linear noise=burst "
          "knowledge=estimated"}) {
        const qa::settings link(line);
        const auto one = QA_MAKE(sim, link.data(), link.size(), 1U),
                   three = QA_MAKE(sim, link.data(), link.size(), 3U);
        const size_t frames = plcldpc_sim_describe(one.get())->frames;
        std::vector<plcldpc_frame_outcome> whole(6 * frames), pieces(whole.size());
        plcldpc_sim_execute(one.get(), 5, 0, 0, 6, whole.data());
        plcldpc_sim_execute(three.get(), 5, 0, 2, 4, &pieces[2 * frames]);
        plcldpc_sim_execute(three.get(), 5, 0, 0, 2, pieces.data());
        uint64_t errors = 0;
        for (size_t i = 0; i < whole.size(); i++) {
            errors += whole[i].bit_errors;
            CPPUNIT_ASSERT_EQUAL_MESSAGE(line, whole[i].bit_errors, pieces[i].bit_errors);
            CPPUNIT_ASSERT_EQUAL_MESSAGE(line, whole[i].iterations, pieces[i].iterations);
        }
        CPPUNIT_ASSERT_MESSAGE(line, errors > 0);
    }
}

QA_TEST(no_errors_at_any_high_snr)
{
    for (const double snr_db : {30, 60, 200})
        for (const char *link : {"", "noise=class-a", "ofdm=none channel=flat receiver=piecewise",
                                 "noise=class-a knowledge=estimated"})
            CPPUNIT_ASSERT_EQUAL_MESSAGE(link, 0.0, frame_rate(link, snr_db, 64));
}

// The signal's own peaks must not pass for bursts. A receiver that lost 4 frames in 1,000 to them
// would pass with a chance of 2e-3.
QA_TEST(a_plan_of_few_tones_has_no_error_floor)
{
    const auto rates = qa::simulate(
        "ofdm=prime code=wimax:n=2304,rate=5/6 modulation=qam64 knowledge=estimated", 45, 1600);
    CPPUNIT_ASSERT_EQUAL(0.0, rates.frame);
}

QA_TEST(links_that_cannot_work_are_refused)
{
    for (const auto &[line, cause] : {std::pair{"channel=zd4", "need OFDM"},
                                      {"ofdm=wideband receiver=piecewise", "single carrier"},
                                      {"packet-bytes=10", "needs a mode"},
                                      {"receiver=erase", "OFDM symbols"},
                                      {"ofdm=custom:fft=131072", "65536"},
                                      {"ofdm=wideband burst-symbols=99999", "over the limit"},
                                      {"mode=wideband burst-symbols=8", "set packet-bytes"},
                                      {"levels=measured", "needs a recording"}}) {
        const qa::settings link(line);
        QA_ASSERT_CONTAINS(QA_REFUSAL(sim, link.data(), link.size(), 1U), cause);
    }
}
