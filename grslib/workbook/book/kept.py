"""The results of long searches, each kept in a small JSON file that is named by a hash of the call."""

import dataclasses
import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from grslib.codes.encoder import fingerprint
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.weights.distance import Distance
from grslib.weights.low_weights import LowWeightSpectrum
from grslib.workbook.run.folder import digest, write_json

# The class that each search returns. Its constructor takes the stored fields.
_RESULTS = {"minimum_distance": Distance, "low_weight_spectrum": LowWeightSpectrum, "search_multipliers": GRSCode}
_CODE_FIELDS = ("p", "m", "length", "dimension", "multipliers", "poly")


def kept(
    search: Callable[..., Any], arguments: tuple, options: dict, read: list[Path], own: Path | None, workers: int | None
) -> Any:
    """Read the result from the folders `read` or `own`. If none has it, run the search and store it in `own`."""
    if search.__name__ not in _RESULTS:
        raise ValueError(f"search must be one of {', '.join(_RESULTS)}, not {search.__name__}")
    values = [f"{value!r} {fingerprint(value)}" if isinstance(value, LinearCode) else str(value) for value in arguments]
    call = f"{search.__name__}({', '.join(values + [f'{name}={options[name]}' for name in sorted(options)])})"
    file = f"{digest(call.encode())}.json"
    paths = [folder / file for folder in [*read, own] if folder and (folder / file).exists()]
    if paths:
        fields = json.loads(paths[0].read_bytes())["result"]
    elif own is None:
        raise LookupError(f"the record lacks {call}. To compute it, set `out` to a folder in the first cell")
    else:
        fields = _run(search, arguments, options | {"workers": workers})
        own.mkdir(parents=True, exist_ok=True)
        write_json(own / file, {"call": call, "result": fields})
    arrays = {name: np.array(value) for name, value in fields.items() if isinstance(value, list)}
    return _RESULTS[search.__name__](**fields | arrays)


def _run(search: Callable[..., Any], arguments: tuple, options: dict) -> dict[str, Any]:
    """The fields of the result, as plain numbers and lists. After Ctrl-C a search returns early: that is not kept."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the search was stopped")  # how `search_multipliers` says so
        result = search(*arguments, **options)
    if getattr(result, "stopped", "") == "interrupt":
        raise KeyboardInterrupt
    names = _CODE_FIELDS if isinstance(result, GRSCode) else [field.name for field in dataclasses.fields(result)]
    return {name: np.asarray(getattr(result, name)).tolist() for name in names}
