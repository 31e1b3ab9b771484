"""Find where a MATLAB statement ends."""

import re
from typing import NamedTuple

from dynpre.compiler.syntax.tokens import COMMENT, QUOTED, TRANSPOSE

_PIECES = re.compile(
    rf"(?P<blank>\.\.\.(?:[^\n/]|/\*.*?\*/|/)*\n?|{COMMENT})|{TRANSPOSE}|{QUOTED}"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<stop>[;,\n]|/\*)|[<>=~!]=|(?P<equals>=)",
    re.DOTALL,
)


class Span(NamedTuple):
    text: str
    """As long as the source, with comments blanked and line ends in a matrix as ';'."""
    end: int
    """The offset after the statement and its separator."""
    equals: int | None
    """Where in `text` the `=` of an assignment is."""
    unclosed: int | None
    """The offset of a bracket that is never closed."""


def split(source: str, start: int) -> Span:
    parts: list[str] = []
    brackets: list[int] = []
    done, equals = start, None
    for match in _PIECES.finditer(source, start):
        kind, piece = match.lastgroup, match[0]
        parts.append(source[done : match.start()])
        done = match.end()
        in_matrix = bool(brackets) and source[brackets[-1]] != "("
        if piece == "/*":
            return Span("".join(parts), match.start(), equals, None)
        if kind == "stop" and (not brackets or (piece == ";" and not in_matrix)):
            return Span("".join(parts), done, equals, brackets[-1] if brackets else None)
        if kind == "blank":
            piece = " " * len(piece)
        elif kind == "open":
            brackets.append(match.start())
        elif kind == "close":
            del brackets[-1:]
        elif piece == "\n":
            piece = ";" if in_matrix else " "
        elif kind == "equals" and not brackets and equals is None:
            equals = match.start() - start
        parts.append(piece)
    return Span("".join(parts) + source[done:], len(source), equals, min(brackets, default=None))
