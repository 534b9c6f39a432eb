"""The NumPy interface. `gnuradio.plcldpc` offers each name here, and long calls release the GIL."""
from .line import Channel, Noise, estimate_noise
from .simulation import simulate

__all__ = [
    "Channel",
    "Noise",
    "estimate_noise",
    "simulate",
]
