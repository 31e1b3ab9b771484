"""The options of one search, and the iterations that it has used."""

from dynpre.solvers.steady.outcome import SteadyOptions


class Effort:
    def __init__(self, options: SteadyOptions) -> None:
        self.tolf, self.maxit = options
        self.iterations = 0
