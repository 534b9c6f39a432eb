"""Links built from blocks, against closed forms and against the simulator."""
import math

import numpy as np
import pmt
import pytest
from flowgraphs import Sink, llrs, random_bits, run, source_for, tag, take, through, wait_until
from gnuradio import blocks, gr, plcldpc

CLASS_A = "class-a:A=0.1,gamma=0.1"
WIDEBAND = plcldpc.band.of_ofdm("wideband")


def power(snr_db):
    return 10 ** (-snr_db / 10)


def send(bits, sending, noise, receiving, tags=()):
    """`receiving` may hold pairs of blocks that are joined by two ports."""
    top = gr.top_block()
    chain = [*sending, noise]
    for stage in receiving:
        if isinstance(stage, tuple):
            for first, second in zip(stage, stage[1:]):
                top.connect((first, 1), (second, 1))
        chain += stage if isinstance(stage, tuple) else [stage]
    sink = Sink(chain[-1])
    top.connect(source_for(chain[0], bits, tags), *chain, sink.block)
    run(top)
    return sink


def ofdm_link(bits, snr_db, code="peg1008", modulation="qpsk", ofdm="wideband", llr="exact",
              channel="zd15", receiver="total-power", tags=()):
    code, band, symbols = plcldpc.ldpc_code(code), plcldpc.band.of_ofdm(ofdm), llr == "symbol"
    spread = (code, "symbol" if symbols else "bit", modulation, ofdm)
    sending = [plcldpc.encoder(code), plcldpc.interleaver(*spread), plcldpc.mapper(modulation),
               plcldpc.ofdm_modulator(ofdm), plcldpc.multipath_channel(channel, band)]
    front = (plcldpc.ofdm_demodulator(ofdm, channel, 11 * power(snr_db)),
             plcldpc.demapper(modulation, llr, q=code.q))
    if receiver != "total-power":
        front = (plcldpc.impulse_filter(receiver, 1, CLASS_A, power(snr_db), True), *front)
    receiving = [front, plcldpc.deinterleaver(*spread, symbols),
                 plcldpc.decoder(code, symbols=symbols)]
    return send(bits, sending, plcldpc.noise_source(CLASS_A, power(snr_db), band), receiving, tags)


def one_block_link(bits, snr_db, **link):
    band, transmitter = plcldpc.band.of_ofdm(link["ofdm"]), plcldpc.link_transmitter(link)
    noise = plcldpc.noise_source(link["noise"], transmitter.background_power(snr_db), band)
    return send(bits, [transmitter, plcldpc.multipath_channel(link["channel"], band)], noise,
                [plcldpc.link_receiver(link, snr_db)])


def assert_as_simulated(sink, bits, snr_db, **link):
    """The frame error rates agree within 4 standard errors, counting frames in pairs."""
    frames = len(bits) // 504
    measured = np.mean(np.any((sink.data[:len(bits)] != bits).reshape(frames, -1), axis=1))
    simulated = plcldpc.simulate(snr=snr_db, max_frames=frames, frame_errors=frames, threads=1,
                                 convolution="linear", **link)["fer"][0]
    assert 0.05 < simulated < 0.7
    assert abs(measured - simulated) < 4 * math.sqrt(4 * simulated * (1 - simulated) / frames)


@pytest.mark.parametrize("receiver, snr_db", [("total-power", 17), ("fmmf", 16.5)])
def test_separate_blocks_match_the_simulator(receiver, snr_db):
    bits = random_bits(2000 * 504)
    assert_as_simulated(ofdm_link(bits, snr_db, receiver=receiver), bits, snr_db, ofdm="wideband",
                        modulation="qpsk", channel="zd15", noise=CLASS_A, receiver=receiver)


def test_iterative_receiver_matches_the_simulator():
    link = dict(ofdm="wideband", modulation="qpsk", channel="zd15", noise=CLASS_A)
    bits = random_bits(1280 * 504)
    assert_as_simulated(one_block_link(bits, 7.3, **link), bits, 7.3, **link)


