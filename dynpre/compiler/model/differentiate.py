"""The derivatives of the dynamic and static models."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dynpre.compiler.model.records import Equation, Model
from dynpre.compiler.model.symbols import VARIABLES, Kind
from dynpre.compiler.model.timing import static
from dynpre.compiler.symbolic.derivatives import Derivative, Differentiator
from dynpre.compiler.symbolic.families import Piece, find_families
from dynpre.compiler.symbolic.node import Leaf, Node
from dynpre.diagnostics import Diagnostic, InputError, listing


@dataclass
class System:
    """Residuals and their derivatives. A derivative's `source` is an index into `pieces`."""

    timed: bool
    equations: Sequence[Equation]
    pieces: list[Piece]
    orders: list[list[Derivative]]
    """From order 0, the residuals themselves."""
    in_parameters: dict[tuple[int, int], list[Derivative]] = field(default_factory=dict)
    """By the order in variables and the order in parameters and steady-state values."""


@dataclass
class Systems:
    dynamic: System
    static: System
    objective: System | None
    growth_check: System | None


def differentiate(model: Model, order: int, params_order: int) -> Systems:
    file = model.file
    graph, kind = file.graph, file.symbols.kind

    def residuals(equations: dict[int, Equation]) -> list[Piece]:
        return [Piece((row,), graph.subtract(eq.lhs, eq.rhs)) for row, eq in equations.items()]

    def is_variable(leaf: Leaf) -> bool:
        return not leaf.steady and kind(leaf.symbol) in VARIABLES

    by_row = dict(enumerate(model.equations))
    dynamic_only = {row: by_row.pop(row) for row in model.static_equations}
    common = find_families(graph, residuals(by_row), kind)
    timed = sorted(common + residuals(dynamic_only), key=lambda piece: piece.rows[0])
    still = sorted(common + residuals(model.static_equations), key=lambda piece: piece.rows[0])
    nodes = static(file, [piece.node for piece in still])
    still = [piece._replace(node=node) for piece, node in zip(still, nodes, strict=True)]
    static_equations = [model.static_equations.get(*item) for item in enumerate(model.equations)]

    in_variables = Differentiator(graph, is_variable)
    in_endogenous = Differentiator(graph, lambda leaf: kind(leaf.symbol) is Kind.ENDOGENOUS)
    in_constants = Differentiator(graph, lambda leaf: not is_variable(leaf))
    systems = Systems(
        System(True, model.equations, timed, _orders(timed, in_variables, order)),
        System(False, static_equations, still, _orders(still, in_endogenous, order)),
        None,
        None,
    )
    if "linear" in file.model_options:
        _check_linear(model, systems.dynamic, in_variables)
    for system in (systems.dynamic, systems.static):
        _add_parameter_derivatives(system, in_constants, params_order)
    if model.objective and file.objective:
        pieces = _pieces(static(file, [model.objective]))
        orders = _orders(pieces, in_endogenous, 2)
        systems.objective = System(False, [file.objective], pieces, orders)
    if model.growth_check:
        pieces = _pieces(model.growth_check)
        orders = _orders(pieces, in_endogenous, 0)
        systems.growth_check = System(False, model.equations[: len(pieces)], pieces, orders)
    return systems


def _pieces(nodes: Sequence[Node]) -> list[Piece]:
    return [Piece((row,), node) for row, node in enumerate(nodes)]


def _orders(pieces: list[Piece], by: Differentiator, order: int) -> list[list[Derivative]]:
    orders = [[Derivative(index, (), piece.node) for index, piece in enumerate(pieces)]]
    for _ in range(order):
        orders.append(by.next_order(orders[-1]))
    return orders


def _add_parameter_derivatives(system: System, by: Differentiator, params_order: int) -> None:
    found = system.in_parameters
    for order in (0, 1) if params_order else ():
        found[order, 1] = by.next_order(system.orders[order])
        if params_order > 1:
            found[order, 2] = by.next_order(found[order, 1])
    if params_order > 1 and len(system.orders) > 2:
        found[2, 1] = by.next_order(system.orders[2])


def _check_linear(model: Model, system: System, by: Differentiator) -> None:
    symbols = model.file.symbols.by_id
    culprits: dict[int, dict[str, None]] = {}
    for source, variables, node in system.orders[1]:
        if by.gradient(node):
            row = system.pieces[source].rows[0]
            culprits.setdefault(row, {})[symbols[variables[0].value.symbol].name] = None
    faults = [
        Diagnostic(
            f"the model is declared linear, but this equation is not linear in {listing(names)}",
            model.equations[row].position,
            "Correct the equation, or remove the option 'linear'.",
        )
        for row, names in culprits.items()
        if model.equations[row].role is None or not model.file.policy
    ]
    if faults:
        raise InputError(faults)
