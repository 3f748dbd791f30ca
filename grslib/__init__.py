"""Generalized Reed-Solomon codes, near-ML decoders and finite-length bounds.

The public interface is `__all__` here and in `grslib.bounds`. Every other module is private.
"""

import importlib
from typing import Any

__version__ = "0.2.0"

# Imported on first use, so that `grslib --help` does not wait for numba.
_EXPORTS = {
    "bounds": ["bounds"],
    "channels": ["BEC", "BPSK", "BSC", "DMC", "PAM3"],
    "codes.classical": ["extended_bch", "polar_code"],
    "codes.files": ["read_code"],
    "codes.grs": ["GRSCode"],
    "codes.linear": ["LinearCode"],
    "codes.search": ["search_multipliers"],
    "codes.source": ["bits_to_trits", "trits_to_bits"],
    "codes.weights": ["weight_spectrum"],
    "decoding.erasure": ["ErasureDecoder"],
    "decoding.lcosd": ["LCOSD"],
    "montecarlo.simulation": ["simulate", "simulate_rare"],
    "montecarlo.store_format": ["StoreError"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'grslib' has no attribute {name!r}")
    module = importlib.import_module(f"grslib.{_HOMES[name]}")
    return module if name == "bounds" else getattr(module, name)


def __dir__() -> list[str]:
    return __all__
