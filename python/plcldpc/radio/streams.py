"""The flowgraphs between the command and a radio."""
import contextlib
import queue
import threading
from typing import Any, Callable, Iterator

import numpy as np
from gnuradio import gr

from .. import _blocks
from ..api.modem import Mode
from ..logs import logs_on_standard_error
from .blocks import packet_source
from .devices import Radio
from .samples import Samples

_CHUNK = 1 << 15       # samples; fewer would cost more in Python than in the modem
_MOST_CHUNKS = 1 << 9  # 1.7 s at 10 MS/s, for packets that are slow to decode
_PATIENCE = 10         # seconds without a sample


def transmit(source: packet_source, mode: Mode, radio: Radio, amplitude: float, gap: int,
             show: Callable[[int], None]) -> tuple[int, bool]:
    """Returns the packets sent, and whether Ctrl-C ended it."""
    with logs_on_standard_error():
        transmitter = _blocks.transmitter(mode.settings, amplitude, gap, not radio.takes_bursts)
        sink = radio.open(mode, sending=True)
        top = gr.top_block()
        transmitter.set_min_output_buffer(0, 1 << 18)
        top.connect(transmitter, sink)
        top.msg_connect(source, "packets", transmitter, "packets")
        top.msg_connect(transmitter, "ready", source, "ready")
        ended = threading.Event()

        def wait() -> None:
            top.wait()
            ended.set()

        top.start()
        threading.Thread(target=wait, daemon=True).start()
        try:
            while not ended.wait(0.5):
                show(transmitter.sent())
        except KeyboardInterrupt:
            top.stop()
            ended.wait()
            return transmitter.sent(), True
        return transmitter.sent(), False


class _Handover(gr.sync_block):
    """Passes samples to another thread. If that falls behind, the radio overflows and says so."""

    def __init__(self) -> None:
        super().__init__("handover", [np.complex64], None)
        self.chunks: queue.Queue[Samples] = queue.Queue(_MOST_CHUNKS)
        self.set_output_multiple(_CHUNK)

    def work(self, inputs: list[Samples], _: Any) -> int:
        try:
            self.chunks.put(inputs[0][:_CHUNK].copy(), timeout=0.1)
        except queue.Full:
            return 0
        return _CHUNK

    def take(self) -> Iterator[Samples]:
        while True:
            try:
                yield self.chunks.get(timeout=_PATIENCE)
            except queue.Empty:
                raise ConnectionError(f"the radio gave no samples for {_PATIENCE} s") from None


@contextlib.contextmanager
def listen(mode: Mode, radio: Radio) -> Iterator[Iterator[Samples]]:
    with logs_on_standard_error():
        source, handover, top = radio.open(mode, sending=False), _Handover(), gr.top_block()
        source.set_min_output_buffer(0, 1 << 20)
        top.connect(source, handover)
        top.start()
        try:
            yield handover.take()
        finally:
            top.stop()
            top.wait()
