"""The Python decoders, and the commands decode and bench."""
import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio.plcldpc import Code, Decoder, Encoder, StreamDecoder, simulate
from gnuradio.plcldpc.cli.main import main
from gnuradio.plcldpc.speed.decoding import Frames

REFERENCE = Path(os.environ.get("PLCLDPC_REFERENCE", ""))
needs_reference = pytest.mark.skipif("PLCLDPC_REFERENCE" not in os.environ,
                                     reason="PLCLDPC_REFERENCE is not set")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line):
        status = main([*line.split(), "--json"])
        return status, json.loads(capsys.readouterr().out)
    return call


def test_frames_keep_their_layout():
    frames = Frames("regular96", 7, 6)
    decoder = Decoder(frames.code)
    for shape, result_shape in ((-1,), (6,)), ((6, -1), (6,)), ((2, 3, -1), (2, 3)):
        decoded = decoder.decode(frames.llr.reshape(shape).tolist(), soft=True)
        assert np.array_equal(decoded.bits, frames.bits.reshape(shape))
        assert np.array_equal(decoded.posteriors < 0, frames.coded.reshape(shape))
        assert decoded.parity_ok.shape == result_shape and decoded.parity_ok.all()
    assert decoder.decode(np.empty((0, 96))).bits.shape == (0, frames.code.info_bits)
    for wrong in (np.zeros(95), np.zeros((96, 2)), np.zeros(96, complex), 1.0):
        with pytest.raises(ValueError):
            decoder.decode(wrong)


def test_symbol_likelihoods_decode_like_their_bits():
    frames = Frames("peg252-gf16", 3, 4)
    labels = np.arange(16)[:, None] >> np.arange(3, -1, -1) & 1
    likelihoods = -frames.llr.reshape(4, 252, 4) @ labels.T
    assert np.array_equal(Decoder(frames.code).decode_symbols(likelihoods).bits, frames.bits)


def test_a_stream_comes_out_whole_after_its_delay():
    frames = Frames("cc:period=32,length=3000", 6, 1)
    decoder = StreamDecoder(frames.code, "auto:iterations=10")
    for _ in range(2):
        pieces = [decoder.decode(piece) for piece in np.split(frames.llr[0, :6000], [10, 4000])]
        assert [len(piece) for piece in pieces[:2]] == [0, 2000 - decoder.delay]
        assert np.array_equal(np.concatenate([*pieces, decoder.flush()]), frames.bits[0])


@pytest.mark.parametrize("code", ["wifi:n=648,puncture=20", "beidou88", "cc:period=32,length=500"])
@pytest.mark.parametrize("name, sign", [("standard", 1), ("gnuradio", -1)])
def test_decode_gives_the_bits(run, code, name, sign):
    frames = Frames(code, 6, 5)
    (sign * frames.llr).tofile("in")
    status, result = run(f"decode --code {code} --llr-sign {name} --soft soft in out")
    assert (status, result["frames"], result["failed"]) == (0, 5, 0)
    assert Path("out").read_bytes() == frames.bits.tobytes()
    assert np.array_equal(sign * np.fromfile("soft", np.float32) < 0, frames.coded.ravel())


def test_erased_frames_fail_and_the_others_are_kept(run):
    frames = Frames("peg1008", 5, 4)
    frames.llr[1], frames.llr[2] = 0, np.nan
    frames.llr[3] = np.where(frames.coded[3], -np.inf, np.inf)
    frames.llr.tofile("in")
    status, result = run("decode --code peg1008 in out")
    assert (status, result["failed"], result["first_failed"]) == (1, 2, [1, 2])
    assert np.array_equal(np.fromfile("out", np.uint8).reshape(4, -1)[::3], frames.bits[::3])


def test_a_cut_file_is_refused_and_replaces_nothing(run):
    Path("in").write_bytes(bytes(96 * 4 + 5))
    Path("out").write_text("earlier")
    status, result = run("decode --code regular96 in out")
    assert status == 2 and "5 bytes are left after 1 frames" in result["error"]
    piped = subprocess.run("plcldpc decode --code regular96 /dev/stdin out".split(),
                           input=bytes(100), capture_output=True)
    assert piped.returncode == 2 and b"100 bytes" in piped.stderr
    assert Path("out").read_text() == "earlier"
    assert run("decode --code regular96 in in")[0] == 2


def test_bench_counts_uncoded_errors_as_the_closed_form(run, monkeypatch):
    monkeypatch.setenv("PLCLDPC_SIMD", "generic")
    status, result = run("bench --code none:length=10 --ebn0 0 --frames 20000")
    assert status == 0 and result["simd"] == "generic" and result["info_mbps"] > 0
    assert result["fer"] == pytest.approx(1 - (1 - 0.07865) ** 10, abs=0.014)  # 4 deviations


@pytest.mark.parametrize("flags, cause", [
    ("--code beidou88 --decoder oms", "fft-bp"), ("--ebn0 1e9", "Eb/N0"),
    ("--frames 1e9", "at most"), ("--batch 0", "--batch"), ("--aff3ct x", "--all"),
    ("--all --decoder spa", "--decoder"), ("--all --aff3ct missing", "missing")])
def test_bench_refuses_bad_input(run, flags, cause):
    status, result = run(f"bench {flags}")
    assert status == 2 and cause in result["error"]


def symbol_bits(name):
    symbols = np.loadtxt(REFERENCE / "beidou" / name, np.uint8, ndmin=2)
    return np.unpackbits(symbols[..., None], axis=-1)[..., 2:].reshape(len(symbols), -1)


@needs_reference
@pytest.mark.parametrize("decoder", ["fft-bp", "sl-fft", "ems"])
def test_frames_from_beidou_satellites_decode(decoder):
    received, corrected = symbol_bits("bcnav3_162_81.received_with_error.txt")
    decoded = Decoder("beidou162", decoder).decode(4 - 8.0 * received)
    assert decoded.parity_ok.all() and (received != corrected).any()
    assert np.array_equal(Encoder("beidou162").encode(decoded.bits), corrected)
    for path in REFERENCE.glob("beidou/*.codewords.txt"):
        words = symbol_bits(path.name)
        code = Code(f"beidou{words.shape[1] // 6}")
        samples = np.random.default_rng(1).normal(1 - 2.0 * words, 0.6)
        decoded = Decoder(code, decoder).decode(2 / 0.6**2 * samples)
        assert np.array_equal(decoded.bits, words[:, :code.info_bits])


@needs_reference
@pytest.mark.parametrize("curve", ["1", "2", "5", "6", "8"])
def test_sum_product_meets_a_published_point(curve):
    with open(REFERENCE / "curves/aff3ct_awgn_bpsk.csv", newline="") as stream:
        row = next(row for row in csv.DictReader(stream)
                   if row["curve"] == curve and float(row["fer"]) < 0.05)
    decoder = f"spa:iterations={row['iterations']},schedule={row['schedule'].removeprefix('row-')}"
    fer = simulate(code=str(REFERENCE / "matrices" / row["matrix_file"]), decoder=decoder,
                   ebn0=row["ebn0_db"], frame_errors=100, threads=1)["fer"][0]
    deviation = (1 / 100 + 1 / int(row["frame_errors"])) ** 0.5
    assert abs(np.log(fer / float(row["fer"]))) < 3.5 * deviation
