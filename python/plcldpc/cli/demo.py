"""Sends a file through the packet modem and a simulated power line, in a GNU Radio flowgraph.

It checks the bytes that arrive, and draws the line with the receivers side by side.
"""
import argparse
import time
from pathlib import Path
from typing import Any

from .. import _core
from ..figures import check_figure_path, new_figure, save_figure
from ..files import atomic_write, check_distinct
from ..logs import logs_on_standard_error
from . import JobFailed, Result
from .options import number

EXAMPLE = "plcldpc demo photo.jpg --out demo-output"

MODE, CHANNEL = "wideband", "zd15"
A, GAMMA = 0.1, 0.01
NOISE = f"class-a:A={A},gamma={GAMMA}"
PACKET_BYTES = 1000
MAX_FILE_BYTES = 32 << 20
RECEIVERS = ("total-power", "fmmf", "mmse", "iterative")
COMPARED_FER = 0.01

Packet = tuple[dict[str, Any], bytes]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).parents[1] / "LICENSE",
                        metavar="FILE", help="what to send (default: the licence's text)")
    parser.add_argument("--out", type=Path, default=Path("demo-output"), metavar="DIR",
                        help="for the received file and the picture (default: demo-output)")
    parser.add_argument("--snr", type=number, default=14.0, metavar="DB",
                        help="Es/N0 against the background noise (default: 14)")


def _read(path: Path) -> bytes:
    with open(path, "rb") as stream:
        data = stream.read(MAX_FILE_BYTES + 1)
    if not 0 < len(data) <= MAX_FILE_BYTES:
        raise ValueError(f"{path}: the demo sends from 1 byte to {MAX_FILE_BYTES >> 20} MiB")
    return data


def _cross_the_line(payloads: list[bytes], snr_db: float) -> tuple[list[Packet], int, float]:
    """Returns the packets that arrived, the samples on the line and the seconds they took."""
    import pmt
    from gnuradio import blocks, gr

    from .. import _blocks

    transmitter = _blocks.transmitter({"mode": MODE}, gap=1000)
    channel = _blocks.multipath_channel(CHANNEL, _blocks.band.of_mode(MODE))
    noise = _blocks.class_a_source(A, GAMMA, transmitter.background_power(snr_db))
    receiver = _blocks.receiver({"mode": MODE})
    store = blocks.message_debug()

    top = gr.top_block()
    top.connect(transmitter, channel, noise, receiver)
    top.msg_connect(receiver, "packets", store, "store")
    for payload in payloads:
        pdu = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(payload), list(payload)))
        transmitter.to_basic_block()._post(pmt.intern("packets"), pdu)
    transmitter.finish()

    began = time.perf_counter()
    top.run()
    seconds = time.perf_counter() - began
    stored = [store.get_message(i) for i in range(store.num_messages())]
    # A block that hears of the flowgraph's end may leave its last messages unread.
    stored += [store.delete_head_nowait(pmt.intern("store"))
               for _ in range(store.nmsgs(pmt.intern("store")))]
    packets = [(pmt.to_python(pmt.car(pdu)), bytes(pmt.u8vector_elements(pmt.cdr(pdu))))
               for pdu in stored]
    return packets, transmitter.nitems_written(0), seconds


def _send(data: bytes, snr_db: float) -> tuple[bytes, Result]:
    """Returns what arrived, with zeros for lost packets, and the figures of the transfer."""
    payloads = [data[start:start + PACKET_BYTES] for start in range(0, len(data), PACKET_BYTES)]
    with logs_on_standard_error():
        packets, samples, seconds = _cross_the_line(payloads, snr_db)
    arrived = {metadata["sequence"]: payload for metadata, payload in packets}
    received = b"".join(arrived.get(i, bytes(len(sent))) for i, sent in enumerate(payloads))
    difference = int.from_bytes(data, "big") ^ int.from_bytes(received, "big")
    return received, {
        "bytes": len(data), "packets": len(payloads), "packets_lost": len(payloads) - len(arrived),
        "identical": received == data and len(arrived) == len(payloads),
        "code_bits": sum(metadata["code_bits"] for metadata, _ in packets),
        "errors_before": sum(metadata["corrected_bits"] for metadata, _ in packets),
        "errors_after": bin(difference).count("1"),
        "msps": samples / seconds / 1e6, "info_mbps": 8 * len(data) / seconds / 1e6,
        "simd": _core.simd()}


