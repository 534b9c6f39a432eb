"""Holds the modem to its targets, at full counts.

    ./run python benchmarks/modem.py [clean] [offsets] [interferers] [noise] [memory] [speed]
"""
import functools
import resource
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

import numpy as np
import pmt
from findings import Findings, report
from gnuradio import blocks, channels, gr, plcldpc

MODE = {"mode": "wideband"}
CHANNEL, NOISE = "zd15", "class-a:A=0.1,gamma=0.01"
LEVEL = 0.25  # of the transmitter's: leaves the 8 bits 24 dB over the signal for impulses
DC_SPIKE = 0.05 + 0.03j  # about as strong as the whole signal


def transmitter_of(payloads: Iterable[Any], gap: int = 0) -> Any:
    transmitter = plcldpc.transmitter(MODE, gap=gap)
    for payload in payloads:
        transmitter.to_basic_block()._post(
            pmt.intern("packets"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(payload)))
    transmitter.finish()
    return transmitter


def random_payloads(count: int) -> Any:
    return np.random.default_rng(1).integers(0, 256, (count, 1000), np.uint8)


def impaired(count: int, snr_db: float, ppm: float) -> list[Any]:
    """Back-to-back packets through the line, two unequal clocks and an 8-bit converter."""
    transmitter, band = transmitter_of(random_payloads(count)), plcldpc.band.of_mode(MODE["mode"])
    cycles_a_sample = 1e-6 * ppm * transmitter.center() / transmitter.sample_rate()
    return [transmitter, plcldpc.multipath_channel(CHANNEL, band),
            channels.channel_model(frequency_offset=cycles_a_sample, epsilon=1 + 1e-6 * ppm),
            plcldpc.noise_source([NOISE], transmitter.background_power(snr_db), band),
            blocks.multiply_const_cc(LEVEL), blocks.add_const_cc(DC_SPIKE),
            blocks.complex_to_interleaved_char(False, 127),
            blocks.interleaved_char_to_complex(False, 127)]


def run(chain: Sequence[Any], largest_cut: int = 1 << 20, store: Any = None) -> None:
    top = gr.top_block()
    top.connect(*chain)
    if store:
        top.msg_connect(chain[-1], "packets", store, "store")
    top.run(largest_cut)


def clean() -> Findings:
    random = np.random.default_rng(2)
    kinds: list[Callable[[int], Any]] = [lambda size: random.integers(0, 256, size),
                                         lambda size: np.full(size, random.integers(256)),
                                         np.arange]
    for gap, cut in ((0, 4093), (777, 331)):
        sizes = (65535 ** random.random(10000) ** 2).astype(int)
        sent = [kinds[i % 3](size).astype(np.uint8) for i, size in enumerate(sizes)]
        store, port = blocks.message_debug(), pmt.intern("store")
        run([transmitter_of(sent, gap), plcldpc.receiver(MODE)], cut, store)
        heard = [*map(store.get_message, range(store.num_messages())),
                 *(store.delete_head_nowait(port) for _ in range(store.nmsgs(port)))]
        right = sum(np.array_equal(payload, pmt.to_python(pmt.cdr(message)))
                    for payload, message in zip(sent, heard))
        yield (f"clean line, gaps of {gap}, cuts of up to {cut}: {right} of {len(sent)} in order, "
               f"{sizes.min()} to {sizes.max()} bytes", right == len(sent))


def one_percent_point(loss_at: Callable[[float], float], start_db: float) -> float:
    """Climbs in quarters of a dB, and interpolates the logarithm of the loss."""
    snr_db, before, loss = start_db, 1.0, loss_at(start_db)
    while loss > 0.01:
        snr_db, before, loss = snr_db + 0.25, loss, loss_at(snr_db + 0.25)
    return float(snr_db - 0.25 * np.log(0.01 / max(loss, 1e-4)) / np.log(before / max(loss, 1e-4)))


def simulated_loss(snr_db: float) -> float:
    point = plcldpc.simulate(**MODE, channel=CHANNEL, noise=NOISE, snr=snr_db, max_frames=27000)
    return float(point["packet_errors"][0] / point["packets"][0])


@functools.cache
def live_point(ppm: float) -> float:
    def loss_at(snr_db: float) -> float:
        receiver = plcldpc.receiver(MODE)
        run([*impaired(2000, snr_db, ppm), receiver])
        return float(1 - receiver.packets() / 2000)
    return one_percent_point(loss_at, 3.5)


def offsets() -> Findings:
    ideal = one_percent_point(simulated_loss, 3)
    for ppm in (50, -50):
        point = live_point(ppm)
        yield (f"1% loss with {ppm:+} ppm, a DC spike and 8 bits: {point:.2f} dB, beside "
               f"{ideal:.2f} dB with perfect knowledge and no offsets", point - ideal <= 2)


def interferers() -> Findings:
    def needed(*tones: str) -> float:
        return float(plcldpc.simulate(**MODE, channel=CHANNEL, noise=[[NOISE, *tones]], snr=3,
                                      knowledge="estimated", find="per=1e-2")["found_db"][0])
    alone = needed()
    for over_db in (0, 20, 40, 60):
        cost = needed(f"tone:frequency=11.2345M,gamma={10**(-over_db / 10)}") - alone
        yield f"a tone {over_db} dB over the background costs {cost:.2f} dB", cost < 1


def noise() -> Findings:
    band = plcldpc.band.of_mode(MODE["mode"])
    for specs in ([], [NOISE]):
        receiver = plcldpc.receiver(MODE)
        run([plcldpc.noise_source(specs, 1, band), blocks.head(gr.sizeof_gr_complex, 10**8),
             receiver])
        yield (f"1e8 samples of {specs or 'Gaussian noise'}: {receiver.packets()} packets, "
               f"{receiver.bad_headers()} bad headers", receiver.packets() == 0)


def memory() -> Findings:
    top, receiver = gr.top_block(), plcldpc.receiver(MODE)
    top.connect(*impaired(6000, 7, 50), receiver)
    top.start()
    resident = []
    for packets in (500, 5000):
        while receiver.packets() < packets:
            time.sleep(0.05)
        # Without the shared pages: GNU Radio's ring buffers have a fixed size, but are mapped twice
        # and count again as reads happen to wrap.
        _, resident_pages, shared, *_ = map(int, Path("/proc/self/statm").read_text().split())
        resident.append((resident_pages - shared) * resource.getpagesize() / 2**20)
    top.stop()
    top.wait()
    yield (f"{resident[0]:.1f} MiB allocated after 500 packets, and {resident[1]:.1f} after 5,000",
           resident[1] < resident[0] + 1)


def speed() -> Findings:
    snr_db = live_point(50) + 3
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "line.cf32")
        run([*impaired(1000, snr_db, 50), blocks.file_sink(gr.sizeof_gr_complex, str(path))])
        receiver, began = plcldpc.receiver(MODE), time.process_time()
        run([blocks.file_source(gr.sizeof_gr_complex, str(path)), receiver])
        rate = path.stat().st_size / gr.sizeof_gr_complex / (time.process_time() - began)
    yield (f"at {snr_db:.2f} dB: {receiver.packets()} of 1000 packets, {rate / 1e6:.1f} MS/s of "
           "the whole flowgraph's CPU time", rate >= receiver.sample_rate())


if __name__ == "__main__":
    sys.exit(report(__doc__, clean, offsets, interferers, noise, memory, speed))
