"""Problems from Mittelmann's benchmark of sparse SDPs."""
import csv
import re
from statistics import geometric_mean

from measure import Bench, Case, Word, digits, table

# Name, program, and the patterns of its two objectives.
PEERS = [("SDPA", "sdpa", r"objValPrimal += *(\S+)", r"objValDual += *(\S+)"),
         ("CSDP", "csdp", r"Primal objective value: *(\S+)", r"Dual objective value: *(\S+)"),
         ("DSDP", "dsdp5", r"P Objective +: *(\S+)", r"DSDP Solution: *(\S+)")]
LONGEST = 300
PEER_BYTES = 8 << 30
THREADED = ["biggs", "neu1", "chs_5000", "e_quad", "taha1a", "trto4"]


def tolerance(case: Case) -> float:
    return float(case.flags[case.flags.index("--tol") + 1]) if "--tol" in case.flags else 1e-6


def fastest_peer(bench: Bench, case: Case, limit: float) -> tuple[str, float]:
    """Of those whose objectives agree to the case's tolerance. Without one, it is no name and the limit."""
    best = ("", limit)
    path = bench.unpacked(case.path)
    for name, program, *patterns in PEERS:
        command: list[Word] = ["prlimit", f"--as={PEER_BYTES}", "--core=0", program, path]
        run = bench.once(command + (["result"] if program == "sdpa" else []), best[1])
        found = [float(values[-1]) for pattern in patterns if (values := re.findall(pattern, run.output))]
        if not run.stopped and len(found) == 2 and abs(found[0] - found[1]) <= tolerance(case) * (
                1 + abs(found[0]) + abs(found[1])):
            best = (name, run.seconds)
    return best


def compare(bench: Bench) -> str:
    with (bench.data / "data/mittelmann/published-seconds.tsv").open() as lines:
        published = {row.pop("problem"): row for row in csv.DictReader(lines, delimiter="\t")}
    solvers = list(next(iter(published.values())))
    rows = []
    ratios = []
    for case in bench.cases("benchmark").values():
        run = bench.once(bench.ours("solve", bench.unpacked(case.path), *case.flags, "--time-limit", LONGEST))
        found = run.summary
        speed_up = "not run"
        if found["status"] == "optimal":
            peer, seconds = fastest_peer(bench, case, min(LONGEST, max(10, 6 * run.seconds)))
            ratios.append(seconds / run.seconds)
            speed_up = f"{digits(ratios[-1])} ({peer})" if peer else f"over {digits(ratios[-1])}"
        rows.append([case.name, " ".join(case.flags), found["status"], found["bound_kind"],
                     f"{max(found['errors'].values()):.0e}", digits(run.seconds), f"{run.megabytes:.0f}", speed_up,
                     *published[case.name].values()])
    rows.append(["Geometric mean", *[""] * 6, f"over {digits(geometric_mean(ratios))}", *[""] * len(solvers)])
    return table(["Problem", "Flags", "Status", "Bound", "Largest error", "Seconds", "Peak MB", "Speed-up",
                  *(f"His {name}" for name in solvers)], rows)


def threads(bench: Bench) -> str:
    cases = bench.cases("benchmark")
    ratios = []
    for name in THREADED:
        words: list[Word] = ["solve", bench.unpacked(cases[name].path), *cases[name].flags, "--model", "interior-point"]
        one, two = (bench.best_of_three(bench.ours(*words, threads=count)).seconds for count in (1, 2))
        ratios.append(f"{one / two:.2f}")
    return table(["", *THREADED], [["Speed-up of two threads", *ratios]])
