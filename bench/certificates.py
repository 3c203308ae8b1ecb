"""What a certificate adds to a solve, and what its check takes."""
from statistics import geometric_mean

from measure import Bench, Run, Word, digits, table
from scale import generated

SDPS = ["maxG32", "maxG60", "qpG51", "gpp500-2", "theta4", "theta6", "arch0", "control6", "truss8"]
SEARCHES = [("maxcut", "g05_100.0"), ("maxcut", "pw05_100.0"), ("maxcut", "G32.txt"), ("bqp", "QPLIB_3714.opb")]
TURNS = 7


def measure(bench: Bench) -> str:
    """The runs take turns, because the machine's speed drifts by more than their difference."""
    cases = bench.cases()
    jobs: list[tuple[str, list[Word], int]] = [
        *((name, ["solve", cases[name].path, *cases[name].flags], TURNS) for name in SDPS),
        *((f"`{command} --exact`, {name}", [command, bench.graph(name), "--exact"], TURNS)
          for command, name in SEARCHES),
        ("`maxcut`, torus of a million", ["maxcut", generated(bench, "torus", 10 ** 6), "--tol", "1e-4"], 1)]
    proof = bench.scratch / "proof"
    rows, ratios = [], []
    for title, words, turns in jobs:
        commands: list[list[Word]] = [bench.ours(*words), bench.ours(*words, "--certificate", proof),
                                      [bench.build / "specbundle-check", words[1], proof]]
        runs: list[list[Run]] = [[bench.once(command) for command in commands] for _ in range(turns)]
        plain, writing, check = (min(own, key=lambda run: run.seconds) for own in zip(*runs))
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
        runs = [[bench.once(bench.ours("solve", case.path, *case.flags, "--attain", choice))
                 for choice in ("off", "auto", "on")] for _ in range(TURNS)]
        off, *others = (min(own, key=lambda run: run.seconds) for own in zip(*runs))
        rows.append([name])
        for run in others:
            summary = run.summary
            rows[-1] += [f"{run.seconds / off.seconds:.2f}", "none" if summary["attained"] is None else
                         f"{(summary['bound'] - summary['attained']) / (1 + abs(summary['bound'])):.0e}"]
    return table(["Problem", "Default: time", "Width", "`--attain on`: time", "Width"], rows)
