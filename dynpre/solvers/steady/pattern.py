"""Where the static Jacobian has nonzeros, and the recursive blocks that follow from it."""

from functools import cached_property
from typing import Any

import numpy as np

from dynpre.solvers.arrays import Block, Floats, Indices


class Pattern:
    """Make one for each model and keep it: it caches all that depends only on structure.

    Where the equations leave the solution open, `anchors` are the first to stay at their guesses.
    """

    def __init__(
        self,
        rows: Indices,
        columns: Indices,
        shape: tuple[int, int],
        anchors: Indices | None = None,
    ) -> None:
        self.shape = shape
        self.anchors = np.zeros(0, dtype=np.intp) if anchors is None else anchors
        self.rows = np.asarray(rows, dtype=np.intp)
        self.columns = np.asarray(columns, dtype=np.intp)
        self._parts: dict[tuple[bytes, bytes], tuple[Pattern, Indices]] = {}

    @property
    def whole(self) -> Block:
        return Block(np.arange(self.shape[0]), np.arange(self.shape[1]))

    def dense(self, values: Floats) -> Floats:
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = values
        return matrix

    def sparse(self, values: Floats) -> Any:
        from scipy.sparse import csc_matrix

        return csc_matrix((values, (self.rows, self.columns)), shape=self.shape)

    def row_sums(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.rows, values, self.shape[0]), dtype=float)

    def column_sums(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.columns, values, self.shape[1]), dtype=float)

    def part(self, block: Block) -> tuple["Pattern", Indices]:
        """The pattern of a block, and which of the nonzeros are in it."""
        key = block.equations.tobytes(), block.variables.tobytes()
        if key not in self._parts:
            rows = _ranks(block.equations, self.shape[0])[self.rows]
            columns = _ranks(block.variables, self.shape[1])[self.columns]
            kept = np.flatnonzero((rows >= 0) & (columns >= 0))
            shape = len(block.equations), len(block.variables)
            anchors = np.flatnonzero(np.isin(block.variables, self.anchors))
            self._parts[key] = Pattern(rows[kept], columns[kept], shape, anchors), kept
        return self._parts[key]

    @cached_property
    def stages(self) -> list[list[Block]]:
        """The recursive blocks. Those of one stage need only the variables of earlier stages.

        This is the decomposition of Dulmage and Mendelsohn (Pothen and Fan, 1990). Equations that
        outnumber their variables come first, and variables that outnumber their equations last.
        """
        from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

        graph = self.sparse(np.ones(len(self.rows))).tocsr()
        variable_of = maximum_bipartite_matching(graph, perm_type="column").astype(np.intp)
        matched = np.flatnonzero(variable_of >= 0)
        equation_of = np.full(self.shape[1], -1)
        equation_of[variable_of[matched]] = matched
        over = Block(*_reach(self.rows, self.columns, variable_of, equation_of))
        under = Block(*_reach(self.columns, self.rows, equation_of, variable_of)[::-1])
        square = np.setdiff1d(matched, np.concatenate([over.equations, under.equations]))

        needs = graph[square][:, variable_of[square]].tocoo()
        count, labels = connected_components(needs, connection="strong")
        depths = _depths(count, labels[needs.row], labels[needs.col])
        stages: list[list[Block]] = [[] for _ in range(max(depths, default=-1) + 1)]
        for label, depth in enumerate(depths):
            equations = square[labels == label]
            stages[depth].append(Block(equations, np.sort(variable_of[equations])))
        return [stage for stage in ([over], *stages, [under]) if len(stage[0].equations)]


def _ranks(chosen: Indices, size: int) -> Indices:
    ranks = np.full(size, -1, dtype=np.intp)
    ranks[chosen] = np.arange(len(chosen))
    return ranks


def _reach(
    tails: Indices, heads: Indices, head_of: Indices, tail_of: Indices
) -> tuple[Indices, Indices]:
    """The tails and heads on the alternating paths that start at an unmatched tail."""
    reached_tails = head_of < 0
    reached_heads = np.zeros(len(tail_of), dtype=bool)
    while len(new := heads[reached_tails[tails] & ~reached_heads[heads]]):
        reached_heads[new] = True
        reached_tails[tail_of[new]] = True
    return np.flatnonzero(reached_tails), np.flatnonzero(reached_heads)


def _depths(count: int, users: Indices, used: Indices) -> list[int]:
    """For each node of an acyclic graph, the length of the longest chain that it needs."""
    users, used = users[users != used], used[users != used]
    depths = np.zeros(count, dtype=np.intp)
    while (depths[users] <= depths[used]).any():
        np.maximum.at(depths, users, depths[used] + 1)
    return [int(depth) for depth in depths]
