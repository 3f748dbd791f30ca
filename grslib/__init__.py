"""Generalized Reed-Solomon codes, near-ML decoders and finite-length bounds.

The public interface is `__all__` here and in `grslib.bounds`. Every other module is private.
"""

import lazy_loader

__version__ = "0.3.0"

# The names are listed in __init__.pyi, which editors and type checkers read too. Each is imported on first use, so
# that `grslib --help` does not wait for numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
