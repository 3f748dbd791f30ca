"""`Curve` and `Measured`, where 0.1.0 had them."""

from grslib import Curve, Measured  # noqa: F401
