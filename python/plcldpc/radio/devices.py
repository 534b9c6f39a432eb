"""What each radio can do, and the stock blocks set up for it."""
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Optional, Union

from ..api.modem import Mode


def hertz(value: float, unit: str = "Hz") -> str:
    scale, prefix = (1e6, "M") if abs(value) >= 1e6 else (1e3, "k")
    return f"{value / scale:.7g} {prefix}{unit}"


class Reach(NamedTuple):
    name: str
    lowest: float
    highest: float


# The Basic boards pass 250 MHz, but from half of an N210's clock on only as an alias.
REACHES = {"hackrf": Reach("a HackRF", 1e6, 6e9),
           "uhd": Reach("a USRP with LFTX and LFRX", 0, 30e6),
           "uhd-basic": Reach("a USRP with BasicTX and BasicRX", 1e6, 50e6)}
# A HackRF's own choice, three quarters of the rate, would cut off a mode's outer tones.
HACKRF_FILTER_SHARE = 0.9
_USRP_MOST_RATE = 25e6


def check_mode(mode: Mode, radio: str) -> None:
    """Refuses a band or a rate that the radio cannot do. No device is opened."""
    if radio not in REACHES:
        raise ValueError(f"the radio must be one of {', '.join(REACHES)}, not '{radio[:40]}'")
    reach, rate = REACHES[radio], mode.sample_rate
    low, high = mode.frequencies[0], mode.frequencies[-1]
    if not reach.lowest < low < high <= reach.highest:
        cure = "move the centre" if rate >= 2e6 or radio != "hackrf" else "use a USRP with LFTX"
        raise ValueError(f"the mode's tones lie from {hertz(float(f'{low:.4g}'))} to "
                         f"{hertz(float(f'{high:.4g}'))}, and {reach.name} reaches only "
                         f"{reach.lowest / 1e6:g} to {reach.highest / 1e6:g} MHz; {cure}")
    if radio == "hackrf" and (rate % 1e6 or not 2e6 <= rate <= 20e6):
        raise ValueError(f"a HackRF's sample rate is a whole number of MS/s from 2 to 20, not "
                         f"{hertz(rate, 'S/s')}")
    if radio != "hackrf" and rate > _USRP_MOST_RATE:
        raise ValueError(f"a USRP streams at most {hertz(_USRP_MOST_RATE, 'S/s')} over gigabit "
                         f"Ethernet, not {hertz(rate, 'S/s')}")


def check_usrp(block: Any, mode: Mode) -> None:
    """Refuses a USRP block that is not set as the mode needs. UHD itself takes the nearest."""
    if abs((rate := block.get_samp_rate()) / mode.sample_rate - 1) > 1e-6:
        raise ValueError(f"this USRP divides its clock by a whole number, and cannot do "
                         f"{hertz(mode.sample_rate, 'S/s')}; its nearest rate is "
                         f"{hertz(rate, 'S/s')}")
    if abs((center := block.get_center_freq(0)) - mode.center) > 1e-5 * mode.sample_rate:
        raise ValueError(f"this USRP cannot tune to {hertz(mode.center)}, and went to "
                         f"{hertz(center)}; has it an LF or Basic daughterboard?")


def _check_gain(name: str, gain: int, most: int, step: int) -> None:
    if gain % step or not 0 <= gain <= most:
        raise ValueError(f"a HackRF's {name} gain is 0 to {most} dB in steps of {step}, not {gain}")


@dataclass
class HackRF:
    args: str = ""
    gain: Optional[int] = None  # the VGA's, in dB
    lna_gain: int = 16
    amp: bool = False

    takes_bursts: ClassVar = False
    amplitude: ClassVar = 1.0  # it has only 8 bits

    def open(self, mode: Mode, sending: bool) -> Any:
        check_mode(mode, "hackrf")
        if sending:
            gains = {"VGA": self.gain or 0}
            _check_gain("transmit", gains["VGA"], 47, 1)
        else:
            gains = {"VGA": 16 if self.gain is None else self.gain, "LNA": self.lna_gain}
            _check_gain("VGA", gains["VGA"], 62, 2)
            _check_gain("LNA", gains["LNA"], 40, 8)

        from gnuradio import soapy
        try:
            block = (soapy.sink if sending else soapy.source)(
                "driver=hackrf", "fc32", 1, self.args, "", [""], [""])
        except RuntimeError as error:
            raise RuntimeError(f"cannot open the HackRF ({error}); is it plugged in and free, and "
                               "is SoapySDR's hackrf module installed?") from None
        block.set_sample_rate(0, mode.sample_rate)
        block.set_bandwidth(0, HACKRF_FILTER_SHARE * mode.sample_rate)
        block.set_frequency(0, mode.center)
        for name, gain in {"AMP": 14 * self.amp, **gains}.items():
            block.set_gain(0, name, gain)
        return block


@dataclass
class Usrp:
    args: str = ""
    board: str = "lf"
    subdevice: str = "A:A"
    antenna: str = ""

    takes_bursts: ClassVar = True
    amplitude: ClassVar = 0.5  # leaves room for the overshoot of its interpolating filters

    def open(self, mode: Mode, sending: bool) -> Any:
        check_mode(mode, "uhd-basic" if self.board == "basic" else "uhd")

        from gnuradio import uhd
        stream = uhd.stream_args(cpu_format="fc32", channels=[0])
        try:
            block = (uhd.usrp_sink(self.args, stream, "") if sending
                     else uhd.usrp_source(self.args, stream))
        except RuntimeError as error:
            raise RuntimeError(f"cannot open the USRP ({' '.join(str(error).split())}); does "
                               "uhd_find_devices list it?") from None
        block.set_subdev_spec(self.subdevice, 0)
        if self.antenna:
            block.set_antenna(self.antenna, 0)
        block.set_samp_rate(mode.sample_rate)
        block.set_center_freq(mode.center, 0)
        check_usrp(block, mode)
        return block


Radio = Union[HackRF, Usrp]
RADIOS: dict[str, type[Radio]] = {"uhd": Usrp, "hackrf": HackRF}
