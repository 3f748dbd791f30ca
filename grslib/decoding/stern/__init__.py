"""Soft-decision Stern–Dumer decoding."""

from grslib.decoding.stern.decoder import SternDecoder, SternResult

__all__ = ["SternDecoder", "SternResult"]
