"""The layout of `results.json`: each result to JSON and back.

Arrays too large for JSON go to `.npz` files beside it, through the `Arrays` given.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple, Protocol

import numpy as np

from dynpre.results import titles
from dynpre.results.records import Eigenvalues, Forecast, Group, Moments, Responses, Task
from dynpre.results.rule import DecisionRule
from dynpre.results.table import Table
from dynpre.solvers.arrays import Floats

Json = Any


class Arrays(Protocol):
    def put(self, kind: str, arrays: dict[str, Floats]) -> str:
        """Store them, and return the file's name."""

    def get(self, name: str) -> dict[str, Floats]: ...


class Codec(NamedTuple):
    encode: Callable[[Any, Arrays], Json]
    decode: Callable[[Json, Arrays], Any]


def _numbers(values: Floats) -> Json:
    finite = np.isfinite(values)
    return (values if finite.all() else np.where(finite, values, None)).tolist()  # type: ignore[call-overload]


def _floats(numbers: Json) -> Floats:
    return np.array(numbers, dtype=float)


def _vector(title: str) -> Codec:
    return Codec(
        lambda table, _: dict(zip(table.rows, _numbers(table.values), strict=True)),
        lambda data, _: Table(_floats([*data.values()]), [*data], title=title),
    )


def _series(title: str, first: int = 1) -> Codec:
    """Each column as a list. The rows count on from `first`."""

    def decode(data: Json, _: Arrays) -> Table:
        values = _floats([*data.values()]).T
        return Table(values, range(first, first + len(values)), [*data], title)

    return Codec(
        lambda table, _: dict(zip(table.columns, _numbers(table.values.T), strict=True)), decode
    )


def _matrix(title: str) -> Codec:
    def encode(table: Table, _: Arrays) -> Json:
        rows = (dict(zip(table.columns or [], row, strict=True)) for row in _numbers(table.values))
        return dict(zip(table.rows, rows, strict=True))

    def decode(data: Json, _: Arrays) -> Table:
        rows = [*data.values()]
        values = _floats([[*row.values()] for row in rows])
        return Table(values, [*data], [*rows[0]] if rows else [], title)

    return Codec(encode, decode)


def _in_file(kind: str, title: str) -> Codec:
    """Rows that are not listed count from 1."""

    def encode(table: Table, arrays: Arrays) -> Json:
        counted = table.rows == list(range(1, len(table) + 1))
        file = arrays.put(kind, {"values": table.values})
        return {"file": file, "columns": table.columns} | ({} if counted else {"rows": table.rows})

    def decode(data: Json, arrays: Arrays) -> Table:
        values = arrays.get(data["file"])["values"]
        return Table(values, data.get("rows", range(1, len(values) + 1)), data["columns"], title)

    return Codec(encode, decode)


def _group(kind: type[Group], member: Callable[[str], Codec], title: str) -> Codec:
    return Codec(
        lambda group, arrays: {key: member("").encode(t, arrays) for key, t in group.items()},
        lambda data, arrays: kind(
            {key: member(title.format(key)).decode(part, arrays) for key, part in data.items()}
        ),
    )


def _record(kind: type, extra: dict[str, Codec] | None = None, /, **codecs: Codec) -> Codec:
    """A dataclass. Fields without a codec are plain JSON; `extra` ones are only written."""
    names = [part.name for part in fields(kind)]
    plain = Codec(lambda value, _: value, lambda value, _: value)

    def encode(record: Any, arrays: Arrays) -> Json:
        every = {name: codecs.get(name, plain) for name in names} | (extra or {})
        values = {name: getattr(record, name) for name in every}
        return {
            n: every[n].encode(value, arrays) for n, value in values.items() if value is not None
        }

    def decode(data: Json, arrays: Arrays) -> Any:
        return kind(**{n: codecs.get(n, plain).decode(data[n], arrays) for n in names if n in data})

    return Codec(encode, decode)


def _replications() -> Codec:
    def encode(group: Group, arrays: Arrays) -> Json:
        file = arrays.put("replications", {"values": np.array([t.values for t in group.values()])})
        return {"file": file, "columns": next(iter(group.values())).columns}

    def decode(data: Json, arrays: Arrays) -> Group:
        stack = arrays.get(data["file"])["values"]
        periods = range(1, stack.shape[1] + 1)
        tables = (Table(values, periods, data["columns"], titles.SIMULATION) for values in stack)
        return Group({str(number): table for number, table in enumerate(tables, 2)})

    return Codec(encode, decode)


def _encode_rule(rule: DecisionRule, arrays: Arrays) -> Json:
    return {
        "file": arrays.put("decision_rule", rule.arrays),
        "order": rule.order,
        "variables": rule.variables,
        "states": rule.states,
        "shocks": rule.shocks,
        "steady_state": _numbers(rule.steady_state.values),
        "order_var": (rule.order_var + 1).tolist(),
    }


def _decode_rule(data: Json, arrays: Arrays) -> DecisionRule:
    steady = Table(_floats(data["steady_state"]), data["variables"], title=titles.STEADY_STATE)
    variables, states, shocks = data["variables"], data["states"], data["shocks"]
    order_var = np.array(data["order_var"], dtype=np.intp) - 1
    terms = arrays.get(data["file"])
    return DecisionRule(data["order"], variables, states, shocks, steady, terms, order_var)


def _decode_roots(data: Json, arrays: Arrays) -> Table:
    """An infinite root is null, like all that is not finite."""
    table = _series(titles.EIGENVALUES).decode(data, arrays)
    table.values[np.isnan(table.values[:, 0]) & ~np.isnan(table.values[:, 2]), :2] = np.inf
    return table  # type: ignore[no-any-return]


_MOMENTS = _record(
    Moments,
    {"variance": _vector(""), "std": _vector("")},
    mean=_vector(titles.MEAN),
    covariance=_in_file("covariance", titles.COVARIANCES),
    autocorrelation=_series(titles.AUTOCORRELATIONS),
    variance_decomposition=_matrix(titles.DECOMPOSITION),
    conditional_variance_decomposition=_group(Group, _matrix, titles.CONDITIONAL_DECOMPOSITION),
    skewness=_vector(titles.SKEWNESS),
    kurtosis=_vector(titles.KURTOSIS),
    spectral_density=_in_file("spectral_density", titles.SPECTRAL_DENSITY),
)

_TASK = _record(
    Task,
    parameters=_vector(titles.PARAMETERS),
    steady_state=_vector(titles.STEADY_STATE),
    residuals=_vector(titles.RESIDUALS),
    eigenvalues=_record(Eigenvalues, table=Codec(_series("").encode, _decode_roots)),
    shock_covariance=_in_file("shock_covariance", titles.SHOCK_COVARIANCE),
    decision_rule=Codec(_encode_rule, _decode_rule),
    irfs=_group(Responses, _series, titles.RESPONSES),
    moments=_MOMENTS,
    simulation=_in_file("simulation", titles.SIMULATION),
    replications=_replications(),
    forecast=_record(
        Forecast,
        mean=_series(titles.FORECAST),
        lower=_series(titles.FORECAST_LOWER),
        upper=_series(titles.FORECAST_UPPER),
    ),
    paths=_series(titles.PATHS, first=0),
    welfare=_vector(titles.WELFARE),
)


def encode_task(task: Task, arrays: Arrays) -> Json:
    periods = {} if task.paths is None else {"periods": task.paths.rows}
    return _TASK.encode(task, arrays) | periods


def decode_task(data: Json, arrays: Arrays) -> Task:
    task: Task = _TASK.decode(data, arrays)
    return task
