"""Running the statements of a file, in order."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from dynpre.description import BaseStatement, Command, HostCode
from dynpre.diagnostics import ComputationError, DynpreError, InputError
from dynpre.errors import SkippedCodeError
from dynpre.externals.lookup import ExternalFunctionError
from dynpre.runtime import readiness
from dynpre.runtime.assignments import ASSIGNMENTS, apply_options, unconditional
from dynpre.runtime.commands import COMMANDS, SOLVING
from dynpre.runtime.context import Context
from dynpre.runtime.work import Work
from dynpre.runtime.workspace.workspace import Cause, UnknownValue


@contextmanager
def computing(work: Work) -> Iterator[None]:
    """NaN passes quietly to the checks that name it, and every failure gets a place."""
    try:
        with np.errstate(all="ignore"):
            yield
    except ExternalFunctionError as error:
        records = work.model.description.external_functions
        declared = (r for r in records if error.name in (r.name, *r.providers))
        position = next((record.position for record in declared), work.position)
        raise InputError(error.message, position, error.remedy) from error.__cause__
    except MemoryError:
        raise ComputationError("the computation ran out of memory", work.position) from None
    except DynpreError as error:
        error.diagnostics = tuple(
            replace(fault, position=fault.position or work.position) for fault in error.diagnostics
        )
        raise


def run(context: Context, stop_after: str | None = None) -> None:
    work = context.work
    with computing(work):
        for statement in work.model.description.statements:
            if not _assign(work, statement):
                break
            if isinstance(statement, Command) and _prepare(work, statement):
                COMMANDS[statement.statementName].run(context, statement)
            if statement.statementName == stop_after:
                break


def first_solving(statements: Sequence[BaseStatement]) -> int:
    names = (statement.statementName for statement in statements)
    return next((at for at, name in enumerate(names) if name in SOLVING), len(statements))


def replay(work: Work, statements: Sequence[BaseStatement], *, final_steady: bool = True) -> None:
    """Build up the state that these statements leave, and compute nothing else.

    Without `final_steady`, a `steady` that no later assignment could read is left out.
    """
    readers = [] if final_steady else [at for at, s in enumerate(statements) if _may_read_steady(s)]
    for at, statement in enumerate(statements):
        if not _assign(work, statement):
            break
        if isinstance(statement, Command):
            needed = final_steady or statement.statementName != "steady" or at < max([0, *readers])
            if needed:
                arrive_at(work, statement)


def _may_read_steady(statement: BaseStatement) -> bool:
    return statement.statementName in ("param_init", "native", "verbatim")


def arrive_at(work: Work, command: Command) -> None:
    """Take over a command's options and lasting effect, without computing its results."""
    work.position = command.position
    if _prepare(work, command, replaying=True):
        effect = COMMANDS[command.statementName].effect
        if effect:
            effect(work, command)


def _assign(work: Work, statement: BaseStatement) -> bool:
    """Run a statement that is no command. Returns whether the file goes on."""
    work.position = statement.position
    if isinstance(statement, HostCode) and not statement.inside:
        if statement.effect == "error":
            raise InputError(f"the file stops with {statement.string}")
        if statement.effect == "return":
            return False
    assign = ASSIGNMENTS.get(type(statement))
    if assign:
        assign(work, statement)
    return True


def _prepare(work: Work, command: Command, *, replaying: bool = False) -> bool:
    """Apply its options, and tell whether the command is to be run."""
    name = command.statementName
    if command.support == "skipped":
        return False
    if command.support == "refused":
        what = f"the option {command.refused_option} of {name}" if command.refused_option else name
        if replaying:
            work.block("model", Cause(command.position, f"dynpre does not have {what}"))
            return False
        remedy = "Remove it, or end the run before it with --stop-after."
        raise SkippedCodeError(f"cannot go on: dynpre does not have {what}", None, remedy)
    try:
        unconditional(command)
    except UnknownValue as unknown:
        if COMMANDS[name].only_reports:
            return False
        if replaying and name in SOLVING:
            # A loop around the solving command is what Python users write themselves.
            apply_options(work, command)
            return True
        fault = readiness.stopped_by(work, "a MATLAB block around it", unknown.cause)
        raise SkippedCodeError([fault]) from None
    apply_options(work, command)
    return True
