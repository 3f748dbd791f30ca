"""Counting the set bits in each lane of a vector."""

from typing import Any

from numba.extending import intrinsic

from grslib._compile.lanes import _call


@intrinsic
def count_lane_bits(_: Any, lanes: Any) -> Any:
    """Like `np.bitwise_count`, for integer lanes."""
    name = f"llvm.ctpop.v{lanes.count}i{lanes.dtype.bitwidth}"
    return lanes(lanes), lambda _, builder, __, values: _call(builder, name, *values)
