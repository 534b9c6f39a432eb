"""Binary against GF(16) codes on OFDM."""
from .claims import Range, gain_of, least
from .curves import Curves
from .study import Study

CITATION = ("Al-Rubaye, Tsimenidis and Johnston, “Non-binary LDPC coded OFDM in impulsive power "
            "line channels”")
CHOICES = [
    "The matrices are not published. Ours come from progressive edge growth, with equations 35 "
    "and 36 read as fractions of nodes.",
    "The 1024 tones lie from 0.5 to 20 MHz. The channel is scaled to unit mean power gain, and the "
    "receiver knows it.",
    "Eb/N0 is against the background noise alone. The LLRs use the total noise power.",
    "The bit LLRs are exact, where equations 9 and 11 approximate max-log.",
    "Both decoders use the layered schedule.",
    "The paper has symbol likelihoods and a random bit interleaver, which exclude each other. We "
    "run GF(16) both ways, and each claim takes the better of the two.",
]

_BER = 1e-4
_NON_BINARY = ("GF(16)", "GF(16) bit-interleaved")
#: The paths, whether there are impulses, and the paper's gains over binary and over no code.
_FIGURES = {1: (4, False, 7, 21), 2: (15, False, 7, 21), 3: (4, True, 6, 20), 4: (15, True, 6, 20)}


def reproduce(study: Study) -> None:
    for number, (paths, impulses, over_binary, over_uncoded) in _FIGURES.items():
        caption = f"Figure {number}. {paths} paths, with{'' if impulses else 'out'} impulses."
        curves = study.simulate(f"fig{number}", caption)
        study.draw(f"fig{number}-coded", f"Figure {number}, the coded curves alone.",
                   Curves(item for item in curves.items() if not item[0].startswith("uncoded")))
        for modulation, group in curves.groups().items():
            best = least(group[name].crossing(_BER) for name in _NON_BINARY)
            text = f"Figure {number}, {modulation}: gain of GF(16) at BER 1e-4"
            study.claim(f"{text} over the binary code", f"about {over_binary} dB",
                        gain_of(over_binary), group["binary"].crossing(_BER) - best)
            study.claim(f"{text} over no code", f"more than {over_uncoded} dB",
                        Range(low=over_uncoded), group["uncoded"].crossing(_BER) - best)
