"""Generalized Reed-Solomon codes, near-ML decoders and finite-length bounds.

The public interface is `__all__` here and in `grslib.bounds`. Every other module is private.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

# Each name is imported on first use, so that `grslib --help` does not wait for numba.
_EXPORTS = {
    "bounds": ["bounds"],
    "channels": ["BEC", "BPSK", "BSC", "DMC", "PAM", "PAM3", "CustomChannel", "Rayleigh"],
    "codes.classical": ["bch_code", "extended_bch", "polar_code", "reed_muller"],
    "codes.formats": ["read_code", "write_code"],
    "codes.grs": ["GRSCode", "reed_solomon"],
    "codes.linear": ["LinearCode"],
    "codes.search": ["search_multipliers"],
    "codes.source": ["bits_to_trits", "trits_to_bits"],
    "codes.weights": ["weight_spectrum"],
    "curves.curve": ["Curve"],
    "curves.plotting": ["plot"],
    "curves.sweeps": ["sweep"],
    "decoding.algebraic": ["AlgebraicDecoder"],
    "decoding.custom": ["CustomDecoder"],
    "decoding.erasure": ["ErasureDecoder"],
    "decoding.lcosd": ["LCOSD"],
    "decoding.stern": ["SternDecoder"],
    "montecarlo.simulation": ["simulate", "simulate_rare"],
    "montecarlo.store_format": ["StoreError"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if TYPE_CHECKING:  # The same names, for type checkers and editors. They must not see __getattr__, which admits any.
    from grslib import bounds as bounds
    from grslib.channels import BEC as BEC
    from grslib.channels import BPSK as BPSK
    from grslib.channels import BSC as BSC
    from grslib.channels import DMC as DMC
    from grslib.channels import PAM as PAM
    from grslib.channels import PAM3 as PAM3
    from grslib.channels import CustomChannel as CustomChannel
    from grslib.channels import Rayleigh as Rayleigh
    from grslib.codes.classical import bch_code as bch_code
    from grslib.codes.classical import extended_bch as extended_bch
    from grslib.codes.classical import polar_code as polar_code
    from grslib.codes.classical import reed_muller as reed_muller
    from grslib.codes.formats import read_code as read_code
    from grslib.codes.formats import write_code as write_code
    from grslib.codes.grs import GRSCode as GRSCode
    from grslib.codes.grs import reed_solomon as reed_solomon
    from grslib.codes.linear import LinearCode as LinearCode
    from grslib.codes.search import search_multipliers as search_multipliers
    from grslib.codes.source import bits_to_trits as bits_to_trits
    from grslib.codes.source import trits_to_bits as trits_to_bits
    from grslib.codes.weights import weight_spectrum as weight_spectrum
    from grslib.curves.curve import Curve as Curve
    from grslib.curves.plotting import plot as plot
    from grslib.curves.sweeps import sweep as sweep
    from grslib.decoding.algebraic import AlgebraicDecoder as AlgebraicDecoder
    from grslib.decoding.custom import CustomDecoder as CustomDecoder
    from grslib.decoding.erasure import ErasureDecoder as ErasureDecoder
    from grslib.decoding.lcosd import LCOSD as LCOSD
    from grslib.decoding.stern import SternDecoder as SternDecoder
    from grslib.montecarlo.simulation import simulate as simulate
    from grslib.montecarlo.simulation import simulate_rare as simulate_rare
    from grslib.montecarlo.store_format import StoreError as StoreError
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'grslib' has no attribute {name!r}")
        module = importlib.import_module(f"grslib.{_HOMES[name]}")
        return module if name == "bounds" else getattr(module, name)

    def __dir__() -> list[str]:
        return __all__
