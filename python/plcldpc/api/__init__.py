"""The NumPy interface. `gnuradio.plcldpc` offers each name here, and long calls release the GIL."""
from .codes import Code, Encoder
from .design import BitChannel, reed_solomon_bound
from .line import Channel, Noise, estimate_noise
from .simulation import simulate

__all__ = [
    "BitChannel",
    "Channel",
    "Code",
    "Encoder",
    "Noise",
    "estimate_noise",
    "simulate",
    "reed_solomon_bound",
]
