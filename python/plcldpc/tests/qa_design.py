"""The commands capacity, threshold and design, and the codes of Ardakani et al."""
import math
from pathlib import Path

import numpy as np
import pytest
from gnuradio.plcldpc import BitChannel, Channel, Code, Decoder, Encoder, _core, simulate

ERASED = "--modulation qam16 --noise erasure:p=0.06"


@pytest.mark.parametrize("name, k, pinned", [("dmt1", 22190, 0x7b6d32be37b464dd),
                                             ("dmt2", 16983, 0x9dfad3f7b438e225)])
def test_the_long_codes_are_pinned_and_correct_errors(name, k, pinned):
    """A name is the same code in every release: never change a hash here."""
    code = Code(name)
    assert (code.n, code.k, code.info["hash"]) == (30000, k, pinned)
    random = np.random.default_rng(1)
    bits = random.integers(0, 2, k)
    llr = (1 - 2.0 * Encoder(code).encode(bits)) * 5 * (random.random(code.n) > 0.15)
    assert np.array_equal(Decoder(code, "spa").decode(llr).bits, bits)


def test_capacity_of_each_point(plcldpc):
    found = plcldpc(f"capacity {ERASED} --snr 10,7 --plot c.png")
    assert (found["bicm"], found["cm"]) == pytest.approx((0.7434, 0.7435), abs=2e-4)
    assert found["points"][1]["cm"] == pytest.approx(0.5737, abs=2e-4)
    assert Path("c.png").stat().st_size


def test_capacity_over_tones_is_the_mean_of_theirs():
    band = _core.describe_ofdm("indoor128", math.nan, math.nan)
    gains = np.abs(Channel("zd4", band["sample_rate"], band["center"]).response(
        band["frequencies"]).ravel())**2
    # OFDM spreads these impulses into noise of twice the background's power.
    snrs = 12 + 10 * np.log10(gains / gains.mean() / 2)
    flat = BitChannel("qam16")
    expected = np.mean([flat.capacity(max(snr, -40))["bicm"] for snr in snrs])
    link = BitChannel("qam16", "bernoulli:p=0.1,gamma=0.1", "indoor128", "zd4")
    assert link.capacity(12)["bicm"] == pytest.approx(expected, abs=5e-4)


def test_threshold_and_its_chart(plcldpc):
    found = plcldpc("threshold --lambda 3:1 --rho 6:1 --plot exit.png")
    assert found["rate"] == 0.5 and found["ebn0_db"] == pytest.approx(1.10, abs=0.01)
    assert found["gap_db"] == pytest.approx(1.101 - 0.187, abs=0.01)
    assert Path("exit.png").stat().st_size
    above, below = (BitChannel().error_trace({3: 1}, {6: 1}, found["snr_db"] + offset)
                    for offset in (0.1, -0.1))
    assert above[-1] < 1e-6 and below[-1] > 0.05


def test_design_beats_the_paper(plcldpc):
    found = plcldpc(f"design {ERASED} --snr 10 --check-degree 22 --max-degree 80")
    nodes = sum(share / int(degree) for degree, share in found["lambda"].items())
    assert found["rho"] == {"22": 1} and max(map(int, found["lambda"])) <= 80
    assert sum(found["lambda"].values()) == pytest.approx(1)
    assert found["rate"] == pytest.approx(1 - 1 / 22 / nodes)
    assert 0.7397 < found["rate"] < found["capacity"] and found["snr_db"] <= 10


@pytest.mark.parametrize("matrix, circulant", [("--out a.alist", 0),
                                               ("--circulant 60 --out a.qc", 60)])
def test_a_designed_code_works_near_its_threshold(plcldpc, matrix, circulant):
    link = {"modulation": "qpsk", "ofdm": "indoor128", "channel": "zd4"}
    flags = " ".join(f"--{key} {value}" for key, value in link.items())
    found = plcldpc(f"design {flags} --snr 8 --max-degree 6 --degree2-cap 1 --length 7200 {matrix}")
    code = Code(found["out"])
    assert code.info["circulant"] == circulant
    assert code.rate == pytest.approx(found["rate"], abs=0.01)
    fer = simulate(code=found["out"], snr=[7.8, 9.6], max_frames=40, threads=1, **link)["fer"]
    assert fer[0] > 0.8 and fer[1] < 0.1


@pytest.mark.parametrize("line, cause", [
    ("threshold --lambda 2:0.5,3:0.4 --rho 6:1", "sum to 0.9"),
    ("threshold --lambda 3:1 --rho 6:1 --noise erasure:p=0.6", "capacity is 0.4"),
    ("capacity --snr 5 --channel zd15", "needs OFDM"),
    ("capacity --snr 500", "from -40 to 100"),
    ("design --snr -30 --max-degree 4", "no code"),
    ("design --snr 0 --length 100", "--out"),
    ("design --snr 0 --length 100 --circulant 7 --out a.qc", "no multiple"),
    ("design --snr 0 --length 100 --circulant 50 --max-degree 4 --out a.qc", "smaller circulant")])
def test_refusals_give_the_reason(plcldpc, line, cause):
    assert cause in plcldpc.refusal(line)
    assert not list(Path().iterdir())
