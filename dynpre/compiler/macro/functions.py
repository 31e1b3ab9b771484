"""The built-in functions and the casts."""

import re
from collections.abc import Callable, Sequence

from dynpre.compiler.macro.reals import REAL_FUNCTIONS
from dynpre.compiler.macro.source import Fault
from dynpre.compiler.macro.values import Array, Collection, Tuple, Value, as_text, describe
from dynpre.compiler.numbers import NUMERAL, read_number

_SIGNED_NUMBER = rf"(?i)\s*[-+]?(?>{NUMERAL}|inf|nan)"


def _length(value: Value) -> float:
    if isinstance(value, bool | float):
        raise Fault(f"only strings, arrays and tuples have a length; this is {describe(value)}")
    return float(len(value if isinstance(value, str) else value.items))


def _sum(value: Value) -> float:
    if not isinstance(value, Array):
        raise Fault(f"sum() takes an array, but this is {describe(value)}")
    # Python's own sum() rounds differently from one version to the next.
    total = 0.0
    for item in _reals("sum", value.items):
        total += item
    return total


def _reals(name: str, values: Sequence[Value]) -> list[float]:
    reals = []
    for value in values:
        if not isinstance(value, float):
            raise Fault(f"{name}() takes reals, but got {describe(value)}", "Cast it with (real).")
        reals.append(value)
    return reals


_VALUE_FUNCTIONS: dict[str, Callable[[Value], Value]] = {
    "length": _length,
    "isempty": lambda value: _length(value) == 0,
    "empty": lambda value: _length(value) == 0,
    "sum": _sum,
    "isboolean": lambda value: isinstance(value, bool),
    "isreal": lambda value: isinstance(value, float),
    "isstring": lambda value: isinstance(value, str),
    "istuple": lambda value: isinstance(value, Tuple),
    "isarray": lambda value: isinstance(value, Array),
}
BUILT_IN = frozenset([*REAL_FUNCTIONS, *_VALUE_FUNCTIONS])


def check_argument_count(name: str, given: int, allowed: Sequence[int]) -> None:
    if given not in allowed:
        counts = " or ".join(map(str, allowed))
        raise Fault(f"{name}() takes {counts} argument{'s' * (counts != '1')}, not {given}")


def call_built_in(name: str, arguments: Sequence[Value]) -> Value:
    if name in _VALUE_FUNCTIONS:
        check_argument_count(name, len(arguments), [1])
        return _VALUE_FUNCTIONS[name](arguments[0])
    function, counts = REAL_FUNCTIONS[name]
    check_argument_count(name, len(arguments), counts)
    return function(*_reals(name, arguments))


def _sole_item(value: Value) -> Value:
    while isinstance(value, Collection) and len(value.items) == 1:
        value = value.items[0]
    return value


def _to_real(value: Value, target: str = "a real") -> float:
    item = _sole_item(value)
    if isinstance(item, bool | float):
        return float(item)
    if isinstance(item, str) and re.fullmatch(_SIGNED_NUMBER, item, re.ASCII):
        return read_number(item)
    raise Fault(f"cannot cast {describe(value)}, to {target}")


def _to_boolean(value: Value) -> bool:
    item = _sole_item(value)
    if isinstance(item, str) and item.lower() in ("true", "false"):
        return item.lower() == "true"
    return bool(_to_real(value, "a boolean"))


def _items(value: Value) -> Sequence[Value]:
    return value.items if isinstance(value, Collection) else [value]


CASTS: dict[str, Callable[[Value], Value]] = {
    "bool": _to_boolean,
    "real": _to_real,
    "string": as_text,
    "tuple": lambda value: Tuple(_items(value)),
    "array": lambda value: Array(_items(value)),
}
