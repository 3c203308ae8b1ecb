"""What a certificate adds to a solve, and what its check takes."""
from operator import attrgetter
from statistics import geometric_mean

from measure import Bench, Run, Word, digits, table
from scale import generated

SDPS = ["maxG32", "maxG60", "qpG51", "gpp500-2", "theta4", "theta6", "arch0", "control6", "truss8"]
SEARCHES = [("maxcut", "g05_100.0"), ("maxcut", "pw05_100.0"), ("maxcut", "G32.txt"), ("bqp", "QPLIB_3714.opb")]
TURNS = 7


def best_in_turns(bench: Bench, commands: list[list[Word]], turns: int = TURNS) -> list[Run]:
    """They take turns, because the machine's speed drifts by more than their difference."""
    runs = [[bench.once(command) for command in commands] for _ in range(turns)]
    return [min((turn[k] for turn in runs), key=attrgetter("seconds")) for k in range(len(commands))]


def measure(bench: Bench) -> str:
    cases = bench.cases()
    jobs: list[tuple[str, list[Word], int]] = [(name, ["solve", cases[name].path, *cases[name].flags], TURNS)
                                               for name in SDPS]
    for command, name in SEARCHES:
        jobs.append((f"`{command} --exact`, {name}", [command, bench.graph(name), "--exact"], TURNS))
    # A virtual machine is slow to hand out its first gigabyte, so even this takes a second turn.
    jobs.append(("`maxcut`, torus of a million", ["maxcut", generated(bench, "torus", 10 ** 6), "--tol", "1e-4"], 2))
    proof = bench.scratch / "proof"
    rows, ratios = [], []
    for title, words, turns in jobs:
        plain, writing, check = best_in_turns(bench, [bench.ours(*words), bench.ours(*words, "--certificate", proof),
                                                      [bench.build / "specbundle-check", words[1], proof]], turns)
        ratios.append(writing.seconds / plain.seconds)
        rows.append([title, digits(plain.seconds), f"{ratios[-1]:.2f}", digits(proof.stat().st_size / 1e6),
                     digits(check.seconds / plain.seconds), f"{check.megabytes:.0f}", check.output.count("optimum")])
    return table(["Problem", "Seconds without", "With, against that", "MB written", "Check, against that",
                  "Peak MB of the check", "Sides proved"],
                 [*rows, ["Geometric mean", "", f"{geometric_mean(ratios):.2f}", "", "", "", ""]])


def attained(bench: Bench) -> str:
    rows = []
    for name in SDPS:
        case = bench.cases()[name]
        off, *others = best_in_turns(bench, [bench.ours("solve", case.path, *case.flags, "--attain", choice)
                                             for choice in ("off", "auto", "on")])
        rows.append([name])
        for run in others:
            summary = run.summary
            rows[-1] += [f"{run.seconds / off.seconds:.2f}", "none" if summary["attained"] is None else
                         f"{(summary['bound'] - summary['attained']) / (1 + abs(summary['bound'])):.0e}"]
    return table(["Problem", "Default: time", "Width", "`--attain on`: time", "Width"], rows)
