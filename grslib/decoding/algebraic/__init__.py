"""Errors-and-erasures decoding of GRS codes."""

from grslib.decoding.algebraic.decoder import AlgebraicDecoder

__all__ = ["AlgebraicDecoder"]
