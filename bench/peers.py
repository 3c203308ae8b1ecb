"""Compares us with other solvers on SDPLIB."""
import math
import re
from statistics import geometric_mean

from measure import ROOT, Bench, Run, Word, digits, table
from profile_picture import draw_profile

CUTS = ["mcp500-2", "maxG11", "maxG32", "maxG51", "maxG60", "qpG11", "qpG51"]
LOW_RANK = [*CUTS, "gpp500-2", "gpp500-4", "theta4", "theta6"]
GENERAL = ["arch0", "control3", "control6", "qap7", "truss8", "ss30"]
# Name, program, and the pattern of its value for min b'y.
INTERIOR_POINT = [("CSDP", "csdp", r"Dual objective value: (\S+)"), ("DSDP", "dsdp5", r"DSDP Solution: +(\S+)"),
                  ("SDPA", "sdpa", r"objValPrimal = (\S+)")]
US = ("specbundle", "", r'"dual_objective":([^,]+)')


def cell(run: Run, pattern: str, optimum: float) -> str:
    values = re.findall(pattern, run.output)
    if run.stopped or not values:
        return "stopped" if run.stopped else "failed"
    # Some solvers report the negated problem.
    error = abs(abs(float(values[-1])) - abs(optimum)) / (1 + abs(optimum))
    return f"{digits(run.seconds)} s, {run.megabytes:.0f} MB, " + (f"{error:.0e}" if error > 1e-7 else "<1e-07")


def compare(bench: Bench) -> str:
    solvers = [US, *INTERIOR_POINT, *bench.extra_peers]
    times: dict[str, dict[str, float]] = {name: {} for name, _, _ in solvers}
    solved: dict[str, dict[str, float]] = {name: {} for name in times}
    rows = []
    cases = bench.cases()
    for problem in LOW_RANK + GENERAL:
        case = cases[problem]
        path = bench.unpacked(case.path)
        rows.append([problem])
        for name, program, pattern in solvers:
            if problem in GENERAL and (name, program, pattern) in bench.extra_peers:
                rows[-1].append("not run")
                continue
            command: list[Word] = [program, path] if program else bench.ours("solve", path, *case.flags)
            run = bench.best_of_three(command + (["result"] if program == "sdpa" else []))
            if not program and run.summary["status"] != "optimal":
                raise SystemExit(f"{problem} was not solved")
            rows[-1].append(cell(run, pattern, float(case.expected)))
            times[name][problem] = run.seconds
            solved[name][problem] = math.inf if rows[-1][-1] in ("stopped", "failed") else run.seconds

    def speed_up(label: str, problems: list[str], rivals: list[str]) -> list[str]:
        ratios = {problem: min(times[rival][problem] for rival in rivals) / times[US[0]][problem]
                  for problem in problems}
        worst = min(problems, key=lambda problem: ratios[problem])
        return [f"{problems[0]} to {problems[-1]}", label, digits(geometric_mean(ratios.values())),
                f"{digits(ratios[worst])} ({worst})"]

    classic = [name for name, _, _ in INTERIOR_POINT]
    ratios = [speed_up("the fastest interior-point code on each", group, classic) for group in (LOW_RANK, GENERAL)]
    ratios += [speed_up(name, CUTS, [name]) for name, _, _ in bench.extra_peers]
    if bench.write:
        picture = draw_profile({name: [seconds[problem] for problem in LOW_RANK] for name, seconds in solved.items()})
        (ROOT / "docs/profile.svg").write_text(picture)
    return (table(["Problems", "Against", "Speed-up, geometric mean", "Least"], ratios) + "\n"
            + table(["Problem", *times], rows))
