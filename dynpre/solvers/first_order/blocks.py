"""Solving a model one recursive block at a time.

A block's equations hold its own variables and those of earlier blocks, at any date. Its rule for
its own states, G_bb, is that of the block alone. Its rule Z for the earlier states, whose rule G_e
and transition T are known by then, solves the Sylvester equation

    (A_bb G_bb + B_bb) Z + A_bb Z T = -(A_be G_e T + B_be G_e + C_be).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Block, Floats, Indices
from dynpre.solvers.first_order.candidate import Candidate
from dynpre.solvers.first_order.sylvester import discounted_sum
from dynpre.solvers.first_order.system import System
from dynpre.solvers.state_space import StateSpace, once_per_space


@once_per_space
def recursive_blocks(space: StateSpace) -> tuple[Block, ...]:
    """The smallest blocks, in the order of solving. A structurally singular model is one block."""
    from dynpre.solvers.steady.pattern import Pattern

    n = space.size
    endogenous = space.columns < 3 * n
    pattern = Pattern(space.rows[endogenous], space.columns[endogenous] % n, (n, n))
    blocks = tuple(block for stage in pattern.stages for block in stage)
    square = all(len(block.equations) == len(block.variables) for block in blocks)
    return blocks if square else (pattern.whole,)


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
