"""What the tests of `tx`, `rx` and the radios share."""
import contextlib
import io
import json

import numpy as np
from gnuradio.plcldpc.cli.main import main

DATA = np.random.default_rng(5).bytes(5000)  # six packets of 982 bytes, the last one short


def command(*words, status=0):
    """The command's JSON, after checking its exit status."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        found = main([*map(str, words), "--json"])
    assert found == status, out.getvalue()
    return json.loads(out.getvalue())


def refusal(*words):
    return command(*words, status=2)["error"]
