"""`plcldpc reproduce`: its verdicts, its scenario files and its page."""
import math
import re
from pathlib import Path

import pytest
from gnuradio.plcldpc import DATA_DIR
from gnuradio.plcldpc.campaign.scenario import build
from gnuradio.plcldpc.campaign.yaml_tree import read_mapping
from gnuradio.plcldpc.papers import PAPERS, claims, study
from gnuradio.plcldpc.papers.claims import Claim, Estimate, within
from gnuradio.plcldpc.papers.curves import Measured

SIMULATIONS = [path for path in sorted(DATA_DIR.glob("papers/*/*.yaml"))
               if "frame-errors" in read_mapping(path)]


@pytest.mark.parametrize("estimate, verdict, words", [
    (Estimate(4.1, 4, 4.2), claims.REPRODUCED, "4.10 dB (4.00 to 4.20)"),
    (Estimate(4.2, 3.8, 4.6), claims.UNRESOLVED, "4.20 dB (3.80 to 4.60)"),
    (Estimate(3.8, 3.7, 3.85), claims.NOT_REPRODUCED, "3.80 dB (3.70 to 3.85)"),
    (Estimate(low=5), claims.NOT_REPRODUCED, "over 5.00 dB"),
    (Estimate(low=3), claims.UNRESOLVED, "over 3.00 dB"),
    (Estimate() - Estimate.exact(1), claims.UNRESOLVED, "not reached")])
def test_a_verdict_takes_the_whole_interval(estimate, verdict, words):
    claim = Claim("", "", within(4.2), estimate)
    assert (claim.verdict, claim.measured) == (verdict, words)


def test_a_curve_gives_a_crossing_or_a_bound():
    curve = Measured("snr", [dict(snr_db=x, ber=10.0**-x, ber_low=10.0**-x / 1.1, fer=1,
                                  ber_high=10.0**-x * 1.1) for x in (1, 2, 3)])
    found = curve.crossing(10**-1.5)
    assert found.value == pytest.approx(1.5)
    assert found.high - found.value == pytest.approx(math.log10(1.1) / math.sqrt(2))
    assert (curve.crossing(1e-5).low, curve.crossing(1e-5).high) == (3, math.inf)
    assert math.isnan(curve.rate_at(9).value) and curve.rate_at(9).high == pytest.approx(1.1e-3)


@pytest.mark.parametrize("quick", [False, True])
def test_each_scenario_is_sound_at_both_depths(plcldpc, quick):
    Path("gaussian.alist").touch()  # which ardakani's experiments design before they need it
    assert {path.parent.name for path in SIMULATIONS} == set(PAPERS)
    for path in SIMULATIONS:
        curves = build(read_mapping(path), {}, quick=quick).curves
        assert len({curve.label for curve in curves}) == len(curves), path


@pytest.fixture
def shallow(monkeypatch):
    """One frame at one point of each curve, and figures that are made but not rendered."""
    def open_campaign(path, flags, *others):
        return opened(path, {**flags, "snr": 60, "max-frames": 1, "threads": 1}, *others)

    opened = study.open_campaign
    monkeypatch.setattr(study, "open_campaign", open_campaign)
    monkeypatch.setattr(study, "save_figure", lambda _, path: path.touch())


@pytest.mark.parametrize("paper", ["el-maammar", "al-rubaye", "liu", "himeur"])
def test_without_data_no_simulated_claim_is_settled(plcldpc, shallow, paper):
    found = plcldpc(f"reproduce {paper} --quick --out out")["claims"]
    simulated = [claim for claim in found if "BER" in claim["claim"]]
    assert simulated and {claim["verdict"] for claim in simulated} == {claims.UNRESOLVED}
    page = Path(f"out/{paper}.html").read_text(encoding="utf-8")
    assert page.count('<td style="background') == len(found)
    links = re.findall(r'(?:src|href)="([^#"]+)"', page)
    assert links and all(Path("out", link).exists() for link in links)


def test_an_edited_scenario_is_run_and_marked(plcldpc, shallow):
    def llr_ratio(flags=""):
        found = plcldpc(f"reproduce liu --quick --out out {flags}")["claims"]
        return next(claim["verdict"] for claim in found if "at amplitude 1" in claim["claim"])

    assert llr_ratio() == claims.REPRODUCED
    Path("out/liu/fig4.yaml").write_text("A: 10  # <b>")
    with open("out/liu/table2.yaml", "a", encoding="utf-8") as stream:
        stream.write("seed: 2\n")
    assert "add --overwrite" in plcldpc("reproduce liu --quick --out out", status=2)["error"]
    assert llr_ratio("--overwrite") == claims.NOT_REPRODUCED
    page = Path("out/liu.html").read_text(encoding="utf-8")
    assert page.count("differs from the file") == 2 and "# &lt;b&gt;" in page
