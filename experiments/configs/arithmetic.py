"""Evaluate the text of an `expr`. It is arithmetic alone, on numbers of limited size."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from simpleeval import FunctionNotDefined, InvalidExpression, OperatorNotDefined, SimpleEval

from ..._errors import suggest

Number = int | float

LONGEST_EXPRESSION = 200
MOST_BITS = 1024
"""In any number along the way. A float has the same limit."""

_ROUNDING_ERROR = 1e-14
_LARGEST_SNAPPED = 1e10  # above this, the rounding error allowed would come near a real fraction
_CONSTANTS = {"pi": math.pi, "e": math.e}
_SYNTAX = (ast.BinOp, ast.UnaryOp, ast.Call, ast.Subscript, ast.Compare, ast.IfExp, ast.BoolOp)


def evaluate(text: str, names: Mapping[str, Any]) -> Number:
    """Each name stands for a number or a list of them, and may have dots. Raises ValueError with the cause."""
    if len(text) > LONGEST_EXPRESSION:
        raise ValueError(f"it is longer than the limit of {LONGEST_EXPRESSION} characters")
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise ValueError("this is not arithmetic. Write every product with *, as in 2 * sqrt(n)") from None

    try:
        return _snapped(_number(_evaluator({**_CONSTANTS, **names}).eval(text, tree)))
    except FunctionNotDefined as error:
        name = vars(error)["func_name"]
        raise ValueError(f"there is no function {name!r}. {suggest(name, _FUNCTIONS)}") from None
    except OperatorNotDefined:
        raise ValueError("the operators are + - * / // % and, for a power, **") from None
    except InvalidExpression:
        raise ValueError("it may hold only numbers, names, operators and calls of functions") from None
    except OverflowError:
        raise ValueError(f"it reaches a number over the limit of 2**{MOST_BITS}") from None
    except (ZeroDivisionError, IndexError, TypeError) as error:
        raise ValueError(str(error)) from None


def _evaluator(names: Mapping[str, Any]) -> SimpleEval:
    def value_of(node: ast.expr) -> Any:
        name = ast.unparse(node)
        if name not in names:
            raise ValueError(f"there is no number called {name!r}. {suggest(name, names)}")
        return names[name]

    def call(node: ast.Call) -> Number:
        if not isinstance(node.func, ast.Name):
            raise InvalidExpression
        return plain_call(node)

    evaluator = SimpleEval(operators=_OPERATORS, functions=_FUNCTIONS, names={})
    handlers: dict[type, Callable[[Any], Any]] = {kind: (evaluator.nodes or {})[kind] for kind in _SYNTAX}
    plain_call = handlers[ast.Call]
    # A dot is only part of a name, as in graph.n, so no attribute of any object can be reached.
    handlers |= {ast.Name: value_of, ast.Attribute: value_of, ast.Call: call}
    handlers[ast.Constant] = lambda node: _number(node.value)
    evaluator.nodes = handlers
    return evaluator


def _number(value: Any) -> Number:
    if isinstance(value, list):
        raise ValueError("a list is not a number. Pick one of its entries, as in k[0]")
    if not isinstance(value, int | float):
        raise ValueError(f"{value!r} is not a real number")
    if not abs(value) < 2**MOST_BITS:
        raise OverflowError
    return value + 0  # true counts as 1


def _snapped(value: Number) -> Number:
    """A float that is whole but for rounding, such as 1000 ** (1/3), as that whole number."""
    is_nearly_whole = abs(value) < _LARGEST_SNAPPED and math.isclose(value, round(value), rel_tol=_ROUNDING_ERROR)
    return round(value) if is_nearly_whole else value


def _on_numbers(function: Callable[..., Any]) -> Callable[..., Number]:
    """So that no step can repeat a list, or make a number that is too large for the next."""
    return lambda *arguments: _number(function(*map(_number, arguments)))


def _power(base: Number, exponent: Number) -> Number:
    if base and exponent * math.log2(abs(base)) > MOST_BITS:
        raise OverflowError
    return base**exponent


def _comb(n: int, k: int) -> int:
    if min(k, n - k) > MOST_BITS:  # it is at least 2 to that power
        raise OverflowError
    return math.comb(n, k)


_OPERATORS = {
    kind: _on_numbers(function)
    for kind, function in {
        ast.Add: operator.add,
        ast.Sub: operator.sub,
        ast.Mult: operator.mul,
        ast.Div: operator.truediv,
        ast.FloorDiv: operator.floordiv,
        ast.Mod: operator.mod,
        ast.Pow: _power,
        ast.USub: operator.neg,
        ast.UAdd: operator.pos,
        ast.Eq: operator.eq,
        ast.NotEq: operator.ne,
        ast.Lt: operator.lt,
        ast.LtE: operator.le,
        ast.Gt: operator.gt,
        ast.GtE: operator.ge,
    }.items()
}

_FUNCTIONS = {
    name: _on_numbers(function)
    for name, function in {
        "ceil": lambda x: math.ceil(_snapped(x)),
        "floor": lambda x: math.floor(_snapped(x)),
        "round": lambda x: math.floor(_snapped(x + 0.5)),
        "int": lambda x: int(_snapped(x)),
        "abs": abs,
        "min": min,
        "max": max,
        "sqrt": math.sqrt,
        "exp": math.exp,
        "log": math.log,
        "ln": math.log,
        "log2": math.log2,
        "log10": math.log10,
        "comb": _comb,
    }.items()
}
