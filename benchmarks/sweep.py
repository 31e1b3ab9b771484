"""Points per second of a sweep on one and on two processes, start-up included.

Usage: python benchmarks/sweep.py [POINTS [REPEATS]]
"""

import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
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


def unconnected(model: dynpre.Model, count: int, folder: Path) -> float:
    """What the machine allows: two sweeps of half the points, with nothing to exchange."""
    files, start = [folder / "a.csv", folder / "b.csv"], time.perf_counter()
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(points_per_second, model, count // 2, 1), files))
    return count / (time.perf_counter() - start)


def main(count: int = 10_000, repeats: int = 7) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model, csv = dynpre.load(shutil.copy(MODEL, scratch)), Path(scratch, "rows.csv")
        sweep = partial(points_per_second, model, count)
        rates = np.array(
            [
                [sweep(1, csv), sweep(2, csv), unconnected(model, count, Path(scratch))]
                for _ in range(repeats)
            ]
        )
    for name, rate in zip(["1", "2", "2, unconnected"], rates.T, strict=True):
        low, middle, high = np.percentile(rate / rates[:, 0], [0, 50, 100])
        print(f"| {name} | {np.median(rate):,.0f} | {middle:.2f} | {low:.2f} to {high:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
