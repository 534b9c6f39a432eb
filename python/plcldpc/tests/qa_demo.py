"""plcldpc demo."""
import json
import subprocess

import numpy as np
import pytest
from matplotlib.image import imread


def demo(folder, *words):
    done = subprocess.run(["plcldpc", "demo", "--json", *words], cwd=folder, text=True,
                          capture_output=True)
    return done.returncode, json.loads(done.stdout or "{}"), done.stderr


@pytest.fixture
def sent(tmp_path):
    path = tmp_path / "l'été 1.bin"
    path.write_bytes(bytes(3000) + np.random.default_rng(1).bytes(17001))
    return path


def test_a_file_arrives_whole_with_a_picture(tmp_path, sent):
    status, result, _ = demo(tmp_path, sent)
    assert status == 0 and result["identical"] and result["packets"] == 21
    assert (tmp_path / result["received"]).read_bytes() == sent.read_bytes()
    assert result["errors_before"] > 0.01 * result["code_bits"] and result["errors_after"] == 0
    assert imread(tmp_path / result["picture"]).std() > 0.05


def test_a_line_that_is_too_noisy_fails_the_demo(tmp_path, sent):
    status, result, error = demo(tmp_path, sent, "--snr", "0")
    assert status == 1 and "differs" in error
    assert result["packets_lost"] > 0 and not result["identical"]


@pytest.mark.parametrize("name, cause", [("gone", "No such file"), ("/dev/null", "1 byte"),
                                         ("/dev/zero", "32 MiB"), ("demo-output/received", "")])
def test_a_bad_file_is_refused_and_kept(tmp_path, name, cause):
    earlier = tmp_path / "demo-output/received"
    earlier.parent.mkdir()
    earlier.write_text("kept")
    status, _, error = demo(tmp_path, name)
    assert status == 2 and name in error and cause in error and earlier.read_text() == "kept"
