"""Importing a generated package the way that its users do."""

import importlib.util
import itertools
import sys

import numpy as np

from dynpre.compiler.build import Target
from dynpre.compiler.options import Options

_NUMBERS = itertools.count()


def package_of(path, **options):
    target = Target(path, Options(**options))
    target.build(lambda _: None)
    return imported(target.folder / "python")


def imported(folder):
    name = f"generated_{next(_NUMBERS)}"
    spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
    sys.modules[name] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def module_of(package, name):
    return importlib.import_module(f"{package.__name__}.{name}")


def by_index(indices, values):
    return dict(zip(map(tuple, np.asarray(indices).tolist()), values, strict=True))
