"""Make a model with trends stationary."""

from collections.abc import Sequence

from dynpre.compiler.model.records import ModelFile
from dynpre.compiler.model.symbols import Kind
from dynpre.compiler.model.timing import at_steady_state, shifted
from dynpre.compiler.symbolic.node import Leaf, Node


def detrended(file: ModelFile, nodes: Sequence[Node], *, displaced: bool = False) -> list[Node]:
    """Write each deflated variable as its stationary part times its deflator, and each trend as
    its current level times growth factors.

    On a balanced growth path the current level is of no account. It is 1 (0 in logs), or, when
    `displaced`, another number for each trend.
    """
    graph = file.graph
    offsets = {
        symbol: 1 / (3 + number) if displaced else 0.0
        for number, symbol in enumerate(file.growth_factors)
    }

    def stationary(node: Node, lag: int) -> Node:
        return graph.rewrite([shifted(file, node, lag)], replace)[0]

    def trend(symbol: int, lag: int) -> Node:
        additive = file.symbols.kind(symbol) is Kind.LOG_TREND
        level = graph.number(offsets[symbol] + (not additive))
        forward = graph.add if additive else graph.multiply
        backward = graph.subtract if additive else graph.divide
        for period in range(1, lag + 1):
            level = forward(level, stationary(file.growth_factors[symbol], period))
        for period in range(0, lag, -1):
            level = backward(level, stationary(file.growth_factors[symbol], period))
        return level

    def replace(leaf: Leaf) -> Node:
        if leaf.symbol in file.growth_factors:
            return trend(leaf.symbol, leaf.lag)
        deflator = file.deflators.get(leaf.symbol)
        if deflator is None:
            return graph.variable(leaf)
        combine = graph.add if deflator.additive else graph.multiply
        value = combine(graph.variable(leaf), stationary(deflator.node, leaf.lag))
        return at_steady_state(file, value) if leaf.steady else value

    return graph.rewrite(nodes, replace)
