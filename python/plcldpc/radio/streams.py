"""The flowgraphs between the command and a radio."""
import contextlib
import queue
import signal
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

_CHUNK = 1 << 17       # samples; fewer would cost more in Python than in the modem
_MOST_CHUNKS = 1 << 7  # 1.7 s at 10 MS/s, for packets that are slow to decode
_PATIENCE = 10         # seconds without a sample


@contextlib.contextmanager
def _running(top: gr.top_block) -> Iterator[list[int]]:
    """Gives a list that Ctrl-C and SIGTERM add to: as exceptions, they could leave a radio on."""
    signals: list[int] = []
    before = {number: signal.signal(number, lambda received, _: signals.append(received))
              for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        top.start()
        yield signals
    finally:
        top.stop()
        top.wait()
        for number, handler in before.items():
            signal.signal(number, handler)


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
        with _running(top) as signals:
            waiting = threading.Thread(target=top.wait, daemon=True)
            waiting.start()
            while waiting.is_alive():
                show(transmitter.sent())
                if signals:
                    top.stop()
                waiting.join(0.2)
        return transmitter.sent(), bool(signals)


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

    def take(self, signals: list[int]) -> Iterator[Samples]:
        waited = 0
        while not signals:
            try:
                yield self.chunks.get(timeout=1)
                waited = 0
            except queue.Empty:
                waited += 1
                if waited == _PATIENCE:
                    raise TimeoutError(f"the radio gave no samples for {waited} s") from None


@contextlib.contextmanager
def listen(mode: Mode, radio: Radio) -> Iterator[Iterator[Samples]]:
    """Gives the radio's samples in pieces, until Ctrl-C."""
    with logs_on_standard_error():
        source, handover, top = radio.open(mode, sending=False), _Handover(), gr.top_block()
        source.set_min_output_buffer(0, 1 << 20)
        top.connect(source, handover)
        with _running(top) as signals:
            yield handover.take(signals)
