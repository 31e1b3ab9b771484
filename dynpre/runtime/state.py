"""The state of a file at its first solving command, which Python users and sweeps compute from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from dynpre.description import Command
from dynpre.runtime.execute import arrive_at, computing, first_solving, replay
from dynpre.runtime.work import Work


@contextmanager
def at_first_solving(
    work: Work, options: Mapping[str, Any] | None = None, *, steady: bool = True
) -> Iterator[Work]:
    """Run the file up to that command, and take its options. An option of None is the file's."""
    statements = work.model.description.statements
    end = first_solving(statements)
    with computing(work):
        replay(work, statements[:end], final_steady=steady)
        for command in statements[end : end + 1]:
            if isinstance(command, Command):
                arrive_at(work, command)
        for key, value in (options or {}).items():
            if value is not None:
                work.set_option(key, value)
        yield work
