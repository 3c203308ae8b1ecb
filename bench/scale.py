"""Large graphs, threads and memory traffic."""
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median

from measure import ROOT, Bench, digits, table

THREADED = ["mcp500-2", "maxG60", "gpp500-2", "equalG11", "theta6", "arch0", "control6", "ss30"]


def generated(bench: Bench, family: str, vertices: int) -> Path:
    path = bench.scratch / f"{family}-{vertices}"
    with path.open("w") as out:
        subprocess.run([sys.executable, ROOT / "bench/make_graph.py", family, str(vertices)], stdout=out, check=True)
    return path


def maxcut(bench: Bench) -> str:
    rows = []
    for family in ("torus", "random"):
        tenth = bench.best_of_three(bench.ours("maxcut", generated(bench, family, 10 ** 5), "--tol", "1e-4"))
        graph = generated(bench, family, 10 ** 6)
        one, two = (bench.best_of_three(bench.ours("maxcut", graph, "--tol", "1e-4", threads=count), limit=3600)
                    for count in (1, 2))
        rows.append([family, one.summary["status"], one.summary["bound_kind"], digits(one.seconds),
                     f"{max(one.megabytes, two.megabytes):.0f}", digits(one.seconds / tenth.seconds),
                     digits(one.seconds / two.seconds)])
    return table(["Family", "Status", "Bound", "Seconds", "Peak MB", "Time against a tenth the size",
                  "Speed-up on two threads"], rows)


def largest_torus(bench: Bench) -> str:
    runs = {vertices: bench.once(bench.ours("maxcut", generated(bench, "torus", vertices), "--tol", "1e-4"))
            for vertices in (10 ** 6, 10 ** 7)}
    return table(["Vertices", "Status", "Bound", "Seconds", "Peak MB", "Ratio of times"],
                 [[f"{vertices:,}", run.summary["status"], run.summary["bound_kind"], digits(run.seconds),
                   f"{run.megabytes:.0f}", digits(run.seconds / runs[10 ** 6].seconds)]
                  for vertices, run in runs.items()])


def speed_ups(bench: Bench, threads: int, summarise: Callable[[Iterable[float]], float]) -> list[str]:
    """The runs take turns, because the machine's speed drifts by more than their difference."""
    ratios = []
    for name in THREADED:
        case = bench.cases()[name]
        turns = [[bench.once(bench.ours("solve", case.path, *case.flags, threads=count)).seconds
                  for count in (1, threads)] for _ in range(5)]
        one, many = (summarise(times) for times in zip(*turns))
        ratios.append(f"{one / many:.2f}")
    return ratios


def small_threads(bench: Bench) -> str:
    cores = len(os.sched_getaffinity(0))
    idle = speed_ups(bench, cores, min)
    load = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(cores)]
    try:
        busy = speed_ups(bench, cores, median)
    finally:
        for process in load:
            process.kill()
            process.wait()
    return table(["Speed-up of all cores", *THREADED], [["Idle machine", *idle], ["Every core busy", *busy]])


def theta_and_bisect(bench: Bench) -> str:
    rows = []
    for command, vertices in [("theta", 2500), ("theta", 10 ** 4), ("theta", 40000), ("bisect", 25000),
                              ("bisect", 10 ** 5)]:
        graph = generated(bench, "random", vertices)
        run = bench.once(bench.ours(command, graph, "--tol", "1e-4", "--time-limit", 60))
        found = run.summary
        rows.append([f"`{command}`", vertices, found["status"], found["bound_kind"], f"{found['errors']['gap']:.0e}",
                     f"{found['errors']['primal']:.0e}", found["rank"], digits(run.seconds), f"{run.megabytes:.0f}"])
    return table(["Command", "Vertices", "Status", "Bound", "Gap", "Primal error", "Rank", "Seconds", "Peak MB"], rows)


def kernels(bench: Bench) -> str:
    graphs = [generated(bench, family, 10 ** 6) for family in ("torus", "random")]
    return bench.once([bench.build / "bench/bandwidth", *graphs]).output
