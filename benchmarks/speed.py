"""Time dynpre on the test models, beside Dynare where that is installed.

Usage: speed.py [WORD...]   only the rows whose name contains one of the words
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

TESTMODELS = Path(__file__).resolve().parents[1] / "testmodels"
DYNPRE = [sys.executable, "-m", "dynpre"]
HAS_DYNARE = all(map(shutil.which, ("octave-cli", "dynare-preprocessor")))
REPEATS = 3
# Users have bytecode caching on.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}

DYNARE_RESOLVE = """evalc('dynare {model} {defines} nograph');
options_.order = 1; options_.qz_criterium = 1 + 1e-6;
for i = 1:30
  tic; set_param_value('rho', 0.8 + i/1000); resol(0, M_, options_, oo_); t(i) = toc;
end
printf('%g\\n', median(t))"""
DYNPRE_RESOLVE = """import statistics, timeit, dynpre
model = dynpre.load('{model}', defines={defines})
solve = lambda i: timeit.timeit(lambda: model.solve(params={{'rho': 0.8 + i/1000}}), number=1)
print(statistics.median(map(solve, range(1, 31))))"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    name: str
    kind: str
    model: str
    defines: dict[str, int]
    with_dynare: bool = True


ROWS = [
    Row("compile 602 equations, order 2", "compile", "sectors", {"N": 120, "ORDER": 2}),
    Row("compile 2,402 equations, order 2", "compile", "sectors", {"N": 480, "ORDER": 2}),
    Row("compile 6,002 equations, order 2", "compile", "sectors", {"N": 1200, "ORDER": 2}, False),
    Row("run example1", "run", "example1", {}),
    Row("run 602 equations, order 1", "run", "sectors", {"N": 120}),
    Row("run 182 equations, order 2", "run", "sectors", {"N": 36, "ORDER": 2}),
    Row("run 62 equations, order 3", "run", "sectors", {"N": 12, "ORDER": 3}),
    Row("run 122 equations, 200 periods", "run", "sectors", {"N": 24, "PERIODS": 200}),
    Row("run 122 equations, 2,000 periods", "run", "sectors", {"N": 24, "PERIODS": 2000}, False),
    Row("re-solve example1", "re-solve", "example1", {}),
    Row("re-solve 42 equations", "re-solve", "sectors", {"N": 8}),
    Row("re-solve 232 equations", "re-solve", "sectors", {"N": 46}),
]


def commands(row: Row) -> tuple[list[str], list[str]]:
    """Ours and Dynare's."""
    file, words = f"{row.model}.mod", [f"-D{name}={n}" for name, n in row.defines.items()]
    if row.kind == "compile":
        return [*DYNPRE, file, *words, "--params-derivs=0"], ["dynare-preprocessor", file, *words]
    if row.kind == "run":
        ours = [*DYNPRE, "run", file, *words, "--no-graphs"]
        return ours, ["octave-cli", "--eval", f"dynare {file} {' '.join(words)} nograph"]
    return (
        [sys.executable, "-c", DYNPRE_RESOLVE.format(model=file, defines=row.defines)],
        ["octave-cli", "--eval", DYNARE_RESOLVE.format(model=file, defines=" ".join(words))],
    )


def cold(row: Row, command: list[str]) -> Cost:
    """In a new folder that holds only the model. A re-solve reports its own time."""
    resolving = row.kind == "re-solve"
    threads = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"} if resolving else {}
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as output:
        shutil.copy(TESTMODELS / f"{row.model}.mod", scratch)
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=scratch,
            env=ENVIRONMENT | threads,
            stdout=output,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        if status:
            sys.exit(f"{row.name}: {command[0]} failed")
        output.seek(0)
        seconds = float(output.read().split()[-1]) if resolving else seconds
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def shown(costs: list[Cost]) -> str:
    seconds, megabytes = (statistics.median(part) for part in zip(*costs, strict=True))
    duration = f"{seconds:.2f} s" if seconds > 0.1 else f"{1000 * seconds:.2f} ms"
    return f"{duration}, {megabytes:.0f} MB"


def main() -> None:
    print("| Work | dynpre | Dynare | Ratio |\n|---|---|---|---|")
    for row in ROWS:
        if sys.argv[1:] and not any(word in row.name for word in sys.argv[1:]):
            continue
        sides = commands(row)[: 1 + (HAS_DYNARE and row.with_dynare)]
        runs = [[cold(row, command) for command in sides] for _ in range(REPEATS)]
        cells = [shown(list(costs)) for costs in zip(*runs, strict=True)]
        if len(sides) == 2:
            cells.append(f"{statistics.median(b.seconds / a.seconds for a, b in runs):.1f}")
        print("|", " | ".join([row.name, *cells, "", ""][:4]), "|", flush=True)


if __name__ == "__main__":
    main()
