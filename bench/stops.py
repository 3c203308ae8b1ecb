"""How long each command runs on after a time limit or a signal, wherever in the run that falls."""
import itertools
import random
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, Bench, Word, table

# Seconds into the run. The steps are close enough to fall into the set-up, the iterations, the proof and the rounding.
MOMENTS = (0.1, 0.25, 0.5, 0.9, 1.5, 2.5, 4)
PATIENCE = 60


def generated(bench: Bench, family: str, vertices: int, *flags: Word) -> Path:
    path = bench.scratch / f"{family}-{vertices}"
    if not path.exists():
        with path.open("w") as file:
            subprocess.run([sys.executable, ROOT / "bench/make_graph.py", family, str(vertices), *map(str, flags)],
                           stdout=file, check=True)
    return path


def fan(bench: Bench, vertices: int) -> Path:
    """A hub beside a path, which the reductions for theta peel from its ends."""
    path = bench.scratch / "fan"
    edges = [f"1 {v}\n" for v in range(2, vertices + 1, 3)] + [f"{v} {v + 1}\n" for v in range(2, vertices)]
    path.write_text(f"{vertices} {len(edges)}\n" + "".join(edges))
    return path


def assignment(bench: Bench, size: int) -> Path:
    """The doubly nonnegative relaxation of a quadratic assignment, with a slack for each entry that may be positive."""
    rng = random.Random(1)
    flow, distance = ([[rng.randrange(10) for _ in range(size)] for _ in range(size)] for _ in range(2))
    cells = list(enumerate(itertools.product(range(size), repeat=2), 1))
    lines = [f"{row} 1 {k} {k} 1" for k, (i, p) in cells for row in (1 + i, 1 + size + p)]
    rhs, slacks = [1] * (2 * size) + [size * size], 0
    for (k, (i, p)), (m, (j, q)) in itertools.combinations_with_replacement(cells, 2):
        lines.append(f"{2 * size + 1} 1 {k} {m} 1")
        if k < m:
            rhs.append(0)
            lines.append(f"{len(rhs)} 1 {k} {m} 1")
        if i != j and p != q:
            slacks += 1
            lines += [f"0 1 {k} {m} {-flow[i][j] * distance[p][q]}", f"{len(rhs)} 2 {slacks} {slacks} -1"]
    path = bench.scratch / "assignment.dat-s"
    path.write_text(f"{len(rhs)}\n2\n{size * size} {-slacks}\n{' '.join(map(str, rhs))}\n" + "\n".join(lines) + "\n")
    return path


def cases(bench: Bench) -> Iterator[tuple[str, list[Word]]]:
    torus, mesh = generated(bench, "torus", 100_000), generated(bench, "mesh", 100_000)
    sparse, small = generated(bench, "random", 50_000), generated(bench, "random", 1000, "--degree", 300)
    medium = generated(bench, "random", 2500)
    yield "`maxcut`, torus of 100,000", ["maxcut", torus]
    yield "`maxcut`, random graph of 50,000", ["maxcut", sparse]
    yield "`maxcut --triangles`, the same", ["maxcut", sparse, "--triangles"]
    yield "`maxcut --exact`, torus of 100,000", ["maxcut", torus, "--exact"]
    yield "`maxcut --exact`, dense graph of 1,000", ["maxcut", small, "--exact"]
    yield "`bisect`, mesh of 100,000", ["bisect", mesh]
    yield "`bisect --parts 100`, random graph of 50,000", ["bisect", sparse, "--parts", 100]
    yield "`bisect --exact`, mesh of 100,000", ["bisect", mesh, "--exact"]
    yield "`qubo`, torus of 100,000", ["qubo", torus, "--format", "biqmac", "--tol", "1e-9"]
    yield "`qubo --exact`, the same", ["qubo", torus, "--format", "biqmac", "--exact"]
    yield "`theta`, mesh of 100,000", ["theta", mesh]
    yield "`theta`, hub with 100,000 vertices", ["theta", fan(bench, 100_000), "--format", "rudy"]
    yield "`theta --complement`, dense graph of 1,000", ["theta", small, "--complement"]
    yield "`theta --model splitting`, 2,500 vertices", ["theta", medium, "--model", "splitting"]
    yield "`theta --model interior-point`, 2,500 vertices", ["theta", medium, "--model", "interior-point"]
    yield "`solve`, quadratic assignment of size 24", ["solve", assignment(bench, 24)]
    yield "`maxcut`, torus of a million", ["maxcut", generated(bench, "torus", 1_000_000)]


def delays(command: list[Word], log: Path, moment: float, by_signal: bool) -> tuple[float, float] | None:
    """From that moment to the last line of the log, and to the end of the process. None if it had finished before.

    A stop that falls outside the iterations writes no line, and counts as noticed only at the end.
    """
    due = time.time() + moment
    words = [*command, "--log", log, *([] if by_signal else ["--time-limit", str(moment)])]
    log.unlink(missing_ok=True)
    with subprocess.Popen([str(word) for word in words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        try:
            return (0, 0) if run.wait(moment) == 1 and not by_signal else None
        except subprocess.TimeoutExpired:
            if by_signal:
                run.send_signal(signal.SIGTERM)
        try:
            if run.wait(PATIENCE) not in (0, 1, -signal.SIGTERM):
                raise RuntimeError(f"{words} ended with {run.returncode}")
        except subprocess.TimeoutExpired:
            run.kill()
    ended = time.time() - due
    logged = log.stat().st_mtime - due if log.exists() and log.stat().st_size > 0 else -1
    return logged if logged >= 0 else ended, ended


def longest_delays(command: list[Word], log: Path, by_signal: bool) -> list[str]:
    found = []
    for moment in MOMENTS:
        if (pair := delays(command, log, moment, by_signal)) is None:
            break
        found.append(pair)
        print(*command, f"at {moment} s: {pair[0]:.2f}, {pair[1]:.2f}", file=sys.stderr)
    return [f"{max(column):.2f}" for column in zip(*found)]


def measure(bench: Bench) -> str:
    rows = [[name, *longest_delays(bench.ours(*words), bench.scratch / "log", by_signal=False),
             *longest_delays(bench.ours(*words), bench.scratch / "log", by_signal=True)]
            for name, words in cases(bench)]
    return table(["Run", "Time limit: noticed", "Ended", "Signal: noticed", "Ended"], rows)
