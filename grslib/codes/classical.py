"""The old home of these names."""

from grslib.codes.bch import bch_code, extended_bch
from grslib.codes.polar import polar_code, polar_log_erasures
from grslib.codes.reed_muller import reed_muller

__all__ = ["bch_code", "extended_bch", "polar_code", "polar_log_erasures", "reed_muller"]
