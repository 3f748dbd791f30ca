"""Two operations for loops that search: a count of bits in each lane, and a hint that a match is rare."""

from typing import Any

from numba.core import cgutils
from numba.extending import intrinsic

from grslib._compile.lanes import _call


@intrinsic
def count_lane_bits(_: Any, lanes: Any) -> Any:
    """Like `np.bitwise_count`, for integer lanes."""
    name = f"llvm.ctpop.v{lanes.count}i{lanes.dtype.bitwidth}"
    return lanes(lanes), lambda _, builder, __, values: _call(builder, name, *values)


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """The condition itself. The compiler then keeps its registers for the case that it is false."""
    return condition(condition), lambda _, builder, __, args: _call(builder, "llvm.expect.i1", *args, cgutils.false_bit)