def _draw_line(channel_axes: Any, noise_axes: Any) -> None:
    import numpy as np

    from ..api import Channel, Noise

    frequencies = np.linspace(0.5e6, 20e6, 800)
    gains = Channel(CHANNEL, 19.5e6, 10.25e6).response(frequencies)
    channel_axes.plot(frequencies / 1e6, 20 * np.log10(np.abs(gains)))
    channel_axes.set(title="The channel: 15 paths", xlabel="Frequency (MHz)", ylabel="Gain (dB)")
    noise_axes.plot(np.abs(Noise(NOISE).generate(400)), linewidth=0.8, color="C3")
    noise_axes.set(title=f"The noise: Class A, A = {A}, Γ = {GAMMA}", xlabel="Sample",
                   ylabel="Magnitude / background")


def _curve(receiver: str, noise: str) -> tuple[Any, Any]:
    """Eb/N0 in dB and the frame error rate, from where frames begin to arrive."""
    from ..api import simulate

    link: dict[str, Any] = dict(ofdm="wideband", modulation="qpsk", channel=CHANNEL, noise=noise,
                                receiver=receiver, max_frames=6000)
    start = simulate(ebn0="4:2:40", stop="fer=0.9", frame_errors=40, **link)["ebn0_db"][-1] - 2
    points = simulate(ebn0=f"{start}:0.5:40", stop="fer=5e-3", frame_errors=300, **link)
    seen = points["frame_errors"] > 0
    return points["ebn0_db"][seen], points["fer"][seen]


def _draw_receivers(axes: Any) -> None:
    import numpy as np

    needed_db = {}
    for receiver, marker in zip(RECEIVERS, "s^vo"):
        ebn0_db, fer = _curve(receiver, NOISE)
        axes.semilogy(ebn0_db, fer, label=receiver, marker=marker, markersize=4)
        needed_db[receiver] = np.interp(-np.log(COMPARED_FER), -np.log(fer[-3:]), ebn0_db[-3:])
    axes.semilogy(*_curve("background", "none"), "--", color="gray", label="no impulses")

    best, plain = needed_db["iterative"], needed_db["total-power"]
    axes.annotate("", (best, COMPARED_FER), (plain, COMPARED_FER), arrowprops={"arrowstyle": "->"})
    axes.text((best + plain) / 2, 1.1 * COMPARED_FER, f"{plain - best:.0f} dB", ha="center")
    axes.set(title="The receivers: peg1008, QPSK, 1024 tones", ylabel="Frame error rate",
             xlabel="Eb/N0 against the background (dB)")
    axes.legend(loc="center", bbox_to_anchor=(0.5, 0.63))


def _draw(path: Path) -> None:
    figure = new_figure(10.5, 5)
    axes = figure.subplot_mosaic([["channel", "receivers"], ["noise", "receivers"]],
                                 gridspec_kw={"width_ratios": [2, 3]})
    _draw_line(axes["channel"], axes["noise"])
    _draw_receivers(axes["receivers"])
    for each in axes.values():
        each.grid(alpha=0.3)
    save_figure(figure, path)


def run(args: argparse.Namespace) -> Result:
    data = _read(args.file)
    if not -20 <= args.snr <= 100:
        raise ValueError(f"--snr must be from -20 to 100, not {args.snr:g}")
    copy, picture = args.out / f"received{args.file.suffix}", args.out / "demo.png"
    for output in (copy, picture):
        check_distinct(output, args.file)
    args.out.mkdir(parents=True, exist_ok=True)
    check_figure_path(picture)

    print(f"Sending {args.file.name}, {len(data):,} bytes: {MODE} modem, {CHANNEL}, {NOISE}, "
          f"SNR {args.snr:g} dB", flush=True)
    received, result = _send(data, args.snr)
    with atomic_write(copy) as stream:
        stream.write(received)
    print("  packets          {arrived} of {packets} arrived\n"
          "  before decoding  {errors_before:,} of {code_bits:,} bits wrong in those\n"
          "  after decoding   {errors_after:,} bits wrong in the file\n"
          "  speed            {msps:.1f} MS/s and {info_mbps:.1f} Mbit/s through the whole "
          "flowgraph, with {simd} kernels".format(
              arrived=result["packets"] - result["packets_lost"], **result))
    result["received"] = str(copy)
    if not result["identical"]:
        raise JobFailed(f"{copy} differs from the file that was sent", result)
    print(f"{copy} is identical to the file that was sent.")
    print("Simulating the receivers...", flush=True)
    _draw(picture)
    print(f"{picture} shows the channel, the noise and the receivers.")
    return {**result, "picture": str(picture)}
