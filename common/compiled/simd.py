"""SIMD: a numba value that holds eight samples, one in each lane, so that kernels read like scalar code.

Values of type `Simd` support `+ - * /`, `abs`, `np.sqrt`, `np.maximum` and comparisons, also against plain numbers, so
a formula written with these serves arrays and lanes alike. A comparison gives a `Mask`, for `& | ~`, `where`,
`any_lane` and `all_lanes`. Lanes never mix, so a sample's result does not depend on its neighbours. LLVM maps the
vectors onto whatever the processor has.

Arrays are C-ordered float64 with samples last. `get` and `put` serve work arrays whose last axis is `WIDTH`;
`read` and `write` serve arrays whose last axis is a whole batch, or 1 for a value that all samples share.
"""

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from ..samples import Array
from .kernels import inline

WIDTH = 8
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)
_INT = ir.IntType(32)


class Mask:
    """A truth for each lane. Like `Simd` it exists only in compiled code: the class serves annotations."""

    __and__: Callable[["Mask", "Mask"], "Mask"]
    __or__: Callable[["Mask", "Mask"], "Mask"]
    __invert__: Callable[["Mask"], "Mask"]


class Simd:
    """A float for each of `WIDTH` lanes."""

    __add__: Callable[["Simd", "Simd | float"], "Simd"]
    __radd__: Callable[["Simd", "Simd | float"], "Simd"]
    __sub__: Callable[["Simd", "Simd | float"], "Simd"]
    __rsub__: Callable[["Simd", "Simd | float"], "Simd"]
    __mul__: Callable[["Simd", "Simd | float"], "Simd"]
    __rmul__: Callable[["Simd", "Simd | float"], "Simd"]
    __truediv__: Callable[["Simd", "Simd | float"], "Simd"]
    __rtruediv__: Callable[["Simd", "Simd | float"], "Simd"]
    __neg__: Callable[["Simd"], "Simd"]
    __lt__: Callable[["Simd", "Simd | float"], Mask]
    __le__: Callable[["Simd", "Simd | float"], Mask]
    __gt__: Callable[["Simd", "Simd | float"], Mask]
    __ge__: Callable[["Simd", "Simd | float"], Mask]

    if TYPE_CHECKING:

        def __abs__(self) -> "Simd": ...


class _Vector(types.Type):
    pass


_lanes, _mask = _Vector("Simd"), _Vector("SimdMask")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _lanes else _BITS)


def work_array(*shape: int) -> Array:
    """Zeros of shape (*shape, WIDTH), aligned so that no vector straddles two cache lines."""
    size = math.prod(shape) * WIDTH
    raw = np.zeros(size + WIDTH)
    skip = -raw.ctypes.data % (8 * WIDTH) // 8
    return raw[skip : skip + size].reshape(*shape, WIDTH)


def _spread(builder: Any, scalar: Any) -> Any:
    first = builder.insert_element(_DOUBLES(ir.Undefined), scalar, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)([0] * WIDTH))


def _generator(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code generation for an operation on vectors. Plain numbers among its arguments are spread over the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            value if isinstance(kind, _Vector) else _spread(builder, context.cast(builder, value, kind, types.float64))
            for value, kind in zip(arguments, signature.args, strict=True)
        ]
        return emit(builder, *vectors)

    return generate


def _operation(result: Any, arity: int, emit: Callable[..., Any]) -> Any:
    """A function on vectors that kernels can call."""
    generate = _generator(emit)
    typers = {
        1: lambda context, a: (result(a), generate),
        2: lambda context, a, b: (result(a, b), generate),
        3: lambda context, a, b, c: (result(a, b, c), generate),
    }
    return intrinsic(typers[arity])


def _operator(functions: tuple[Any, ...], operand: Any, result: Any, arity: int, emit: Callable[..., Any]) -> None:
    """Give Python's operators their meaning on vectors."""

    class Typing(AbstractTemplate):
        def generic(self, kinds: Any, keywords: Any) -> Any:
            fits = operand in kinds and all(kind == operand or isinstance(kind, types.Number) for kind in kinds)
            return result(*kinds) if fits and len(kinds) == arity else None

    pairs = [(_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)]
    for function in functions:
        infer_global(function)(Typing)
        for kinds in pairs if arity == 2 else [(_Vector,)]:
            lower_builtin(function, *kinds)(_generator(emit))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [value])

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=("contract",))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", b, a), b, a)


