"""Ordered statistics decoding with local constraints. Pickles of release 0.1 find their classes here."""

from grslib.decoding.lcosd.decoder import LCOSD, SoftResult

__all__ = ["LCOSD", "SoftResult"]
