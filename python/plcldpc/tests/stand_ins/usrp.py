"""Stands in for `gnuradio.uhd`: an N210 with LFTX and LFRX, which checks its settings and tags.

Its line is a file of complex floats, named by the device argument `line`.
"""
import time

import numpy as np
import pmt
from gnuradio import gr

MASTER_CLOCK = 100e6
DIVIDERS = np.array([*range(4, 129), *range(130, 257, 2), *range(260, 513, 4)])
CLOCK_ERROR = 2.5e-6
NOISE_RMS = 1e-3

#: Every block made so far.
opened = []


def stream_args(cpu_format, otw_format="", args="", channels=()):
    return dict(cpu_format=cpu_format, otw_format=otw_format or "sc16", channels=list(channels))


class _Usrp(gr.sync_block):
    def __init__(self, address, stream, inputs, outputs):
        super().__init__("usrp_stand_in", inputs, outputs)
        keys = dict(pair.strip().split("=", 1) for pair in address.split(",") if pair.strip())
        if "line" not in keys:
            raise RuntimeError("LookupError: KeyError: No devices found for ----->\nEmpty address")
        assert stream == dict(cpu_format="fc32", otw_format="sc16", channels=[0])
        self.line = keys["line"]
        self.subdevice, self.rate, self.center = "A:AB", 1e6, 0.0
        self.faults = []
        opened.append(self)

    def set_subdev_spec(self, spec, mboard=0):
        if spec not in ("A:A", "A:B", "A:AB", "A:BA"):
            raise RuntimeError(f"AssertionError: {spec} is not a valid subdevice specification")
        self.subdevice, self.center = spec, 0.0

    def set_antenna(self, name, channel=0):
        raise RuntimeError(f"an LF board on an N210 has no antenna {name}")

    def set_gain(self, gain, channel=0):
        if gain:
            self.faults.append("an LF board has no gain")

    def set_samp_rate(self, rate):
        self.rate = MASTER_CLOCK / DIVIDERS[np.abs(DIVIDERS - MASTER_CLOCK / rate).argmin()]

    def get_samp_rate(self):
        return self.rate

    def set_center_freq(self, hertz, channel=0):
        step = MASTER_CLOCK / 2**32
        self.center = round(min(hertz, MASTER_CLOCK / 2) / step) * step

    def get_center_freq(self, channel=0):
        return self.center

    def start(self):
        if self.subdevice not in ("A:A", "A:B"):
            self.faults.append("the line is one real port")
        if not 0.4 * self.rate < self.center <= 30e6 - 0.4 * self.rate:
            self.faults.append("the band is not within 0 to 30 MHz")
        return True


class usrp_sink(_Usrp):
    """Sends only what lies within a burst."""

    def __init__(self, address, stream, length_tag_key=""):
        super().__init__(address, stream, [np.complex64], None)
        self._length_tag_key = length_tag_key
        self._samples, self._tags = [np.zeros(0, np.complex64)], []
        self.bursts, self.samples_taken = [], 0

    def work(self, inputs, _):
        self._samples.append(inputs[0].copy())
        self._tags += [(tag.offset, str(tag.key), pmt.to_python(tag.value))
                       for tag in self.get_tags_in_window(0, 0, len(inputs[0]))]
        self.samples_taken += len(inputs[0])
        return len(inputs[0])

    def _marked(self):
        def tagged(key):
            return sorted((offset, value) for offset, name, value in self._tags if name == key)

        if self._length_tag_key:
            return [(start, start + length) for start, length in tagged(self._length_tag_key)]
        starts, ends = tagged("tx_sob"), tagged("tx_eob")
        if len(starts) != len(ends) or not all(value is True for _, value in starts + ends):
            self.faults.append("tx_sob and tx_eob are not true and in pairs")
        return [(start, last + 1) for (start, _), (last, _) in zip(starts, ends)]

    def stop(self):
        samples, marked = np.concatenate(self._samples), self._marked()
        if [0] + [end for _, end in marked] != [start for start, _ in marked] + [len(samples)]:
            self.faults.append("the bursts overlap, or leave samples out")
        self.bursts = [samples[start:end] for start, end in marked]
        if any(burst[-32:].any() for burst in self.bursts):
            self.faults.append("a burst's end stays in the interpolating filters")
        if np.abs(samples).max(initial=0) > 0.8:
            self.faults.append("the interpolating filters overflow")
        with open(self.line, "wb") as line:
            for index, burst in enumerate(self.bursts):
                line.write(np.pad(burst, (37 * index % 500, 0)).data)
        return True


class usrp_source(_Usrp):
    """Hears the line on a clock of its own, in 16 bits, and then noise."""

    def __init__(self, address, stream):
        super().__init__(address, stream, None, [np.complex64])
        self._line = np.fromfile(self.line, np.complex64)
        self._random = np.random.default_rng(1)

    def work(self, _, outputs):
        first, count = self.nitems_written(0), min(len(outputs[0]), 8192)
        heard = NOISE_RMS * self._random.standard_normal(2 * count).view(complex)
        sent = self._line[first:first + count]
        turns = CLOCK_ERROR * self.center / self.rate * (first + np.arange(len(sent)))
        heard[:len(sent)] += sent * np.exp(2j * np.pi * turns)
        outputs[0][:count] = np.round(heard * 32767) / 32767
        if not len(sent):
            time.sleep(count / self.rate)
        return count
