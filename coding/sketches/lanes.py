"""Vectors for kernels. A value of *lanes* is LANES unsigned numbers, and an operator works on all of them at once.

Numba vectorises simple loops by itself, but a register at a time, and each step then waits for the one before.
These are LLVM's portable vectors. It splits them into whatever registers the processor has, so results never differ.
"""

import operator
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_FLOAT_MANTISSA_BITS = 23
FLOAT_BIAS = 127
_INSTRUCTIONS = {
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.lshift: "shl",
    operator.rshift: "lshr",
}


class _Lanes(numba.types.Type):
    def __init__(self, bits: int) -> None:
        super().__init__(name=f"Lanes{bits}")
        self.bits = bits


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: _Lanes) -> None:
        super().__init__(manager, lanes_type, _vector(lanes_type.bits))


def _vector(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), LANES)


def _in_every_lane(builder: Any, number: Any) -> Any:
    blank = ir.Constant(ir.VectorType(number.type, LANES), None)
    in_first_lane = builder.insert_element(blank, number, ir.IntType(32)(0))
    return builder.shuffle_vector(in_first_lane, blank, ir.Constant(_vector(32), None))


def _define(operation: Any, instruction: str) -> None:
    """The left operand is lanes. The right one is lanes of the same width, or a number, which stands in every lane."""

    @type_callable(operation)
    def _result_type(_context: Any) -> Any:
        def typer(left: Any, right: Any) -> Any:
            fits = isinstance(left, _Lanes) and (right == left or isinstance(right, numba.types.Integer))
            return left if fits else None

        return typer

    @lower_builtin(operation, _Lanes, _Lanes)
    @lower_builtin(operation, _Lanes, numba.types.Integer)
    def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left_type, right_type), (left, right) = signature.args, arguments
        if right_type != left_type:
            lane_type = numba.types.Integer.from_bitwidth(left_type.bits, signed=False)
            right = _in_every_lane(builder, context.cast(builder, right, right_type, lane_type))
        return getattr(builder, instruction)(left, right)


for _operation, _instruction in _INSTRUCTIONS.items():
    _define(_operation, _instruction)


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    first = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(first, [start]), _vector(array_type.dtype.bitwidth).as_pointer())


@intrinsic
def _load(_context: Any, array_type: Any, _start_type: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array_type, *arguments), align=1)

    return _Lanes(array_type.dtype.bitwidth)(array_type, numba.int64), generate


@intrinsic
def _store(_context: Any, array_type: Any, _start_type: Any, lanes_type: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, start, lanes = arguments
        builder.store(lanes, _address(context, builder, array_type, array, start), align=1)

    return numba.void(array_type, numba.int64, lanes_type), generate


@intrinsic
def _low_halves(_context: Any, lanes_type: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.trunc(arguments[0], _vector(32))

    return _Lanes(32)(lanes_type), generate


@intrinsic
def _float_exponents(_context: Any, lanes_type: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        floats = builder.sitofp(arguments[0], ir.VectorType(ir.FloatType(), LANES))
        mantissa_bits = _in_every_lane(builder, ir.IntType(32)(_FLOAT_MANTISSA_BITS))
        return builder.lshr(builder.bitcast(floats, _vector(32)), mantissa_bits)

    return lanes_type(lanes_type), generate


load: Any = _load  # load(array, start): the next LANES entries of a contiguous array, with no check of its end
store: Any = _store  # store(array, start, lanes), likewise
low_halves: Any = _low_halves  # from lanes of 64 bits to lanes of 32
float_exponents: Any = _float_exponents  # on lanes of 32 bits: FLOAT_BIAS + k for 2^k with k < 31, and 0 for 0