def test_bit_loading_matches_the_simulator_and_beats_one_constellation():
    link = dict(ofdm="wideband", modulation="loaded:snr=20", channel="zd15", noise="none")
    bits = random_bits(1000 * 504)
    assert_as_simulated(one_block_link(bits, 18.5, **link), bits, 18.5, **link)

    def rate_and_errors(modulation):
        changed = dict(link, modulation=modulation)
        sink, transmitter = one_block_link(bits, 21, **changed), plcldpc.link_transmitter(changed)
        return (transmitter.burst_bits() / transmitter.burst_samples(),
                np.sum(sink.data[:len(bits)] != bits))

    loaded, slower, faster = map(rate_and_errors, ("loaded:snr=20", "qam64", "qam256"))
    assert slower[0] < loaded[0] < faster[0] and loaded[1] == 0 and faster[1] > 1000


@pytest.mark.parametrize("link", [
    dict(), dict(code="peg252-gf16", modulation="qam16", llr="symbol"),
    dict(code="beidou88", modulation="qam64", ofdm="dmt", channel="flat"),
    dict(code="wifi:n=648,rate=1/2", ofdm="homeplug-av", channel="canete")], ids=str)
def test_a_finite_stream_comes_out_whole(link):
    bits = random_bits(20011)
    sink = ofdm_link(bits, 45, tags=[tag(0, "mark", 1)], **link)
    assert np.array_equal(sink.data[:len(bits)], bits) and not sink.data[len(bits):].any()
    assert sink.tags("mark") == [(0, 1)]


def test_a_frames_tag_crosses_the_whole_link():
    offsets = [504 * frame for frame in (0, 1, 4, 7)]
    sink = ofdm_link(random_bits(8 * 504), 45, tags=[tag(offset, "mark", 1) for offset in offsets])
    assert [offset for offset, _ in sink.tags("mark")] == offsets


def test_any_bits_tag_crosses_a_link_with_more_bits_than_samples():
    link, offsets = dict(ofdm="wideband", modulation="qam256"), range(0, 9000, 101)
    sink = through(random_bits(9000), plcldpc.link_transmitter(link),
                   plcldpc.link_receiver(link, 40),
                   tags=[tag(offset, "mark", offset) for offset in offsets])
    assert sink.tags("mark") == [(offset, offset) for offset in offsets]


@pytest.mark.parametrize("changes", [
    dict(knowledge="estimated"), dict(modulation="loaded:snr=15"), dict(ofdm="dmt"),
    dict(code="peg252-gf16", llr="symbol"), dict(channel="canete")], ids=str)
def test_one_block_link_comes_out_whole(changes):
    link = dict(dict(ofdm="wideband", modulation="qpsk", channel="zd15", noise=CLASS_A), **changes)
    bits = random_bits(70001)
    sink = one_block_link(bits, 26, **link)
    assert np.array_equal(sink.data[:len(bits)], bits)
    assert all(ok for _, ok in sink.tags("parity_ok")) and sink.tags("iterations")


@pytest.mark.parametrize("pattern", [[0], [1], [0, 0, 1]], ids=str)
def test_regular_data_is_not_taken_for_impulses(pattern):
    bits = np.resize(pattern, 64 * 504)
    sink = one_block_link(bits, 12, ofdm="wideband", modulation="qpsk", channel="zd15",
                          noise=CLASS_A)
    assert np.array_equal(sink.data, bits)


def test_switching_the_receiver_while_it_runs():
    link = dict(ofdm="wideband", modulation="qpsk", noise="class-a:A=0.1,gamma=0.01",
                burst_symbols=2)
    receiver = plcldpc.link_receiver(dict(link, receiver="total-power"), 8)
    top, counter = gr.top_block(), plcldpc.error_counter(504)
    source = source_for(counter, random_bits(5000), repeat=True)
    top.connect(source, plcldpc.link_transmitter(link),
                plcldpc.class_a_source(0.1, 0.01, power(8)), receiver, (counter, 1))
    top.connect(source, counter)

    def next_error_rate():
        counter.reset()
        wait_until(lambda: counter.frames() >= 20)
        frames = counter.frames()  # first, since both counts keep growing
        return counter.frame_errors() / frames

    top.start()
    try:
        assert next_error_rate() > 0.9
        assert receiver.set_link(dict(link, receiver="iterative"))
        wait_until(lambda: next_error_rate() == 0)
    finally:
        top.stop()
        top.wait()


