"""Short vectors for numba kernels.

A `Lanes` value is 64 bytes of one dtype: 8 int64, 16 float32, and so on. Arithmetic, bit operations and comparisons
act lane by lane, and a scalar operand is cast to the lanes' dtype. Everything lowers to plain LLVM vector code, which
becomes AVX-512, AVX2, SSE or NEON as the CPU allows, with the same results on each.

Each operation below is a numba *intrinsic*. It is called while a kernel is compiled, with the types of the arguments
after a first one that we ignore. It returns the signature, and a function `lower` that writes the LLVM instructions.
Always true: no operation checks bounds, so an array must be padded to whole vectors (see `jit.padded`).
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from grslib._compile.jit import inlined

WORD_LANES = 8  # 64-bit values in a vector
FLOAT_LANES = 16  # 32-bit values in a vector
LANE_NUMBERS = np.arange(FLOAT_LANES, dtype=np.int32)

_INDEX = ir.IntType(32)


class Lanes(types.Type):
    """numba's type for a vector of `count` values; by default as many as fill 512 bits."""

    def __init__(self, dtype: Any, count: int | None = None) -> None:
        self.dtype = dtype
        self.count = count or 512 // dtype.bitwidth
        super().__init__(f"Lanes({dtype} x {self.count})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.count))


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """A vector as it is, or a scalar repeated in every lane."""
    if isinstance(kind, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(lanes), None)
    first = builder.insert_element(empty, context.cast(builder, value, kind, lanes.dtype), _INDEX(0))
    return _shuffle(builder, first, empty, [0] * lanes.count)


def _common(*kinds: Any) -> Lanes | None:
    """The vector type among these operand types, if there is exactly one."""
    found = {kind for kind in kinds if isinstance(kind, Lanes)}
    return found.pop() if len(found) == 1 else None


def _define(operation: Callable[..., Any], integer: str | None, real: str | None, compare: str | None = None) -> None:
    """Give a Python operator its meaning on lanes, by the names of the LLVM instructions."""

    def typer(left: Any, right: Any) -> Lanes | None:
        lanes = _common(left, right)
        return Lanes(types.boolean, lanes.count) if lanes and compare else lanes

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _common(*signature.args)
        assert lanes is not None
        operands = [_as_lanes(context, builder, *pair, lanes) for pair in zip(values, signature.args, strict=True)]
        instruction = getattr(builder, str(real if isinstance(lanes.dtype, types.Float) else integer))
        return instruction(compare, *operands) if compare else instruction(*operands)

    type_callable(operation)(lambda context: typer)
    for kinds in (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes):
        lower_builtin(operation, *kinds)(lower)


_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.truediv, None, "fdiv")
_define(operator.and_, "and_", None)
_define(operator.or_, "or_", None)
_define(operator.xor, "xor", None)
_define(operator.lshift, "shl", None)
_define(operator.rshift, "lshr", None)  # always logical
_define(operator.lt, "icmp_signed", "fcmp_ordered", "<")
_define(operator.ne, "icmp_signed", "fcmp_unordered", "!=")


def _address(context: Any, builder: Any, kinds: Any, values: Any, lanes: Lanes) -> Any:
    """Where the lanes of `array[index]` start. NUMBA_BOUNDSCHECK=1 checks both ends."""
    array = context.make_array(kinds[0])(context, builder, values[0])
    if isinstance(kinds[1], types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, values[1]), kinds[1], strict=True))
    else:
        pairs = [(values[1], kinds[1])]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    check = context.enable_boundscheck
    if check:
        last = builder.add(index[-1], index[-1].type(lanes.count - 1))
        cgutils.get_item_pointer(context, builder, kinds[0], array, [*index[:-1], last], boundscheck=True)
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], array, index, boundscheck=check)
    return builder.bitcast(pointer, context.get_value_type(lanes).as_pointer())


def _converted(context: Any, builder: Any, value: Any, source: Lanes, target: Lanes) -> Any:
    kind = context.get_value_type(target)
    if source == target:
        return value
    if isinstance(source.dtype, types.Float):
        return builder.fptosi(value, kind)
    if isinstance(target.dtype, types.Float):
        return builder.sitofp(value, kind)
    return builder.sext(value, kind) if source.dtype.signed else builder.zext(value, kind)


