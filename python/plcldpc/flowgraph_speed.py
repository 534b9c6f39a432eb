"""The speed of our blocks beside the stock ones, in CPU time of the whole flowgraph."""
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import analog, blocks, fec, gr

from . import _blocks
from .api import Code, Encoder


class Comparison(NamedTuple):
    ours: float
    stock: float


def _items_a_second(chain: list[Any], seconds: float) -> float:
    top = gr.top_block()
    sink = blocks.null_sink(chain[-1].output_signature().sizeof_stream_item(0))
    top.connect(*chain, sink)
    began = time.process_time()
    top.start()
    while time.process_time() - began < seconds or not sink.nitems_read(0):
        time.sleep(0.02)
    top.stop()
    top.wait()
    return float(chain[-1].nitems_written(0) / (time.process_time() - began))


def _stock_decoder(matrix: Path, deviation: float, iterations: int) -> Any:
    try:
        definition = fec.ldpc_decoder.make(str(matrix), deviation, iterations)
    except TypeError:  # later releases take no deviation
        definition = fec.ldpc_decoder.make(str(matrix), iterations)
    block = fec.decoder(definition, gr.sizeof_float, gr.sizeof_char)
    block.set_max_noutput_items(block.output_multiple())
    return block


def decoder_block_mbps(code: str = "peg1008", decoder: str = "auto", ebn0: float = 2.5,
                       seconds: float = 1.0) -> Comparison:
    """Information Mbit/s of the LDPC Decoder and of gr-fec's, on the same matrix and noise.

    Both stop early, and after at most 50 iterations unless `decoder` says otherwise for ours.
    """
    ours = _blocks.ldpc_code(code)
    deviation = (ours.code_bits / ours.info_bits / 2 / 10 ** (ebn0 / 10)) ** 0.5
    random = np.random.default_rng(1)
    matrix = Code(code)
    coded = Encoder(matrix).encode(random.integers(0, 2, (1024, ours.info_bits), np.uint8))
    samples = (2.0 * coded - 1 + random.normal(0, deviation, coded.shape)).astype(np.float32)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        matrix.save(folder / "code.alist")
        # The stock decoder takes the samples themselves, and scales them by its own deviation.
        inputs = {"ours": samples * np.float32(2 / deviation**2), "stock": samples}
        decoders = {"ours": _blocks.decoder(ours, decoder),
                    "stock": _stock_decoder(folder / "code.alist", deviation, 50)}
        speeds = {}
        for side, block in decoders.items():
            inputs[side].tofile(folder / side)
            source = blocks.file_source(gr.sizeof_float, str(folder / side), True)
            speeds[side] = _items_a_second([source, block], seconds) / 1e6
    return Comparison(**speeds)


def noise_source_msps(seconds: float = 0.5) -> Comparison:
    """Complex MS/s of the Class A Noise Source and of the stock Gaussian Noise Source."""
    sources = _blocks.class_a_source(0.1, 0.01), analog.noise_source_c(analog.GR_GAUSSIAN, 1)
    return Comparison(*(_items_a_second([source], seconds) / 1e6 for source in sources))