@pytest.mark.parametrize("real, scale", [(False, 4), (True, 2)])
def test_bpsk_llrs_are_the_closed_form_with_the_ports_sign(real, scale):
    assert through([0, 1], plcldpc.mapper("bpsk", real)).data.tolist() == [1, -1]
    samples = np.array([0.3, -1.2, np.nan])
    soft = through(samples, plcldpc.demapper("bpsk", background_power=0.5, real=real)).data
    assert soft == pytest.approx(-scale / 0.5 * np.nan_to_num(samples), rel=1e-4)


def test_channel_is_the_normalised_convolution_and_keeps_tags():
    impulse = np.eye(1, 1024)[0]
    sink = through(impulse, plcldpc.multipath_channel("zd15", WIDEBAND, gain_db=-20),
                   tags=[tag(17, "mark", 1)])
    model = plcldpc.Channel("zd15", WIDEBAND.sample_rate, WIDEBAND.center)
    model.response(WIDEBAND.tones, normalize=True)
    assert np.allclose(sink.data[:len(model.taps())], 0.1 * model.taps(), atol=1e-6)
    assert sink.tags("mark") == [(17, 1)]


@pytest.mark.parametrize("real", [False, True])
def test_estimator_recovers_the_sources_settings_after_a_change(real):
    source = plcldpc.class_a_source(1, 1, 1, real)
    assert source.set_impulses(0.05, 0.02) and source.set_background_power(0.3)
    samples = take(source, 200000)
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(0.3 * 51, rel=0.07)
    samples[[10, 11]] = np.nan, np.inf

    top, estimator = gr.top_block(), plcldpc.class_a_estimator(100000, real)
    store = blocks.message_debug()
    top.connect(source_for(estimator, samples), estimator)
    top.msg_connect(estimator, "noise", store, "store")
    top.start(777)
    wait_until(lambda: store.num_messages() >= 1 and estimator.nitems_read(0) == len(samples))
    top.wait()
    assert pmt.to_python(store.get_message(0)) == pytest.approx(
        dict(A=0.05, gamma=0.02, background_power=0.3), rel=0.1)
    assert estimator.A() == pytest.approx(0.05, rel=0.1)


def test_demapper_takes_an_estimate():
    samples = np.linspace(-9, 9, 50)
    told = plcldpc.demapper("bpsk", noise="class-a:A=0.2,gamma=0.05", background_power=0.4)
    listening = plcldpc.demapper("bpsk")
    for message in ("nonsense", dict(A=0.2, gamma=0.05, background_power=0.4)):
        listening.to_basic_block()._post(pmt.intern("noise"), pmt.to_pmt(message))
    assert np.array_equal(through(samples, listening).data, through(samples, told).data)


def test_fmmf_lowers_an_impulse_and_keeps_the_length():
    samples = np.exp(0.3j * np.arange(1500))
    samples[[100, 1400]] *= 50
    filtered = through(samples, plcldpc.impulse_filter("fmmf")).data
    assert len(filtered) == 1500 and np.abs(filtered).max() < 2
    assert np.allclose(np.angle(filtered / samples), 0, atol=1e-4)


def test_erasures_come_in_runs_and_decode():
    erased = np.isnan(through(np.ones(40000), plcldpc.erasure_channel(0.2, 4)).data).reshape(-1, 4)
    assert np.all(erased == erased[:, :1]) and erased.mean() == pytest.approx(0.2, abs=0.016)
    bits = random_bits(5040)
    soft = llrs(through(bits, plcldpc.encoder("peg1008")).data)
    decoded = through(soft, plcldpc.erasure_channel(0.3, real=True), plcldpc.decoder("peg1008"))
    assert np.array_equal(decoded.data, bits)


def test_the_demodulator_refuses_a_move_that_the_modulator_would_not_follow():
    plcldpc.ofdm_demodulator("wideband", center=12e6)
    with pytest.raises(ValueError, match="notches"):
        plcldpc.ofdm_demodulator("wideband:notches=amateur", center=12e6)


def test_a_noise_source_adds_to_every_sample_of_its_input():
    signal = np.arange(971)
    sink = through(signal, plcldpc.class_a_source(), tags=[tag(970, "mark", 1)])
    assert np.allclose(sink.data, signal + take(plcldpc.class_a_source(), 971), atol=1e-3)
    assert sink.tags("mark") == [(970, 1)]