_operator((operator.add, operator.iadd), _lanes, _lanes, 2, _arithmetic("fadd"))
_operator((operator.sub, operator.isub), _lanes, _lanes, 2, _arithmetic("fsub"))
_operator((operator.mul, operator.imul), _lanes, _lanes, 2, _arithmetic("fmul"))
_operator((operator.truediv, operator.itruediv), _lanes, _lanes, 2, _arithmetic("fdiv"))
_operator((operator.neg,), _lanes, _lanes, 1, lambda builder, a: builder.fneg(a))
_operator((abs,), _lanes, _lanes, 1, _llvm("fabs"))
_operator((np.sqrt,), _lanes, _lanes, 1, _llvm("sqrt"))
_operator((np.maximum,), _lanes, _lanes, 2, _larger)
_operator((operator.lt,), _lanes, _mask, 2, _comparison("<"))
_operator((operator.le,), _lanes, _mask, 2, _comparison("<="))
_operator((operator.gt,), _lanes, _mask, 2, _comparison(">"))
_operator((operator.ge,), _lanes, _mask, 2, _comparison(">="))
_operator((operator.and_, operator.iand), _mask, _mask, 2, lambda builder, a, b: builder.and_(a, b))
_operator((operator.or_, operator.ior), _mask, _mask, 2, lambda builder, a, b: builder.or_(a, b))
_operator((operator.invert,), _mask, _mask, 1, lambda builder, a: builder.xor(a, _BITS([1] * WIDTH)))


def _mask_is(symbol: str, bits: int) -> Any:
    word = ir.IntType(WIDTH)
    return _operation(types.boolean, 1, lambda b, mask: b.icmp_unsigned(symbol, b.bitcast(mask, word), word(bits)))


def _two_to_the(builder: Any, power: Any) -> Any:
    biased = builder.fadd(power, _DOUBLES([2.0**52 + 1023] * WIDTH))  # the exponent lands in the lowest bits
    return builder.bitcast(builder.shl(builder.bitcast(biased, _INTEGERS), _INTEGERS([52] * WIDTH)), _DOUBLES)


