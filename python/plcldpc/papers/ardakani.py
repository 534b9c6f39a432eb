"""Codes designed for Gaussian noise plus erasures."""
import numpy as np

from ..api.codes import Code
from ..api.design import BitChannel, degrees_text, reed_solomon_bound
from ..design_figures import capacity_figure, exit_chart
from ..figures import new_figure
from ..points import parse_points
from .claims import Estimate, Range, within
from .study import Parameters, Study

CITATION = ("Ardakani, Kschischang and Yu, “Near-capacity coding for discrete multitone systems "
            "with impulse noise”")
CHOICES = [
    "Symbols are erased singly and independently, as in the paper's analysis. Erasing whole DMT "
    "symbols costs more.",
    "The paper takes its code for Gaussian noise from a database, and does not print the degrees. "
    "Ours is designed for BPSK under the same limits: check degree 24, column degrees up to 100.",
    "The construction of the matrices is not given. Ours grow edge by edge, with no short cycles "
    "among the columns of low degree, and some checks with more columns of the highest degree.",
    "Figure 9 is drawn against the SNR. The paper's normalised SNR is 8.3 dB less.",
    "Capacities agree if they are within 0.001, SNRs computed from them within 0.05 dB, and the "
    "gains of 0.2 dB within 0.1 dB.",
]

_CAPACITY_TOLERANCE = 0.001
_COMPUTED_DB = 0.05
_GAIN = within(0.2, 0.1)
#: For each code: its SNR, the capacity there, its rate, and the SNR limit of that rate.
_TABLE_1 = ((10, 0.744, 0.740, 9.91), (7, 0.570, 0.566, 6.92))


def _link(keys: Parameters) -> BitChannel:
    return BitChannel(keys.text("modulation"), keys.texts("noise"))


def _capacities(study: Study) -> None:
    keys = study.parameters("fig5")
    link = _link(keys)
    snrs = parse_points(",".join(keys.texts("snr")), f"{keys['snr'].place}: snr")
    points = [{"snr_db": snr_db, **link.capacity(snr_db)} for snr_db in snrs]
    study.figure("fig5", capacity_figure(points), "Figure 5. The capacity of a code bit.")
    losses = [point["cm"] - point["bicm"] for point in points if point["snr_db"] >= 6]
    study.claim("Figure 5: the most capacity that BICM loses from 6 dB up", "minor", Range(0, 0.01),
                Estimate.exact(max(losses)) if losses else Estimate(), unit="")
    for snr_db, capacity, rate, limit_db in _TABLE_1:
        study.claim(f"Section 5: BICM capacity at {snr_db} dB", f"{capacity:.3f}",
                    within(capacity, _CAPACITY_TOLERANCE),
                    Estimate.exact(link.capacity(snr_db)["bicm"]), unit="")
        study.claim(f"Section 5: SNR at which the BICM capacity is {rate:.3f}", f"{limit_db} dB",
                    within(limit_db, _COMPUTED_DB), Estimate.exact(link.snr_limit(rate)))


def _density(study: Study, link: BitChannel, snr_db: float, corrected: bool) -> np.ndarray:
    llr, chance = link.llr_density(snr_db, corrected)
    zero = len(llr) // 2
    density = chance / (llr[1] - llr[0])
    density[zero] = (density[zero - 1] + density[zero + 1]) / 2
    erased = chance[zero] - density[zero] * (llr[1] - llr[0])
    figure = new_figure(6.3, 4.6)
    axes = figure.subplots()
    # The grid of received values beats against that of the LLRs, which a short window evens out.
    axes.plot(llr[4:-4], np.convolve(density[1:-1], np.hanning(9)[1:-1] / 4, "valid"))
    axes.annotate(f"erasures: {erased:.2f}", (0, 0), (0, 1.1 * density[1:-1].max()), ha="center",
                  arrowprops={"arrowstyle": "<-"})
    axes.set(xlabel="LLR", ylabel="Probability density", ylim=(0, 1.2 * density[1:-1].max()),
             title=f"{100 * (chance[0] + chance[-1]):.1f}% lie beyond ±{llr[-1]:g}")
    number, kind = (8, "signed so that positive is right") if corrected else (6, "as they are")
    study.figure(f"fig{number}", figure, f"Figure {number}. The LLRs, {kind}.")
    return chance


