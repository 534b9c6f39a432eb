"""The figures of capacity and of density evolution."""
from typing import Any, Mapping, Sequence

from .api.design import BitChannel, Degrees
from .figures import new_figure


def capacity_figure(points: Sequence[Mapping[str, float]]) -> Any:
    """Each point has `snr_db`, `cm` and `bicm`."""
    points = sorted(points, key=lambda point: point["snr_db"])
    figure = new_figure()
    axes = figure.subplots()
    for key, style in (("cm", "-"), ("bicm", "--")):
        axes.plot([point["snr_db"] for point in points], [point[key] for point in points],
                  style, marker=".", label=key.upper())
    axes.set(xlabel="SNR (dB)", ylabel="capacity (bits a code bit)", ylim=(0, 1.02))
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def exit_chart(link: BitChannel, lambda_: Degrees, rho: Degrees, found: Mapping[str, float]) -> Any:
    """Around the threshold that was `found` for these degrees."""
    figure = new_figure(11, 4.6)
    chart, tunnel = figure.subplots(1, 2)
    highest = 0.0
    for offset, note in ((0, "the threshold"), (0.5, "0.5 dB above"), (-0.2, "0.2 dB below")):
        snr_db = min(max(found["snr_db"] + offset, -40), 100)
        errors = link.error_trace(lambda_, rho, snr_db)
        before, after = errors[:-1], errors[1:]
        style = {"label": f"{snr_db:.2f} dB, {note}", "linewidth": 1.2}
        chart.plot(before, after, **style)
        tunnel.plot(before, 1 - after / before, **style)
        highest = max(highest, errors[0])
    chart.plot([0, highest], [0, highest], ":", color="grey", label="no progress")
    chart.set(ylabel="error rate out", title="Error-rate EXIT chart")
    tunnel.set(ylabel="relative fall in one iteration", yscale="log", ylim=(1e-4, 1),
               title="Width of the tunnel")
    for axes in (chart, tunnel):
        axes.set(xlabel="error rate in", xlim=(0, 1.02 * highest))
        axes.grid(alpha=0.3)
    chart.legend()
    figure.suptitle(f"Rate {found['rate']:.4f}, {found['gap_db']:.2f} dB above the BICM limit")
    return figure