spread = _operation(_lanes, 1, lambda builder, a: a)
sqrt = _operation(_lanes, 1, _llvm("sqrt"))
floor = _operation(_lanes, 1, _llvm("floor"))
log = _operation(_lanes, 1, _llvm("log"))
where = _operation(_lanes, 3, lambda builder, mask, a, b: builder.select(mask, a, b))
minimum = _operation(_lanes, 2, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
maximum = _operation(_lanes, 2, _larger)
any_lane = _mask_is("!=", 0)
all_lanes = _mask_is("==", -1)
_power_of_two = _operation(_lanes, 1, _two_to_the)


def _row(context: Any, builder: Any, signature: Any, arguments: Any, width: int | None = None) -> tuple[Any, Any]:
    """The address of `array[index]`, a row of samples, and that row's length."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    shape = cgutils.unpack_tuple(builder, array.shape)
    several = isinstance(index_type, types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, arguments[1]) if several else [arguments[1]]
    if width:
        shape[-1] = shape[-1].type(width)
    offset = shape[0].type(0)
    for index, kind, size in zip(indices, index_type if several else [index_type], shape[1:], strict=True):
        offset = builder.mul(builder.add(offset, context.cast(builder, index, kind, types.intp)), size)
    return builder.gep(array.data, [offset]), shape[-1]


def _fits(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"


def _as_vector(builder: Any, address: Any) -> Any:
    return builder.bitcast(address, _DOUBLES.as_pointer())


@intrinsic
def get(context: Any, array: Any, index: Any) -> Any:
    """`array[index]` of a work array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, _ = _row(context, builder, signature, arguments, WIDTH)
        return builder.load(_as_vector(builder, address), align=8)

    return (_lanes(array, index), generate) if _fits(array) else None


@intrinsic
def put(context: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = value` on a work array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, _ = _row(context, builder, signature, arguments, WIDTH)
        builder.store(arguments[2], _as_vector(builder, address), align=8)

    return (types.void(array, index, _lanes), generate) if _fits(array) else None


@intrinsic
def read(context: Any, array: Any, index: Any, first: Any) -> Any:
    """`array[index][first:first + WIDTH]`. Lanes past the end repeat the last sample, so one sample serves all."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, size = _row(context, builder, signature, arguments)
        start, last = arguments[2], builder.sub(size, size.type(1))
        slot = cgutils.alloca_once(builder, _DOUBLES)
        with builder.if_else(builder.icmp_signed("<=", builder.add(start, size.type(WIDTH)), size)) as (full, short):
            with full:
                builder.store(builder.load(_as_vector(builder, builder.gep(address, [start])), align=8), slot)
            with short:
                builder.store(_spread(builder, builder.load(builder.gep(address, [last]))), slot)
                with cgutils.for_range(builder, builder.sub(last, start)) as loop:
                    scalar = builder.load(builder.gep(address, [builder.add(start, loop.index)]))
                    builder.store(builder.insert_element(builder.load(slot), scalar, loop.index), slot)
        return builder.load(slot)

    return (_lanes(array, index, types.intp), generate) if _fits(array) else None


@intrinsic
def write(context: Any, array: Any, index: Any, first: Any, value: Any) -> Any:
    """`array[index][first:first + WIDTH] = value`, leaving out the lanes past the end."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, size = _row(context, builder, signature, arguments)
        address, left = builder.gep(address, [arguments[2]]), builder.sub(size, arguments[2])
        with builder.if_else(builder.icmp_signed(">=", left, size.type(WIDTH))) as (full, short):
            with full:
                builder.store(arguments[3], _as_vector(builder, address), align=8)
            with short, cgutils.for_range(builder, left) as loop:
                builder.store(builder.extract_element(arguments[3], loop.index), builder.gep(address, [loop.index]))

    return (types.void(array, index, types.intp, _lanes), generate) if _fits(array) else None


@inline
def add_to(array: Array, index: int | tuple[int, ...], value: Simd) -> None:
    """`array[index] += value` on a work array."""
    put(array, index, get(array, index) + value)


@inline
def exp(x: Simd) -> Simd:
    """The exponential to two units in the last place. It saturates outside [-700, 700]."""
    x = minimum(maximum(x, -700.0), 700.0)
    power = floor(x * 1.4426950408889634 + 0.5)
    r = x - power * 0.6931471803691238 - power * 1.9082149292705877e-10
    r2 = r * r
    even = 1 / 2 + r2 * (1 / 24 + r2 * (1 / 720 + r2 * (1 / 40320 + r2 * (1 / 3628800 + r2 * (1 / 479001600)))))
    odd = 1 / 6 + r2 * (1 / 120 + r2 * (1 / 5040 + r2 * (1 / 362880 + r2 * (1 / 39916800 + r2 * (1 / 6227020800)))))
    return (1.0 + (r + r2 * (even + r * odd))) * _power_of_two(power)


@inline
def sincos(x: Simd) -> tuple[Simd, Simd]:
    """Sine and cosine, to 1e-15 for arguments up to a million."""
    turns = floor(x * 0.3183098861837907 + 0.5)
    r = 0.5 * (x - turns * 3.1415926534682512 - turns * 1.2154201013012384e-10)
    q = r * r
    tail = 1 / 362880 - q * (1 / 39916800 - q * (1 / 6227020800 - q * (1 / 1307674368000)))
    sine = r - r * q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * tail)))
    tail = 1 / 40320 - q * (1 / 3628800 - q * (1 / 479001600 - q * (1 / 87178291200 - q * (1 / 20922789888000))))
    cosine = 1.0 - q * (1 / 2 - q * (1 / 24 - q * (1 / 720 - q * tail)))
    sign = 1.0 - 2.0 * (turns - 2.0 * floor(0.5 * turns))
    return 2.0 * sign * sine * cosine, sign * (1.0 - 2.0 * sine * sine)
