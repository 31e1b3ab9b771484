"""Which equations and variables cannot be paired one to one (Dulmage and Mendelsohn, 1958)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Part(NamedTuple):
    equations: list[int]
    variables: list[int]


def unpaired(incidence: Sequence[Sequence[int]], variables: Sequence[int]) -> tuple[Part, Part]:
    """The part that has too few equations, and the part that has too many."""
    by_row = dict(enumerate(incidence))
    row_of: dict[int, int] = {}
    variable_of: dict[int, int] = {}
    for start in by_row:
        came_from = _alternating([start], by_row, row_of, until_free=True)
        variable = next((v for v in came_from if v not in row_of), None)
        while variable is not None:
            row = row_of[variable] = came_from[variable]
            variable_of[row], variable = variable, variable_of.get(row)

    by_variable: dict[int, list[int]] = {variable: [] for variable in variables}
    for row, used in by_row.items():
        for variable in used:
            by_variable[variable].append(row)
    spare_variables = [variable for variable in variables if variable not in row_of]
    spare_rows = [row for row in by_row if row not in variable_of]
    short = sorted(_alternating(spare_variables, by_variable, variable_of))
    crowded = sorted(_alternating(spare_rows, by_row, row_of))
    return (
        Part(short, sorted([*spare_variables, *(variable_of[row] for row in short)])),
        Part(sorted([*spare_rows, *(row_of[variable] for variable in crowded)]), crowded),
    )


def _alternating(
    starts: list[int],
    neighbours: Mapping[int, Sequence[int]],
    partner: Mapping[int, int],
    *,
    until_free: bool = False,
) -> dict[int, int]:
    """What paths that alternate between any edge and a paired one reach, and from where."""
    came_from: dict[int, int] = {}
    queue = list(starts)
    for here in queue:
        for there in neighbours[here]:
            if there not in came_from:
                came_from[there] = here
                if there in partner:
                    queue.append(partner[there])
                elif until_free:
                    return came_from
    return came_from
