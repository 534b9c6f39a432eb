"""Puts stand-ins in the place of the radios' drivers, so that no test can reach a real one."""
import ctypes
import os
import sys
from pathlib import Path

import gnuradio
from gnuradio import plcldpc, soapy

from . import usrp

_BUILD = Path(os.environ.get("PLCLDPC_BUILD_DIR") or Path(plcldpc.__file__).parents[3])
HACKRF_MODULE = _BUILD / "stand_ins/libhackrf_stand_in.so"


def _soapy_library():
    """The one that the stock blocks use."""
    return ctypes.CDLL(soapy.soapy_python.__file__)


def soapy_modules():
    """The drivers that SoapySDR would load. Listing them loads none."""
    count, list_modules = ctypes.c_size_t(), _soapy_library().SoapySDR_listModules
    list_modules.restype = ctypes.POINTER(ctypes.c_char_p)
    return [Path(os.fsdecode(path)) for path in list_modules(ctypes.byref(count))[:count.value]]


def install():
    sys.modules["gnuradio.uhd"] = gnuradio.uhd = usrp
    os.environ["SOAPY_SDR_ROOT"] = os.devnull
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(HACKRF_MODULE.parent)
    if set(soapy_modules()) - {HACKRF_MODULE}:
        raise RuntimeError(f"SoapySDR would load real drivers: {soapy_modules()}")


def hackrf_settings(line, direction):
    """Those of the stream that last closed."""
    rows = Path(f"{line}.{direction}").read_text().splitlines()
    return {name: float(value) for name, value in map(str.split, rows)}