def _densities(study: Study) -> None:
    keys = study.parameters("fig6")
    link, snr_db = _link(keys), keys.number("snr")
    raw = _density(study, link, snr_db, corrected=False)
    _density(study, link, snr_db, corrected=True)
    study.claim("Figure 6: share of the density that differs from its mirror image",
                "it is not symmetric", Range(low=0.01),
                Estimate.exact(np.abs(raw - raw[::-1]).sum() / 2), unit="")


def _table_1(study: Study) -> tuple[BitChannel, float]:
    """Returns the link, and the first code's threshold on it."""
    keys = study.parameters("table1")
    link = _link(keys)
    columns = [keys.numbers(name) for name in ("snr", "check-degree", "max-degree")]
    thresholds = []
    for number, (paper, lambda_, snr_db, checks, highest) in enumerate(
            zip(_TABLE_1, keys.texts("lambda"), *columns), start=1):
        name, rho = f"Table 1, code {number}", f"{checks:g}:1"
        found = link.threshold(lambda_, rho)
        thresholds.append(found["snr_db"])
        study.figure(f"table1-{number}", exit_chart(link, lambda_, rho, found),
                     f"{name}, by density evolution.")
        study.claim(f"{name}: threshold", f"decodes at {paper[0]} dB", Range(high=paper[0]),
                    Estimate.exact(found["snr_db"]))
        study.claim(f"{name}: gap from its threshold to the BICM limit", "at most 0.09 dB",
                    Range(0, 0.09), Estimate.exact(found["gap_db"]))
        study.claim(f"{name}: rate that the method reaches under the same limits",
                    f"{paper[2]:.3f}", Range(low=paper[2] - 0.0005),
                    Estimate.exact(link.design(snr_db, int(highest), int(checks))["rate"]), unit="")
    return link, thresholds[0]


def _gaussian_baseline(study: Study, link: BitChannel, threshold_db: float) -> None:
    keys = study.parameters("gaussian")
    design = BitChannel().design(keys.number("snr"), int(keys.number("max-degree")),
                                 int(keys.number("check-degree")))
    needed = link.threshold(design["lambda"], design["rho"])["snr_db"]
    study.claim("Section 5: threshold on this link of a code designed for Gaussian noise",
                "about 10.2 dB", within(10.2, _COMPUTED_DB), Estimate.exact(needed))
    study.claim("Section 5: gain of code 1 over that code, in threshold", "about 0.2 dB", _GAIN,
                Estimate.exact(needed - threshold_db))
    Code(f"peg:{keys.text('construction')},lambda={degrees_text(design['lambda'])},"
         f"rho={degrees_text(design['rho'])}").save(study.folder / "gaussian.alist")


def _error_rates(study: Study) -> None:
    curves = study.simulate("fig9", "Figure 9. Two codes of rate 0.74 on the same link.")
    ours, baseline = curves["code 1"], curves["designed for Gaussian noise"]
    study.claim("Figure 9: gain of code 1 over the code for Gaussian noise, at BER 1e-3",
                "about 0.2 dB", _GAIN, baseline.crossing(1e-3) - ours.crossing(1e-3))
    study.claim("Figure 9: BER of code 1 at 10.6 dB", "a floor near 1e-6", Range(3e-7, 3e-6),
                ours.rate_at(10.6), unit="")


def _reed_solomon(study: Study) -> None:
    bound = reed_solomon_bound(255, 239, 1e-6)
    for kind, paper in ("byte", 0.0159), ("bit", 0.002003):
        study.claim(f"Equation 12: the {kind} erasure rate that RS(255,239) bears", f"{paper}",
                    within(paper, paper / 100), Estimate.exact(bound[kind]), unit="")


def reproduce(study: Study) -> None:
    _capacities(study)
    _densities(study)
    _gaussian_baseline(study, *_table_1(study))
    _error_rates(study)
    _reed_solomon(study)
