"""The NumPy interface to the line and the simulator."""
import sys
import threading

import numpy as np
import pytest
from gnuradio.plcldpc import Channel, Code, Decoder, Encoder, Noise, estimate_noise, simulate


def test_a_link_put_together_by_hand_has_the_simulators_error_rate():
    code, power = Code("regular96"), 10**-0.2  # 2 dB at rate 1/2
    bits = np.random.default_rng(1).integers(0, 2, (8000, code.info_bits))
    sent = 1 - 2.0 * Encoder(code).encode(bits)
    received = sent + Noise(real=True, background=power).generate(sent.size).reshape(sent.shape)
    fer = (Decoder(code).decode(2 * received / power).bits != bits).any(axis=1).mean()
    simulated = simulate(code="regular96", ebn0=2, frame_errors=4000)["fer"]
    assert simulated == pytest.approx([fer], rel=0.1)  # 4 sigma


def test_simulate_takes_arrays_and_gives_the_commands_points(plcldpc, tmp_path):
    points = simulate(code="regular96", ebn0=np.arange(3), decoder=["spa", "minsum"],
                      out=tmp_path / "a.csv")
    assert points["label"].tolist() == ["spa"] * 3 + ["minsum"] * 3
    again = plcldpc("sim a.csv")["points"]
    assert points["bit_errors"].tolist() == [point["bit_errors"] for point in again]
    with pytest.raises(ValueError, match="the nearest is 'max-frames'"):
        simulate(max_frame=1)


def test_a_failed_search_gives_nan():
    found = simulate(code="none:length=100", noise=["none", "erasure"], find="ber=1e-2")["found_db"]
    assert found[0] == pytest.approx(4.32, abs=0.5) and np.isnan(found[-1])


@pytest.mark.parametrize("real", [False, True])
def test_a_channel_is_the_convolution_with_its_taps(real):
    channel, samples = Channel("zd15", 10e6, real=real), Noise(real=real).generate(3000)
    out = np.concatenate([channel.apply(part) for part in np.split(samples, [1, 700])])
    assert out.dtype == samples.dtype
    assert np.allclose(out, np.convolve(samples, channel.taps())[:3000], atol=1e-5)
    assert channel.response([1e6, 2e6, 3e6], time=[0, 1]).shape == (2, 3)


def test_noise_has_its_mixtures_power_and_the_estimate_finds_it():
    noise = Noise("class-a:A=0.5,gamma=0.1", background=4)
    fit = estimate_noise(noise.generate(300000))
    assert np.dot(*noise.mixture()) == pytest.approx(44)
    assert [fit[key] for key in ("total_power", "background_power", "A", "gamma")] == (
        pytest.approx([44, 4, 0.5, 0.1], rel=0.03))


@pytest.mark.parametrize("call", [
    lambda: Noise("class-b"), lambda: Noise(seed=-1), lambda: Noise(background=np.nan),
    lambda: Noise().generate(-1), lambda: Channel("zd4", 0), lambda: Channel("zd4").response([]),
    lambda: Channel("zd4", real=True).apply([1j])])
def test_bad_input_is_a_value_error(call):
    with pytest.raises(ValueError):
        call()


def test_a_simulation_leaves_denormals_alone():
    simulate(ofdm="indoor128", channel="zd4", receiver="fmmf", ebn0=0, threads=1)
    assert (np.array([5e-324]) * 2).view(np.int64) == 2


@pytest.mark.parametrize("make, method, argument", [
    (lambda: Noise("class-a"), "generate", 2 * 10**6),
    (lambda: Decoder("peg1008", "spa")._decoder, "decode", np.ones((8000, 1008), np.float32)),
], ids=["noise", "decoder"])
def test_long_calls_release_the_gil(make, method, argument):
    """With no forced switch, this thread runs during the other's call only if that lets it."""
    call, done = getattr(make(), method), []
    arguments = (argument,) if method == "generate" else (argument, False, False)
    worker = threading.Thread(target=lambda: done.extend(call(*arguments) for _ in range(3)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        overlapped = len(done) < 3
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert overlapped and len(done) == 3


def test_objects_and_specs_stand_in_for_each_other():
    names = {}
    exec("from gnuradio.plcldpc import *", names)
    assert {"Code", "simulate", "decoder"} <= set(names) and "Path" not in names
    by_object, by_name = (names["simulate"](code=code, ebn0=1)["frames"]
                          for code in (names["Code"]("regular96"), "regular96"))
    assert by_object == by_name and len(names["Noise"]().generate(1e3)) == 1000
    burst = names["Modulator"]("narrowband").modulate(b"hello")
    packet, = names["Demodulator"]("narrowband").demodulate(burst)
    assert bytes(packet["payload"]) == b"hello"
