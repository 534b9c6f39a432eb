"""Short codes and bit flipping on narrowband lines."""
import math

from .claims import Estimate, Range, gain_of, least
from .curves import Curves
from .study import Study

CITATION = ("El Maammar, Bri and Foshi, “A comparative simulation study of different decoding "
            "schemes in LDPC coded OFDM systems for NB-PLC channel”")
CHOICES = [
    "The matrices are not published. (273,191) is the projective-plane code PG(2,16), and the "
    "other two are (3,6)-regular, by progressive edge growth. Table 1's rate 0.125 fits none.",
    "OFDM has 124 tones below 500 kHz, one in 8 a pilot, with BPSK. Table 1's prefix of 0.53 has "
    "no unit; ours is 32 samples. The receiver knows the channel.",
    "The channel is one draw of equation 15, with f in place of f^k in its delay: 20 paths of up "
    "to 800 m.",
    "Bursts have 10 times the background's power, as published. We let them last 0.2 ms and start "
    "2 ms apart on average, and add one interferer with the background's power.",
    "The paper does not define its SNR. Ours is Es/N0 against the background. Figure 4 compares "
    "codes of different rates, so its gains are given in Eb/N0 too.",
    "The weighted decoders flip one bit an iteration, as published. IWBF has α = 1.",
]

_BER = 1e-2
_FLIPPING = ("BF", "WBF", "IWBF", "IRRWBF")
_SHORT = "regular96"
_RATE_GAIN_DB = 10 * math.log10(191 / 273 / 0.5)


def _figure(study: Study, number: int, impulses: bool) -> dict[str, Curves]:
    caption = f"Figure {number}. Five decoders, with{'' if impulses else 'out'} impulses."
    codes = study.simulate(f"fig{number}", caption).groups()
    study.claim(
        f"Figure {number}: least gain of BP over a bit-flipping decoder, at BER 1e-2",
        "BP is the best", Range(low=0),
        least(curves[name].crossing(_BER) - curves["BP"].crossing(_BER)
              for curves in codes.values() for name in _FLIPPING))
    for code, curves in codes.items() if impulses else ():
        study.claim(f"Figure {number}, {code}: gain of IRRWBF over WBF, at BER 1e-2", "a gain",
                    Range(low=0), curves["WBF"].crossing(_BER) - curves["IRRWBF"].crossing(_BER))
    return codes


def _gain(codes: dict[str, Curves], code: str, decoder: str) -> Estimate:
    short, long = (codes.get(name, Curves())[decoder].crossing(_BER) for name in (_SHORT, code))
    return short - long


def reproduce(study: Study) -> None:
    codes = _figure(study, 4, impulses=False)
    for decoder in ("WBF", "IRRWBF"):
        for axis, shift in (("SNR", 0), ("Eb/N0", _RATE_GAIN_DB)):
            study.claim(f"Figure 4, {decoder}: gain in {axis} of (273,191) over (96,48), "
                        "at BER 1e-2", "0.5 dB", gain_of(0.5),
                        _gain(codes, "pg273", decoder) - Estimate.exact(-shift))
    _figure(study, 5, impulses=True)
    codes = _figure(study, 6, impulses=False)
    for decoder, decibels in (("WBF", 0.2), ("IRRWBF", 1.5)):
        study.claim(f"Figure 6, {decoder}: gain of (1080,540) over (96,48), at BER 1e-2",
                    f"{decibels} dB", gain_of(decibels), _gain(codes, "regular1080", decoder))
    _figure(study, 7, impulses=True)
