"""What `model_diagnostics` looks for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dynpre.diagnostics import Diagnostic, listing, warning
from dynpre.errors import EquationFacts
from dynpre.runtime.compiled import CompiledModel
from dynpre.runtime.diagnosis.wording import equation_notes, named, names
from dynpre.runtime.work import Work
from dynpre.solvers.arrays import Floats
from dynpre.solvers.steady import collinearity

_LARGEST = 3000
"""Equations. Beyond it, a dense decomposition would take minutes."""
_MOST_FINDINGS = 5


class Finding(NamedTuple):
    diagnostic: Diagnostic
    equations: Sequence[EquationFacts]
    variables: Sequence[str]


def collinear(
    model: CompiledModel, rows: Sequence[int], variables: Sequence[int], *, static: bool
) -> Finding:
    equations = [model.facts(row, static=static) for row in rows]
    numbers = listing((facts.number for facts in equations), 12)
    parts = []
    if len(rows) > 1:
        parts.append(f"equations {numbers} are collinear")
    elif rows:
        parts.append(f"equation {numbers} depends on no variable")
    if variables:
        parts.append(f"{named(model, variables)} {'are' if variables[1:] else 'is'} undetermined")
    message = ("in the static model, " if static else "") + ", and ".join(parts)
    position = equations[-1].position if equations else None
    remedy = "This is to be expected with a unit root; otherwise one equation is redundant."
    found = warning(message, position, remedy, equation_notes(equations))
    return Finding(found, equations, names(model, variables))


def static_collinearity(work: Work, y: Floats) -> list[Finding]:
    model = work.model
    values = model.static.jacobian(y, work.x, work.params)
    if model.size > _LARGEST or not np.isfinite(values).all():
        return []
    return [
        collinear(model, rows.tolist(), variables.tolist(), static=True)
        for rows, variables in collinearity(model.static_pattern.dense(values))[:_MOST_FINDINGS]
    ]


def timing_hints(model: CompiledModel, variables: Sequence[int], *, too_few: bool) -> Iterator[str]:
    """Likely slips in the dates of those variables, when there are too few or too many
    explosive roots."""
    space = model.space
    rows, columns = space.rows, space.columns
    for variable in variables:
        name = model.endogenous[variable]
        for row in np.unique(rows[(columns % model.size == variable) & (columns < 3 * model.size)]):
            equation = model.description.model[row]
            own = columns[(rows == row) & (columns < 3 * model.size)]
            alone = bool((own % model.size == variable).all())
            lag, lead = variable in own, variable + 2 * model.size in own
            line = equation.position.line
            if too_few and lead and not lag and (alone or equation.lhs == f"{name}(1)"):
                yield (
                    f"check the timing on line {line}: if {name} is a state, it is written as "
                    f"{name} = f({name}(-1)), not {name}(+1) = f({name})"
                )
            elif not too_few and lag and variable not in space.led and alone:
                yield (
                    f"check line {line}: {name} is explosive by itself; if it should look "
                    f"forward, its timing is {name} = f({name}(+1))"
                )


def never_current(model: CompiledModel) -> list[str]:
    """A variable is decided at some date, so it should appear at the current one."""
    current = set((model.space.columns - model.size).tolist())
    return [name for index, name in enumerate(model.declared) if index not in current]
