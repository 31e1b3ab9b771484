"""MATLAB's everyday functions of matrices. Those of single numbers are in `externals.matlab`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dynpre.runtime.workspace.matrix import (
    Array,
    Value,
    array,
    elementwise,
    numeric,
    sized,
    wrap,
)

CONSTANTS = {
    name: wrap(value)
    for name, value in {
        "pi": np.pi,
        "e": np.e,
        "true": True,
        "false": False,
        "eps": np.finfo(float).eps,
        "realmax": np.finfo(float).max,
        "realmin": np.finfo(float).tiny,
        **dict.fromkeys(["Inf", "inf"], np.inf),
        **dict.fromkeys(["NaN", "nan"], np.nan),
    }.items()
}


def _shape(*sizes: Value) -> tuple[int, ...]:
    listed = [size for value in sizes for size in numeric(value).ravel()] or [1]
    return sized(*(listed * 2 if len(listed) == 1 else listed))


def _filled(value: float) -> Callable[..., Value]:
    return lambda *sizes: wrap(np.full(_shape(*sizes), value))


def _axis(cells: Array, dimension: float | None = None) -> int:
    """By default a row is taken along its length, and a matrix down its columns."""
    if dimension not in (None, 1, 2):
        raise ValueError("the dimension must be 1 or 2")
    return int(len(cells) == 1) if dimension is None else int(dimension) - 1


def _along(function: Callable[..., Any], **keywords: Any) -> Callable[..., Value]:
    def apply(value: Value, dimension: float | None = None) -> Value:
        cells = numeric(value)
        if not cells.size:
            raise ValueError("the matrix is empty")
        return wrap(function(cells, axis=_axis(cells, dimension), **keywords))

    return apply


def _spread(function: Callable[..., Any]) -> Callable[..., Value]:
    def apply(value: Value, weight: float = 0, dimension: float | None = None) -> Value:
        cells = numeric(value)
        axis = _axis(cells, dimension)
        correction = {0.0: 1, 1.0: 0}[weight] * (cells.shape[axis] > 1)
        return wrap(function(cells, axis=axis, ddof=correction, keepdims=True))

    return apply


def _extremum(function: np.ufunc) -> Callable[..., Value]:
    def apply(a: Value, b: Value = None, dimension: float | None = None) -> Value:
        if b is not None and array(b).size:
            return elementwise(function, a, b)
        return _along(function.reduce, keepdims=True)(a, dimension)

    return apply


def shape_of(value: Value) -> tuple[int, ...]:
    if isinstance(value, str | tuple):
        return (1, len(value)) if isinstance(value, str) else (len(value), 1)
    return array(value).shape


def _size(value: Value, dimension: float | None = None) -> Value:
    shape = shape_of(value)
    return wrap(shape if dimension is None else shape[_axis(np.empty(0), dimension)])


def _diag(value: Value, offset: float = 0) -> Value:
    cells = array(value)
    if 1 in cells.shape:
        sized(*[cells.size + abs(offset)] * 2)
        return wrap(np.diag(cells.ravel(), int(offset)))
    return wrap(np.diag(cells, int(offset))[:, None])


def _kron(a: Value, b: Value) -> Value:
    sized(array(a).size, array(b).size)
    return wrap(np.kron(numeric(a), numeric(b)))


def _repmat(value: Value, *sizes: Value) -> Value:
    sized(array(value).size, *_shape(*sizes))
    return wrap(np.tile(array(value), _shape(*sizes)))


def _reshape(value: Value, *sizes: Value) -> Value:
    shape = [int(n) for size in sizes for n in (numeric(size).ravel().tolist() or [-1])]
    return wrap(array(value).reshape(shape, order="F"))


def _vector(value: Value) -> Array:
    cells = numeric(value)
    if 1 not in cells.shape:
        raise ValueError("a vector is needed")
    return cells.ravel()


def _norm(value: Value, order: float = 2) -> Value:
    cells = numeric(value)
    return wrap(np.linalg.norm(cells.ravel() if 1 in cells.shape else cells, order))


def _sort(value: Value, *options: Value) -> Value:
    """NaN counts as the largest."""
    words = [option for option in options if isinstance(option, str)]
    descending = {"ascend": False, "descend": True}[words[0] if words else "ascend"]
    cells = array(value)
    axis = _axis(cells, *options[: len(options) - len(words)])
    ordered = np.sort(cells, axis)
    return wrap(np.flip(ordered, axis) if descending else ordered)


def _find(value: Value) -> Value:
    cells = array(value)
    found = np.flatnonzero(cells.ravel("F")) + 1
    return wrap(found if len(cells) == 1 else found[:, None])


def _strmatch(text: str, names: tuple[str, ...], exact: str | None = None) -> Value:
    hits = [name == text if exact else name.startswith(text) for name in names]
    return wrap(np.flatnonzero(hits)[:, None] + 1)


def _strcmp(a: Value, b: Value) -> Value:
    text, others = (a, b) if isinstance(a, str) else (b, a)
    if not isinstance(text, str):
        raise TypeError("strcmp needs a string")
    return wrap([[text == other] for other in (others if isinstance(others, tuple) else [others])])


def _struct(*pairs: Value) -> Value:
    fields = dict(zip(pairs[::2], pairs[1::2], strict=True))
    if not all(isinstance(k, str) and not isinstance(v, tuple) for k, v in fields.items()):
        raise TypeError("struct is understood with names and values that are not cells")
    return fields


def _whole_number_text(number: float) -> str:
    if number != int(number):
        raise ValueError("only whole numbers are turned into text")
    return str(int(number))


def _matrix_function(function: Callable[[Array], Any]) -> Callable[[Value], Value]:
    return lambda value: wrap(function(numeric(value)))


_EACH = {
    **{n: getattr(np, n) for n in "exp log log10 sqrt cbrt abs sign sin cos tan isnan".split()},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    "isinf": np.isinf,
    "double": np.positive,
}


def _of_each(function: np.ufunc, value: Value) -> Value:
    return elementwise(function, value)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: partial(_of_each, function) for name, function in _EACH.items()},
    "zeros": _filled(0.0),
    "ones": _filled(1.0),
    **dict.fromkeys(["NaN", "nan"], _filled(np.nan)),
    "eye": lambda *sizes: wrap(np.equal(*np.indices(_shape(*sizes))) * 1.0),
    "linspace": lambda a, b, count=100: wrap(np.linspace(float(a), float(b), sized(count)[0])),
    "repmat": _repmat,
    "reshape": _reshape,
    "kron": _kron,
    "diag": _diag,
    **{n: _along(getattr(np, n), keepdims=True) for n in "sum prod mean median any all".split()},
    **{name: _along(getattr(np, name)) for name in ("cumsum", "cumprod")},
    "sort": _sort,
    "diff": lambda value: _along(np.diff)(value),
    "std": _spread(np.std),
    "var": _spread(np.var),
    "max": _extremum(np.maximum),
    "min": _extremum(np.minimum),
    "norm": _norm,
    "dot": lambda a, b: wrap(np.dot(_vector(a), _vector(b))),
    "polyval": lambda p, x: wrap(np.polyval(_vector(p), numeric(x))),
    "find": _find,
    "size": _size,
    "numel": lambda value: wrap(np.prod(shape_of(value))),
    "length": lambda value: wrap(max(shape_of(value)) * (0 not in shape_of(value))),
    "isempty": lambda value: wrap(0 in shape_of(value)),
    "transpose": lambda value: wrap(array(value).T),
    "flipud": lambda value: wrap(np.flipud(array(value))),
    "fliplr": lambda value: wrap(np.fliplr(array(value))),
    "trace": _matrix_function(np.trace),
    "det": _matrix_function(np.linalg.det),
    "inv": _matrix_function(np.linalg.inv),
    "chol": _matrix_function(lambda cells: np.linalg.cholesky(cells.T).T),
    "strmatch": _strmatch,
    "strcmp": _strcmp,
    "struct": _struct,
    "varlist_indices": lambda name, names: wrap(names.index(name) + 1),
    **dict.fromkeys(["num2str", "int2str"], _whole_number_text),
}
