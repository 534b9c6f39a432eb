"""tx and rx at length: ./run python benchmarks/radios.py [speed] [line]. No radio is opened."""
import contextlib
import io
import json
import os
import resource
import tempfile
import time
from multiprocessing import get_context
from typing import Any, Callable

import numpy as np
from findings import chosen
from gnuradio import blocks, gr, plcldpc
from gnuradio.plcldpc.api.line import save_response
from gnuradio.plcldpc.cli.main import main
from gnuradio.plcldpc.radio.devices import RADIOS, Usrp

MODE = plcldpc.Mode("wideband")
SNR_DB, LEVEL = 15, 0.1
IMPULSES, TONE = "class-a:A=0.1,gamma=0.01", "tone:frequency=12.003M,gamma=0.03"
NOISES = [[IMPULSES], ["burst"], ["colored:gamma=0.3"], [TONE], ["class-a:A=0.1,gamma=0.1", TONE]]


def command(line: str) -> Any:
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main([*line.split(), "--json"])
    return json.loads(out.getvalue())


def record(noises: list[str], packets: int) -> None:
    """Writes heard.cf32: test packets over 15 paths."""
    command(f"tx --test {packets} heard.cf32")
    channel = plcldpc.Channel("zd15", MODE.sample_rate, MODE.center)
    channel.response(MODE.frequencies, normalize=True)
    heard = LEVEL * channel.apply(np.fromfile("heard.cf32", np.complex64))
    background = LEVEL**2 * MODE.tone_energy / 10**(SNR_DB / 10)
    noise = plcldpc.Noise(noises, MODE.sample_rate, MODE.center, background=background)
    (heard + noise.generate(len(heard))).tofile("heard.cf32")


def snr_for_a_tenth_lost(link_at: Callable[[float], str]) -> float:
    low, high = 2.0, 18.0
    while high - low > 0.07:
        middle = (low + high) / 2
        point, = command(f"sim --mode wideband --knowledge estimated {link_at(middle)} "
                         "--max-frames 1800 --frame-errors 200")["points"]
        low, high = (middle, high) if point["per"] > 0.1 else (low, middle)
    return (low + high) / 2


def saved_line_at(snr_db: float) -> str:
    frequencies, real, imaginary = np.loadtxt("line.csv", delimiter=",", skiprows=2).T
    save_response("weaker.csv", frequencies, (real + 1j * imaginary) * 10**((snr_db - SNR_DB) / 20))
    return "--channel weaker.csv --noise line.cf32 --levels measured"


def line() -> None:
    """The SNR that loses a tenth of the packets, on a model and on what rx saved of it."""
    for noises in NOISES:
        record(noises, 200)
        command("rx heard.cf32 --save-channel line.csv --save-noise line.cf32")
        flags = "--channel zd15" + "".join(f" --noise {noise}" for noise in noises)
        model = snr_for_a_tenth_lost(lambda snr_db: f"{flags} --snr {snr_db}")
        print(f"{' + '.join(noises)}: model {model:.1f} dB, "
              f"saved {snr_for_a_tenth_lost(saved_line_at):.1f} dB", flush=True)


class Playback(Usrp):
    """In a radio's place, with no limit to its pace."""

    def open(self, mode: Any, sending: bool) -> Any:
        return (blocks.null_sink(gr.sizeof_gr_complex) if sending
                else blocks.file_source(gr.sizeof_gr_complex, "heard.cf32", True))


def time_one(words: str, samples: int) -> None:
    began = time.process_time()
    packets = command(f"{words} --radio uhd")["packets"]
    rate = samples / (time.process_time() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"{words[:2]}: {packets} packets, {rate / 1e6:.0f} MS/s, {peak} MiB", flush=True)


def speed() -> None:
    """Samples for each second of CPU time over all threads, and the peak memory."""
    RADIOS["uhd"] = Playback
    record([IMPULSES], 100)
    stride = os.path.getsize("heard.cf32") // 8 // 100
    os.truncate("heard.cf32", 99 * 8 * stride)  # without its last packet the test never finishes
    for packets in (3000, 30000):
        for words in (f"tx --test {packets}", f"rx --duration {packets * stride / 1e7}"):
            job = get_context("fork").Process(target=time_one, args=(words, packets * stride))
            job.start()
            job.join()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in chosen(__doc__, speed, line):
            part()
