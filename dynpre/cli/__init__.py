"""The command line: the only place that prints errors or picks an exit status."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module

_COMMANDS = ("run", "sweep")


def main() -> None:
    """`dynpre model.mod` compiles; a first word that names a command runs that instead."""
    # A short process makes little garbage, and scanning the imported modules for it is slow.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Looking through every installed package for plugins takes longer than the validation.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments, name, program = sys.argv[1:], "compile", "dynpre"
    if arguments and arguments[0] in _COMMANDS:
        name = arguments.pop(0)
        program += f" {name}"
    command = import_module(f"{__name__}.{name}").command
    command.main(arguments, prog_name=program)
