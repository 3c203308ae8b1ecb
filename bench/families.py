"""Textbook relaxations, problems from applications, and sparse graphs."""
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from measure import ROOT, Bench, Run, Word, digits, table
from scale import generated

SEEDS = (1, 2)
LARGE = ["stable_set_sparse", "stable_set_geometric", "max_three_cut", "rotation_averaging", "matrix_completion",
         "network_quadratic"]
DENSE = ["truss_stiffness", "factor_analysis", "decay_rate"]
# The name, our seconds and the kind of bound, then the fastest peer and its seconds.
RACE_LINE = re.compile(r"^(\S+) +(\S+) s +\d+ MB +optimal +(\w+) +(\w+) +(\S+) s", re.MULTILINE)
SHORTEST = 0.01  # The race counts no run as shorter.


def written(bench: Bench, seed: int, scale: int = 1, names: Sequence[str] = ()) -> list[Path]:
    folder = bench.scratch / f"families-{seed}-{scale}-{len(names)}"
    bench.once([bench.data / "families/make", folder, *names, "--seed", seed, "--scale", scale])
    return sorted(folder.iterdir())


def against_own_models(bench: Bench, path: Path) -> float:
    """The default's time over that of the better of the low-rank and the interior-point model, if either is faster."""
    default = bench.best_of_three(bench.ours("solve", path)).seconds
    runs = [bench.best_of_three(bench.ours("solve", path, "--model", model), limit=default)
            for model in ("low-rank", "interior-point")]
    return default / min([default, *(run.seconds for run in runs if is_solved(run))])


def is_solved(run: Run) -> bool:
    return not run.stopped and run.summary["status"] == "optimal" and run.summary["bound_kind"] != "none"


def race(bench: Bench, names: Sequence[str] = ()) -> str:
    rows: dict[str, list[str]] = {}
    means = []
    for seed in SEEDS:
        paths = written(bench, seed, 1, names)
        lines = RACE_LINE.findall(bench.once([bench.data / "families/race", bench.build / "specbundle", *paths]).output)
        if [kind for _, _, kind, _, _ in lines] != ["certified"] * len(paths):
            raise SystemExit(f"a family of seed {seed} was not certified")
        ratios = [float(theirs) / max(float(ours), SHORTEST) for _, ours, _, _, theirs in lines]
        for path, (name, ours, _, peer, _), ratio in zip(paths, lines, ratios):
            rows.setdefault(name, [name]).extend([ours, f"{digits(ratio)} ({peer})",
                                                  f"{against_own_models(bench, path):.2f}"])
        means += ["", digits(geometric_mean(ratios)), ""]
    header = [title for seed in SEEDS for title in (f"Seconds, seed {seed}", "Speed-up", "Against our best")]
    return table(["Family", *header], [*rows.values(), ["Geometric mean", *means]])


def outcome(run: Run) -> list[str]:
    return [run.summary["status"], run.summary["bound_kind"], digits(run.seconds), f"{run.megabytes:.0f}"]


def large(bench: Bench) -> str:
    limits: list[Word] = ["--tol", "1e-4", "--time-limit", 60]
    runs: dict[str, list[Word]] = {path.stem: ["solve", path] for path in written(bench, 1, 10, LARGE)}
    runs["`bisect`, mesh of 100,000"] = ["bisect", generated(bench, "mesh", 10 ** 5)]
    return table(["Problem", "Status", "Bound", "Seconds", "Peak MB"],
                 [[name, *outcome(bench.once(bench.ours(*words, *limits)))] for name, words in runs.items()])


def theta(bench: Bench, clarabel_python: Path) -> str:
    rows = []
    for family, vertices in (("tree", 2000), ("geometric", 2000), ("tree", 10 ** 5)):
        graph = generated(bench, family, vertices)
        ours = bench.best_of_three(bench.ours("theta", graph))
        theirs = ["not run", ""]
        if vertices <= 2000:
            seconds, value = map(float, bench.once([clarabel_python, ROOT / "bench/clarabel_theta.py", graph])
                                 .output.split())
            print(f"theta is {ours.summary['bound']}, and {value} by Clarabel", file=sys.stderr)
            theirs = [digits(seconds), digits(seconds / ours.seconds)]
        rows.append([family, vertices, *outcome(ours), *theirs])
    return table(["Graph", "Vertices", "Status", "Bound", "Seconds", "Peak MB", "Clarabel's seconds", "Speed-up"], rows)


def applied(bench: Bench, previous: Path) -> str:
    """Each program runs once, for at most two minutes."""
    runs: dict[str, list[Word]] = {f"`theta`, {name}": ["theta", bench.graph(f"{name}.*"), "--tol", "1e-4"]
                                   for name in ("road-minnesota", "power", "airfoil1")}
    runs |= {name: ["solve", bench.graph(f"{name}.*")] for name in ("npa_i3322_4", "dps_sep_2_4", "qsf_040")}
    rows = []
    for name, words in runs.items():
        ours = bench.once(bench.ours(*words))
        earlier = bench.once([previous.resolve(), *bench.ours(*words)[1:]], limit=120)
        ratio = ("over " if earlier.stopped else "") + digits(earlier.seconds / ours.seconds)
        rows.append([name, *outcome(ours), ratio])
    return table(["Problem", "Status", "Bound", "Seconds", "Peak MB", "Speed-up on the earlier release"], rows)