def _loader(array: Any, index: Any, lanes: Lanes) -> Any:
    stored = Lanes(array.dtype, lanes.count)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_address(context, builder, signature.args, values, stored), align=1)
        if isinstance(stored.dtype, types.Float) and stored != lanes:
            return builder.fpext(value, context.get_value_type(lanes))
        return _converted(context, builder, value, stored, lanes)

    return lanes(array, index), lower


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Consecutive elements of a contiguous array, from `array[index]` on."""
    return _loader(array, index, Lanes(array.dtype))


@intrinsic
def load_wide(_: Any, array: Any, index: Any) -> Any:
    """Eight consecutive elements, widened to int64 or float64."""
    return _loader(array, index, Lanes(types.float64 if isinstance(array.dtype, types.Float) else types.int64))


@intrinsic
def load_every(_: Any, array: Any, index: Any, stride: Any, offset: Any) -> Any:
    """`array[index + offset :: stride]`, for a constant stride and offset."""
    if not isinstance(stride, types.IntegerLiteral) or not isinstance(offset, types.IntegerLiteral):
        return None
    lanes = Lanes(array.dtype)
    span = Lanes(array.dtype, lanes.count * stride.literal_value)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = builder.load(_address(context, builder, signature.args, values, span), align=1)
        return _shuffle(builder, whole, whole, range(offset.literal_value, span.count, stride.literal_value))

    return lanes(array, index, stride, offset), lower


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write the lanes from `array[index]` on. Integers are truncated to the array's type."""
    stored = Lanes(array.dtype, lanes.count)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        value = builder.trunc(values[2], context.get_value_type(stored))
        builder.store(value, _address(context, builder, signature.args, values, stored), align=1)

    return types.none(array, index, lanes), lower


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring the cache line of `array[index]` in from memory."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature.args, values, Lanes(array.dtype, 1))
        arguments = [builder.bitcast(address, cgutils.voidptr_t), _INDEX(0), _INDEX(3), _INDEX(1)]  # read, keep, data
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)

    return types.none(array, index), lower


@intrinsic
def filled(_: Any, value: Any) -> Any:
    """The same value in every lane."""
    lanes = Lanes(types.unliteral(value))
    return lanes(value), lambda context, builder, _, values: _as_lanes(context, builder, values[0], value, lanes)


@intrinsic
def where(_: Any, condition: Any, chosen: Any, other: Any) -> Any:
    """Like np.where; one of the choices may be a scalar."""
    lanes = _common(chosen, other)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = [_as_lanes(context, builder, values[i], signature.args[i], signature.return_type) for i in (1, 2)]
        return builder.select(values[0], *choices)

    return (lanes(condition, chosen, other), lower) if lanes else None


@intrinsic
def permute(_: Any, lanes: Any, order: Any) -> Any:
    """`lanes[order % count]`, for float32 or int64. LLVM has no portable form, so x86's instructions are named."""
    name = {(types.float32, types.int32): "sf", (types.int64, types.int64): "di"}.get((lanes.dtype, order.dtype))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        if "+avx512f" in features:
            return _call(builder, f"llvm.x86.avx512.permvar.{name}.512", *values)
        indices = builder.and_(values[1], values[1].type([lanes.count - 1] * lanes.count))
        if "+avx2" not in features:
            return _permute_singly(builder, values[0], indices)
        if name == "di":  # as pairs of floats: index i becomes 2·i and 2·i + 1
            indices = builder.add(builder.mul(indices, indices.type([2 << 32 | 2] * 8)), indices.type([1 << 32] * 8))
        floats = builder.bitcast(values[0], ir.VectorType(ir.FloatType(), FLOAT_LANES))
        indices = builder.bitcast(indices, ir.VectorType(_INDEX, FLOAT_LANES))
        return builder.bitcast(_permute_halves(builder, floats, indices), values[0].type)

    return (lanes(lanes, order), lower) if name else None


