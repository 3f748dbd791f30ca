"""Errors-and-erasures decoding of GRS and BCH codes."""

from grslib.decoding.algebraic.decoder import AlgebraicDecoder

__all__ = ["AlgebraicDecoder"]
