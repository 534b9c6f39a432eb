"""The speed of our blocks beside the stock ones, in CPU time of the whole flowgraph."""
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import analog, blocks, fec, gr

from . import _blocks
from .api import Code, Encoder

ITERATIONS = 50
# gr-fec's decoder takes twice its input as the LLR at a sigma of 0.5. Later releases have no sigma,
# and take the input itself.
_STOCK_HAS_SIGMA = "sigma" in fec.ldpc_decoder.make.__doc__
STOCK_INPUT_SCALE = 0.5 if _STOCK_HAS_SIGMA else 1.0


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


def stock_decoder(matrix: Path) -> Any:
    """The gr-fec definition."""
    if _STOCK_HAS_SIGMA:
        return fec.ldpc_decoder.make(str(matrix), 0.5, ITERATIONS)
    return fec.ldpc_decoder.make(str(matrix), ITERATIONS)


def noisy_llrs(code: Code, ebn0: float, frames: int) -> Any:
    """Those of random codewords on BPSK, with the ports' sign."""
    variance = code.code_bits / code.info_bits / 2 / 10 ** (ebn0 / 10)
    random = np.random.default_rng(1)
    coded = Encoder(code).encode(random.integers(0, 2, (frames, code.info_bits), np.uint8))
    return (2 / variance * random.normal(2.0 * coded - 1, variance**0.5)).astype(np.float32)


def decoder_block_mbps(code: str = "peg1008", decoder: str = "auto", ebn0: float = 2.5,
                       seconds: float = 1.0) -> Comparison:
    """Information Mbit/s of the LDPC Decoder and of gr-fec's, on the same matrix and noise.

    Both stop early, and after at most 50 iterations unless `decoder` says otherwise for ours.
    """
    matrix = Code(code)
    llrs = noisy_llrs(matrix, ebn0, 1024)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        matrix.save(folder / "code.alist")
        stock = fec.decoder(stock_decoder(folder / "code.alist"), gr.sizeof_float, gr.sizeof_char)
        stock.set_max_noutput_items(stock.output_multiple())  # so that it stops on time
        speeds = []
        for block, scale in ((_blocks.decoder(code, decoder), 1), (stock, STOCK_INPUT_SCALE)):
            (llrs * np.float32(scale)).tofile(folder / "input")
            source = blocks.file_source(gr.sizeof_float, str(folder / "input"), True)
            speeds.append(_items_a_second([source, block], seconds) / 1e6)
    return Comparison(*speeds)


def noise_source_msps(seconds: float = 0.5) -> Comparison:
    """Complex MS/s of the Class A Noise Source and of the stock Gaussian Noise Source."""
    sources = _blocks.class_a_source(0.1, 0.01), analog.noise_source_c(analog.GR_GAUSSIAN, 1)
    return Comparison(*(_items_a_second([source], seconds) / 1e6 for source in sources))
