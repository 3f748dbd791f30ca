"""`Measured` and `Curve`."""

from grslib.curves.curve import Curve
from grslib.curves.measured import Measured

__all__ = ["Curve", "Measured"]
