"""CVXPY models beside SCS and Clarabel, by the program DIR/conic/race."""
import re
from pathlib import Path
from statistics import geometric_mean

from measure import Bench, digits, table

SEEDS = (1, 2)
LINE = re.compile(r"^(\w+) +([\d.]+) s +(\w+) +(\w+) bound +(\w+) +([\d.]+) s +x([\d.]+) *(.*)", re.MULTILINE)


def race(bench: Bench, interpreter: Path) -> str:
    runs = [LINE.findall(bench.once(["env", f"PYTHONPATH={bench.build / 'python'}", interpreter, "-B",
                                     bench.data / "conic/race", "--seed", seed]).output) for seed in SEEDS]
    rows = []
    for lines in zip(*runs):
        rows.append([lines[0][0]])
        for _, ours, status, bound, peer, theirs, ratio, dispute in lines:
            doubt = "" if bound == "tight" else ", peer differs" if dispute else ", no bound"
            remark = doubt if status == "optimal" else f", {status}"
            rows[-1] += [ours + remark, f"over {theirs}" if peer == "none" else f"{theirs} ({peer.capitalize()})",
                         digits(float(ratio))]
    means = [cell for run in runs for cell in ("", "", digits(geometric_mean(float(line[-2]) for line in run)))]
    titles = [title for seed in SEEDS for title in (f"Seed {seed}: specbundle", "Better peer", "Speed-up")]
    return table(["Model", *titles], [*rows, ["Geometric mean", *means]]).replace("Scs", "SCS")
