"""Points per second of a sweep on one and on two processes, start-up included.

Usage: python benchmarks/sweep.py [POINTS [REPEATS]]
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import dynpre

MODEL = Path(__file__).parents[1] / "testmodels" / "new_keynesian.mod"


def points_per_second(model: dynpre.Model, count: int, jobs: int, csv: Path) -> float:
    grid = {"phi_pi": np.linspace(0, 3, count // 50), "phi_y": np.linspace(0, 1, 50)}
    csv.unlink(missing_ok=True)
    start = time.perf_counter()
    sweep = model.sweep(grid, moments="std", csv=csv, jobs=jobs)
    return len(sweep.status) / (time.perf_counter() - start)


def main(count: int = 10_000, repeats: int = 3) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model, csv = dynpre.load(shutil.copy(MODEL, scratch)), Path(scratch, "rows.csv")
        rates = [
            [points_per_second(model, count, jobs, csv) for jobs in (1, 2)] for _ in range(repeats)
        ]
    one, two = np.max(rates, axis=0)
    print(f"one process: {one:.0f} points/s; two: {two:.0f} points/s; ratio {two / one:.2f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
