"""SigMF metadata: what it says of the samples, and the mode in our own extension."""
import json
from typing import Any, NamedTuple, Optional

from .. import _core
from ..api.modem import SHARED_SPECS, Mode
from ..points import parse_count, parse_number
from .samples import Format

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MOST_BYTES = 16 << 20
_EXTENSION = {"name": "plcldpc", "version": "1.0.0", "optional": True}


class Metadata(NamedTuple):
    format: Format
    settings: dict[str, Any]        # any of SHARED_SPECS, sample-rate and center
    headers: list[tuple[int, int]]  # before this sample, so many bytes that are no samples
    trailing_bytes: int
    dataset: Optional[str]          # the name of the samples' file, if it is not the usual one


def compose(form: Format, mode: Mode) -> str:
    return json.dumps({
        "global": {"core:datatype": form.datatype, "core:sample_rate": mode.sample_rate,
                   "core:version": "1.0.0", "core:recorder": f"plcldpc {_core.version()}",
                   "core:extensions": [_EXTENSION],
                   **{f"plcldpc:{name}": spec for name, spec in mode.shared_specs().items()}},
        "captures": [{"core:sample_start": 0, "core:frequency": mode.center}],
        "annotations": []}, indent=2) + "\n"


def _fields(value: Any, place: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{place} is missing, or is not an object")
    return {key.strip().lower(): item for key, item in value.items() if item not in (None, "")}


def _count(fields: dict[str, Any], key: str, default: int = 0) -> int:
    return parse_count(fields.get(key, default), key, 0, 2**62)


def _settings(overall: dict[str, Any], captures: list[dict[str, Any]]) -> dict[str, Any]:
    settings: dict[str, Any] = {name: str(overall[f"plcldpc:{name}"]) for name in SHARED_SPECS
                                if f"plcldpc:{name}" in overall}
    if "core:sample_rate" in overall:
        settings["sample-rate"] = parse_number(overall["core:sample_rate"], "core:sample_rate")
    # A recorder that knows no frequency writes 0.
    first = captures[0] if captures else {}
    if center := parse_number(first.get("core:frequency", 0), "core:frequency"):
        settings["center"] = center
    return settings


def parse(text: str) -> Metadata:
    try:
        document = _fields(json.loads(text), "the top level")
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    overall = _fields(document.get("global"), '"global"')
    listed = document.get("captures", [])
    captures = [_fields(each, "a capture")
                for each in (listed if isinstance(listed, list) else [listed])]
    if "core:datatype" not in overall:
        raise ValueError('"global" has no core:datatype')
    if (channels := _count(overall, "core:num_channels", 1)) != 1:
        raise ValueError(f"the recording has {channels} channels, and the modem takes one")
    dataset = str(overall.get("core:dataset", ""))
    if "/" in dataset:
        raise ValueError("core:dataset must be the name of a file in the same folder")
    headers = [(_count(each, "core:sample_start"), _count(each, "core:header_bytes"))
               for each in captures if "core:header_bytes" in each]
    return Metadata(Format(str(overall["core:datatype"])), _settings(overall, captures),
                    sorted(headers), _count(overall, "core:trailing_bytes"), dataset or None)
