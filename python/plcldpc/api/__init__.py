"""The NumPy interface. `gnuradio.plcldpc` offers each name here, and long calls release the GIL."""
from .codes import Code, Encoder
from .decoders import Decoded, Decoder, StreamDecoder
from .design import BitChannel, reed_solomon_bound
from .line import Channel, Noise, estimate_noise
from .modem import Demodulator, Mode, Modulator
from .simulation import simulate

__all__ = [
    "BitChannel",
    "Channel",
    "Code",
    "Decoded",
    "Decoder",
    "Demodulator",
    "Encoder",
    "Mode",
    "Modulator",
    "Noise",
    "StreamDecoder",
    "estimate_noise",
    "simulate",
    "reed_solomon_bound",
]
