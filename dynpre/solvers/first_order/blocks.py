"""Solving a model one recursive block at a time.

A block's equations hold its own variables and those of earlier blocks, at any date. Its rule for
its own states, G_bb, is that of the block alone. Its rule Z for the earlier states, whose rule G_e
and transition T are known by then, solves the Sylvester equation

    (A_bb G_bb + B_bb) Z + A_bb Z T = -(A_be G_e T + B_be G_e + C_be).
"""

from collections.abc import Callable
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.first_order.candidate import Candidate
from dynpre.solvers.first_order.sylvester import discounted_sum
from dynpre.solvers.first_order.system import System
from dynpre.solvers.state_space import StateSpace, once_per_space


class Block(NamedTuple):
    """Equation `equations[i]` is matched with variable `variables[i]`."""

    equations: Indices
    variables: Indices


@once_per_space
def recursive_blocks(space: StateSpace) -> tuple[Block, ...]:
    """The smallest blocks, in the order of solving. A structurally singular model is one block."""
    from scipy.sparse import csgraph, csr_matrix

    n = space.size
    endogenous = space.columns < 3 * n
    rows, columns = space.rows[endogenous], space.columns[endogenous] % n
    incidence = csr_matrix((np.ones(len(rows)), (rows, columns)), shape=(n, n))
    equation_of = csgraph.maximum_bipartite_matching(incidence).astype(np.intp)
    if (equation_of < 0).any():
        return (Block(np.arange(n), np.arange(n)),)
    needs = incidence[equation_of].tocoo()
    _, block_of = csgraph.connected_components(needs, connection="strong")
    order: TopologicalSorter[int] = TopologicalSorter()
    for later, earlier in zip(block_of[needs.row], block_of[needs.col], strict=True):
        order.add(later, *([earlier] if earlier != later else []))
    groups = (np.flatnonzero(block_of == block) for block in order.static_order())
    return tuple(Block(equation_of[variables], variables) for variables in groups)


class _Timing(NamedTuple):
    """A block's states and led variables, by place in the block and in the model's lists."""

    states: Indices
    among_states: Indices
    led: Indices
    among_led: Indices


@once_per_space
def _timings(space: StateSpace) -> list[_Timing]:
    return [
        _Timing(
            *np.intersect1d(block.variables, space.states, return_indices=True)[1:],
            *np.intersect1d(block.variables, space.led, return_indices=True)[1:],
        )
        for block in recursive_blocks(space)
    ]


def solve_by_blocks(
    space: StateSpace, system: System, solve: Callable[[System], Candidate]
) -> Floats:
    """G[led], using `solve` for each block alone."""
    G = np.zeros((space.size, len(space.states)))
    for (equations, variables), timing in zip(
        recursive_blocks(space), _timings(space), strict=True
    ):
        lead, now, lag = system.lead[equations], system.now[equations], system.lag[equations]
        # The rows of G for this block and later ones are still zero, and so are those of T.
        T = G[space.states]
        from_earlier = lead @ G[space.led] @ T + now @ G + lag
        from_earlier[:, timing.among_states] = 0
        # Taken as the block's shocks, these terms come back multiplied by -(A_bb G_bb + B_bb)⁻¹.
        block = System(
            lead[:, timing.among_led],
            now[:, variables],
            lag[:, timing.among_states],
            from_earlier,
            timing.states,
            timing.led,
            np.flatnonzero(lead[:, timing.among_led].any(axis=1)),
        )
        alone = solve(block)
        expected = discounted_sum(alone.discounting, alone.of_expectations[:, block.on_shocks], T)
        rule = alone.response[:, block.on_shocks]
        rule = rule + alone.response[:, block.on_expectations] @ (expected @ T)
        rule[:, timing.among_states] = alone.response[:, block.on_states]
        G[variables] = rule
    return G[space.led]
