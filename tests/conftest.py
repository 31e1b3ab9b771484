"""Fixtures that every test can use."""

import os
import shutil
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import pytest

import dynpre

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

TESTMODELS = Path(__file__).parents[1] / "testmodels"


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    """No test writes to the user's cache."""
    os.environ["DYNPRE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, which is the current one."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def models(folder):
    """The current folder, with a copy of the files in testmodels/."""
    for path in filter(Path.is_file, TESTMODELS.iterdir()):
        shutil.copy(path, folder)
    return folder


@pytest.fixture
def write(folder):
    """Write a file in the current folder. Its first line is the text's first that is not empty."""

    def write(text, name="m.mod"):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def run(write):
    """Run a model's text as m.mod, without graphs. Its warnings are in the context."""

    def run(text, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dynpre.DynpreWarning)
            return dynpre.run(write(text), **{"graphs": False} | options)

    return run


@pytest.fixture
def cli(folder):
    """Run the command line in the current folder, and check its exit status."""

    def cli(*arguments, status=0, **options):
        command = [sys.executable, "-m", "dynpre", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return cli
