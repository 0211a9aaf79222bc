"""How kernels are compiled, and the bit tricks they share. Importing this loads Numba, which is slow."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import intrinsic

from .._compiling import mark
from .kernel_cache import KernelCache

# Numba turns a mix of signed and unsigned 64-bit integers into a float, so kernels cast with this.
u64: Any = np.uint64
i64: Any = np.int64


class _Announcer(event.Listener):
    """Marks this process while one of our kernels compiles. Numba sends no event for one that it finds on disk."""

    def __init__(self) -> None:
        self._outermost: Any = None  # a kernel compiles those that it calls

    def on_start(self, event: Any) -> None:
        if self._outermost is None and event.data["dispatcher"] in _KERNELS:
            self._outermost = event.data
            mark(is_busy=True)

    def on_end(self, event: Any) -> None:
        if event.data is self._outermost:
            self._outermost = None
            mark(is_busy=False)


_KERNELS: set[Any] = set()
event.register("numba:compile", _Announcer())


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk where there is a folder to write to."""
    options: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}  # no C code calls a kernel
    dispatcher: Any = numba.njit(error_model="numpy", **options)(function)
    _KERNELS.add(dispatcher)
    # With no folder, Numba raises RuntimeError. With NUMBA_DISABLE_JIT there is no dispatcher, and nothing to keep.
    with suppress(RuntimeError, OSError, AttributeError):
        dispatcher._cache = KernelCache(dispatcher)  # where `cache=True` would put Numba's own
    return dispatcher


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only kernels call. It is compiled once, without the code that would let Python call it."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", forceinline=True, **options)(function)


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """A small helper of kernels."""
    return numba.njit(inline="always")(function)


# An intrinsic is given its argument's type. It returns its signature, and a function that emits the LLVM instruction.
@intrinsic
def _trailing_zeros(_context: Any, word_type: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        undefined_at_zero = context.get_constant(numba.boolean, False)
        return builder.cttz(arguments[0], undefined_at_zero)

    signature = numba.int64(word_type)
    return signature, generate


@intrinsic
def _count_ones(_context: Any, word_type: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    signature = word_type(word_type)
    return signature, generate


trailing_zeros: Any = _trailing_zeros  # of a 64-bit word; 64 for zero
count_ones: Any = _count_ones


@inline
def mix(word: Any) -> Any:
    """The finaliser of SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators")."""
    word = (word ^ (word >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> u64(27))) * u64(0x94D049BB133111EB)
    return word ^ (word >> u64(31))