def _call(builder: Any, name: str, *values: Any) -> Any:
    signature = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _shuffle(builder: Any, left: Any, right: Any, lanes: Sequence[int]) -> Any:
    """The given lanes of `left` followed by `right`."""
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_INDEX, len(lanes)), list(lanes)))


def _permute_halves(builder: Any, values: Any, order: Any) -> Any:
    """`permute` with AVX2, whose registers hold eight floats: permute both halves, and choose between them."""
    halves = (range(8), range(8, 16))
    results = []
    sources = [_shuffle(builder, values, values, half) for half in halves]
    for half in halves:
        indices = _shuffle(builder, order, order, half)
        low, high = (_call(builder, "llvm.x86.avx2.permps", source, indices) for source in sources)
        results.append(builder.select(builder.icmp_signed("<", indices, indices.type([8] * 8)), low, high))
    return _shuffle(builder, results[0], results[1], range(16))


def _permute_singly(builder: Any, values: Any, order: Any) -> Any:
    """`permute` on any CPU, one lane at a time."""
    result = values
    for lane in map(_INDEX, range(values.type.count)):
        picked = builder.extract_element(values, builder.extract_element(order, lane))
        result = builder.insert_element(result, picked, lane)
    return result


@intrinsic
def swap(_: Any, lanes: Any, distance: Any) -> Any:
    """Lane i takes the value of lane i ^ distance, for a constant distance."""
    if not isinstance(distance, types.IntegerLiteral):
        return None
    order = [i ^ distance.literal_value for i in range(lanes.count)]
    return lanes(lanes, distance), lambda _, builder, __, values: _shuffle(builder, values[0], values[0], order)


@intrinsic
def first(_: Any, lanes: Any) -> Any:
    """The value in lane 0."""
    return lanes.dtype(lanes), lambda _, builder, __, values: builder.extract_element(values[0], _INDEX(0))


@intrinsic
def convert(_: Any, lanes: Any, dtype: Any) -> Any:
    """Like `astype` between integers and floats; floats are truncated."""
    target = Lanes(dtype.instance_type, lanes.count)
    return target(lanes, dtype), lambda context, builder, _, args: _converted(context, builder, args[0], lanes, target)


@intrinsic
def reinterpret(_: Any, lanes: Any, dtype: Any) -> Any:
    """Like `view`."""
    target = Lanes(dtype.instance_type)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(target))

    return target(lanes, dtype), lower


@intrinsic
def sqrt(_: Any, lanes: Any) -> Any:
    name = f"llvm.sqrt.v{lanes.count}f{lanes.dtype.bitwidth}"
    return lanes(lanes), lambda _, builder, __, values: _call(builder, name, *values)


@intrinsic
def wrapping_add(_: Any, left: Any, right: Any) -> Any:
    """`left + right` for int64 words or lanes. numba's own sum of two scalars is undefined when it overflows."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        other = _as_lanes(context, builder, values[1], right, left) if isinstance(left, Lanes) else values[1]
        return builder.add(values[0], other)

    return left(left, right), lower


@intrinsic
def to_bits(_: Any, condition: Any) -> Any:
    """An integer whose bit i is lane i of a comparison."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(condition.count)), ir.IntType(64))

    return types.int64(condition), lower


@intrinsic
def low_byte(_: Any, word: Any) -> Any:
    """The lowest eight bits of an integer, as a condition for `where` on eight lanes."""
    lanes = Lanes(types.boolean, WORD_LANES)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.trunc(values[0], ir.IntType(8)), context.get_value_type(lanes))

    return lanes(word), lower


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The index of the lowest set bit of a nonzero integer."""
    return word(word), lambda _, builder, __, values: builder.cttz(values[0], cgutils.true_bit)


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """The number of set bits of an integer."""
    return word(word), lambda _, builder, __, values: builder.ctpop(values[0])


@inlined
def minimum(x: Any, y: Any) -> Any:
    """The smaller of two values, lane by lane."""
    return where(x < y, x, y)


@inlined
def lane_sum(lanes: Any) -> Any:
    """The sum of eight lanes, in a fixed order."""
    lanes = lanes + swap(lanes, 4)
    lanes = lanes + swap(lanes, 2)
    return first(lanes + swap(lanes, 1))
