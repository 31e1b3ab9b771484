"""Find expressions of one shape, so that each shape is differentiated and printed once.

A large model repeats a few equations over regions or sectors. Such a family becomes a single
expression whose leaves are vectors of symbols, and so one numpy operation at run time.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from dynpre.compiler.symbolic.graph import Graph
from dynpre.compiler.symbolic.node import EXTERNAL, NEGATE, NUMBER, SUM, VARIABLE, Leaf, Node

SMALLEST_FAMILY = 12
"""Below this, numpy's cost for an array operation exceeds that of the scalar ones."""
LONG_SUM = 48
"""A sum with this many terms is searched for families of terms."""
LARGEST_SHAPE = 600
"""In nodes. It keeps the search linear when many equations share a large subexpression."""


class Piece(NamedTuple):
    """Member i of the expression adds to the residual of equation `rows[i]`."""

    rows: tuple[int, ...]
    node: Node


def find_families(
    graph: Graph, pieces: Sequence[Piece], kind_of: Callable[[int], Hashable]
) -> list[Piece]:
    """Pieces with the same residuals as the given ones, which have one row each."""
    whole: list[Piece] = []
    of_terms: list[Piece] = []
    for piece in pieces:
        terms = _terms(graph, piece.node)
        if len(terms) >= LONG_SUM:
            grouped = _grouped(graph, [Piece(piece.rows, term) for term in terms], kind_of)
            found = [group for group in grouped if len(group.rows) > 1]
            if found:
                of_terms += found
                rest = graph.sum(group.node for group in grouped if len(group.rows) == 1)
                piece = Piece(piece.rows, rest)
        whole.append(piece)
    return _grouped(graph, whole, kind_of) + of_terms


def _terms(graph: Graph, residual: Node) -> list[Node]:
    """The terms of both sides of an equation, with their signs."""
    terms: list[Node] = []
    for side in residual.args if residual.op is SUM else (residual,):
        inner = side.args[0] if side.op is NEGATE else side
        if inner.op is not SUM or len(inner.args) < SMALLEST_FAMILY:
            terms.append(side)
        else:
            terms += inner.args if inner is side else map(graph.negate, inner.args)
    return terms


def _grouped(
    graph: Graph, pieces: Sequence[Piece], kind_of: Callable[[int], Hashable]
) -> list[Piece]:
    if len(pieces) < SMALLEST_FAMILY:
        return list(pieces)
    groups: dict[Hashable, list[tuple[Piece, list[int]]]] = {}
    for number, piece in enumerate(pieces):
        shape, symbols = _shape(piece.node, kind_of)
        groups.setdefault(shape or number, []).append((piece, symbols))
    result: list[Piece] = []
    for members in groups.values():
        if len(members) < SMALLEST_FAMILY:
            result += (piece for piece, _ in members)
        else:
            result.append(_family(graph, members))
    return sorted(result, key=lambda piece: piece.rows[0])


def _shape(
    root: Node, kind_of: Callable[[int], Hashable]
) -> tuple[tuple[Hashable, ...], list[int]]:
    """The expression with its symbols numbered in order of appearance; and those symbols.

    Two slots of one member thus never hold the same symbol, which makes it right to
    differentiate in each vector as if it were a single variable.
    """
    shape: list[Hashable] = []
    visited: dict[Node, int] = {}
    slots: dict[int, int] = {}
    stack = [root]
    while stack:
        node = stack.pop()
        if node in visited:
            shape.append(visited[node])
            continue
        visited[node] = len(visited)
        op = node.op
        if op is VARIABLE:
            (symbol,), lag, steady = node.value
            shape.append((slots.setdefault(symbol, len(slots)), kind_of(symbol), lag, steady))
        elif op is NUMBER:
            shape.append(node)
        elif op is EXTERNAL or len(visited) + len(node.args) > LARGEST_SHAPE:
            # In a vector, an external call could no longer be shared with the same call alone.
            return (), []
        else:
            shape.append((op, len(node.args)))
            stack += node.args
    return tuple(shape), list(slots)


def _family(graph: Graph, members: list[tuple[Piece, list[int]]]) -> Piece:
    columns = zip(*(symbols for _, symbols in members), strict=True)
    vectors = {column[0]: column if len(set(column)) > 1 else column[:1] for column in columns}

    def vector(leaf: Leaf) -> Node:
        return graph.variable(leaf._replace(symbols=vectors[leaf.symbol]))

    [node] = graph.rewrite([members[0][0].node], vector)
    return Piece(tuple(piece.rows[0] for piece, _ in members), node)
