"""Lanes of 64 bytes as 64 small counters, with lookups in tables of sixteen."""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from grslib._compile.lanes import Lanes, _address, _call, _shuffle

BYTE_LANES = 64

_TABLE = Lanes(types.uint8, 16)
_SHUFFLES = {
    "+avx512bw": ("avx512.pshuf.b.512", 64),
    "+avx2": ("avx2.pshuf.b", 32),
    "+ssse3": ("ssse3.pshuf.b.128", 16),
}


@intrinsic
def look_up(_: Any, table: Any, start: Any, nibbles: Any) -> Any:
    """`table[start + nibbles]`, for bytes from 0 to 15."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        entries = builder.load(_address(context, builder, signature.args, values, _TABLE), align=1)
        triple, _, features = context.codegen().magic_tuple()
        name, width = next((_SHUFFLES[key] for key in _SHUFFLES if key in features.split(",")), ("", 16))
        entries = _shuffle(builder, entries, entries, [i % 16 for i in range(width)])
        parts = [_shuffle(builder, values[2], values[2], range(i, i + width)) for i in range(0, BYTE_LANES, width)]
        if name or triple.startswith(("aarch64", "arm64")):
            instruction = f"llvm.x86.{name}" if name else "llvm.aarch64.neon.tbl1.v16i8"
            parts = [_call(builder, instruction, entries, part) for part in parts]
        else:
            parts = [_look_up_by_bits(builder, entries, part) for part in parts]
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=True)
            parts = [_shuffle(builder, low, high, range(2 * low.type.count)) for low, high in pairs]
        return parts[0]

    return nibbles(table, start, nibbles), lower


def _look_up_by_bits(builder: Any, entries: Any, nibbles: Any) -> Any:
    """For a CPU with no byte shuffle: each bit of the index halves the choices."""
    choices = [_shuffle(builder, entries, entries, [i] * 16) for i in range(16)]
    for bit in 1, 2, 4, 8:
        is_set = builder.icmp_unsigned("!=", builder.and_(nibbles, nibbles.type([bit] * 16)), nibbles.type([0] * 16))
        choices = [builder.select(is_set, odd, even) for even, odd in zip(choices[::2], choices[1::2], strict=True)]
    return choices[0]


@intrinsic
def capped_add(_: Any, left: Any, right: Any) -> Any:
    """Sums above 255 stay at 255."""
    return left(left, right), lambda _, builder, __, values: _call(builder, "llvm.uadd.sat.v64i8", *values)


@intrinsic
def at_most(_: Any, left: Any, right: Any) -> Any:
    """An integer whose bit i says whether byte i of `left` is at most that of `right`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned("<=", *values), ir.IntType(BYTE_LANES))

    return types.int64(left, right), lower
