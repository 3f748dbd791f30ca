"""Maximum-likelihood decoding of erasures. Pickles of release 0.1 find their classes here."""

from grslib.decoding.erasure.decoder import ErasureDecoder, ErasureResult

__all__ = ["ErasureDecoder", "ErasureResult"]
