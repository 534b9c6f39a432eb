"""Fits Class A noise to a recording: by its moments, and then by expectation-maximisation."""
import argparse
import math
import re
from typing import Any, Iterator

import numpy as np

from .. import _core
from ..figures import check_figure_path, new_figure, plain, save_figure
from ..radio import sigmf
from ..radio.recordings import read_recording
from ..radio.samples import FORMATS, Format
from . import Result
from .options import standard_stream

EXAMPLE = "plcldpc analyze noise.cf32 --plot fit.png"

_CHUNK = 1 << 20  # samples; the picture shows the first chunk
_LEAST_SAMPLES = 100
_TRACE_SAMPLES = 5000
_CONTAINERS = (b"RIFF", b"\x93NUMPY")
_TEXT = re.compile(rb"(\xef\xbb\xbf)?[\s -~]{16,}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN.cf32",
                        help="complex 32-bit floats, or by the name's ending real ones (.f32) or "
                             "integers (.cs16, .cs8, .cu8), or SigMF; - is a pipe")
    parser.add_argument("--real", action="store_true", help="one float a sample, whatever the name")
    parser.add_argument("--plot", metavar="FILE.png", help="draw the fit, as .png, .svg or .pdf")


def _raw_chunks(path: str, real: bool) -> Iterator[Any]:
    form = Format.of_path(path)
    if real and form.datatype != FORMATS["cf32"]:
        raise ValueError(f"{path}: --real is for 32-bit floats")
    sample_bytes = 4 if real else form.sample_bytes
    with open(standard_stream(path, "stdin"), "rb") as stream:
        data = stream.read(_CHUNK * sample_bytes)
        if data.startswith(_CONTAINERS) or _TEXT.fullmatch(data[:4096]):
            raise ValueError(f"{path}: it is text, WAV or NumPy's format; save the samples as "
                             "raw 32-bit floats, as a File Sink or NumPy's tofile does")
        while data:
            if len(data) % sample_bytes:
                raise ValueError(f"{path}: its size is not whole samples of {sample_bytes} bytes")
            yield np.frombuffer(data, np.float32) if real else form.decode(data)
            data = stream.read(_CHUNK * sample_bytes)


def _chunks(path: str, real: bool) -> Iterator[Any]:
    if not path.lower().endswith((sigmf.META, sigmf.DATA, sigmf.ARCHIVE)):
        yield from _raw_chunks(path, real)
    elif real:
        raise ValueError(f"{path}: --real is for raw files")
    else:
        with read_recording(path) as recording:
            yield from recording.chunks


def _estimate(path: str, real: bool) -> tuple[Result, Any]:
    """The fit, and the first samples."""
    estimator, first, total = _core.Estimator(real), None, 0
    for samples in _chunks(path, real):
        estimator.add(samples.view(np.float32))
        first = samples if first is None else first
        total += samples.size
    fit = estimator.estimate()
    if fit["samples"] < _LEAST_SAMPLES:
        raise ValueError(f"{path}: {fit['samples']} of its {total} samples are finite and not "
                         f"zero, and a fit needs {_LEAST_SAMPLES}")
    return {**fit, "skipped_samples": total - fit["samples"]}, first


def _exceedance(levels: Any, fit: Result, real: bool) -> Any:
    """The chance that a Class A sample's power is over each level."""
    index = fit["A"]
    chance = np.zeros_like(levels)
    for m in range(60 if index else 1):
        weight = math.exp(-index) * index**m / math.factorial(m)
        ratio = levels / (fit["background_power"] * (1 + m / (index * fit["gamma"]) if m else 1))
        chance += weight * (np.vectorize(math.erfc)(np.sqrt(ratio / 2)) if real else np.exp(-ratio))
    return chance


def _draw(samples: Any, fit: Result, real: bool, title: str, path: str) -> None:
    power = np.abs(samples.astype(complex))**2
    power = power[np.isfinite(power) & (power > 0)]
    decibels = 10 * np.log10(power / fit["background_power"])
    figure = new_figure(7, 6.5)
    trace, tail = figure.subplots(2, gridspec_kw={"height_ratios": [1, 2]})
    trace.plot(decibels[:_TRACE_SAMPLES], linewidth=0.4)
    top = decibels.max(initial=10) + 3
    trace.set(xlabel="Sample", ylabel="Power (dB over\nthe background)", ylim=(-10, top),
              title=plain(title))
    grid = np.linspace(-10, top, 80)
    levels = fit["background_power"] * 10**(grid / 10)
    over = 1 - np.searchsorted(np.sort(decibels), grid) / max(power.size, 1)
    tail.plot(grid[over > 0], over[over > 0], "o", markersize=3.5, label="measured")
    if fit["A"]:
        tail.plot(grid, _exceedance(levels, fit, real),
                  label=f"Class A, A = {fit['A']:.3g}, Γ = {fit['gamma']:.3g}")
    gaussian = {"A": 0, "background_power": fit["total_power"]}
    tail.plot(grid, _exceedance(levels, gaussian, real), "--", label="Gaussian of the same power")
    tail.set(yscale="log", ylim=(0.3 / max(power.size, 1), 1.5),
             xlabel="Power (dB over the background)", ylabel="Share of samples above")
    tail.grid(alpha=0.3)
    tail.legend()
    save_figure(figure, path)


def run(args: argparse.Namespace) -> Result:
    if args.plot:
        check_figure_path(args.plot)
    real = args.real or args.input.lower().endswith(".f32")
    fit, first = _estimate(args.input, real)
    skipped = f" ({fit['skipped_samples']} more are zero or not finite)"
    print(f"samples           {fit['samples']}{skipped if fit['skipped_samples'] else ''}\n"
          f"total power       {fit['total_power']:.4g}\n"
          f"background power  {fit['background_power']:.4g}")
    print(f"impulses          class-a:A={fit['A']:.4g},gamma={fit['gamma']:.4g}" if fit["A"]
          else "impulses          none")
    if args.plot:
        _draw(first, fit, real, args.input, args.plot)
    return fit
