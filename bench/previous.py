"""Times solves beside those of an earlier release."""
from pathlib import Path
from statistics import geometric_mean

from measure import ROOT, Bench, Word, digits, table

SDPLIB = """mcp500-2 maxG11 maxG32 maxG51 maxG60 qpG11 qpG51 gpp500-2 gpp500-4 theta4 theta6 thetaG11 arch0 control3
control6 qap7 truss8 ss30"""
SEEDS = 5


def compare(bench: Bench, previous: Path) -> str:
    """Rounding errors change the course of a run, so each time is a sum over several seeds."""
    cases = bench.cases()
    runs: dict[str, list[Word]] = {name: ["solve", bench.unpacked(cases[name].path), *cases[name].flags]
                                   for name in SDPLIB.split()}
    runs["g05_100.0, triangles"] = ["maxcut", bench.graph("g05_100.0"), "--triangles", "--tol", "1e-4"]
    runs["mcp250-1, classical"] = ["solve", cases["mcp250-1"].path, "--refine", "off", "--tol", "1e-4"]
    runs["PGPgiantcompo"] = ["maxcut", bench.unpacked(bench.graph("PGPgiantcompo*")), "--tol", "1e-5"]
    for command, family, vertices in (("maxcut", "torus", 250000), ("maxcut", "random", 100000),
                                      ("theta", "random", 2500)):
        graph = bench.scratch / f"{family}-{vertices}"
        graph.write_text(bench.once([ROOT / "bench/make_graph.py", family, vertices]).output)
        runs[f"{command}, {graph.name}"] = [command, graph, "--tol", "1e-4"]
    times: dict[str, list[float]] = {}
    for name, words in runs.items():
        turns = [[bench.once([program, *bench.ours(*words, "--seed", seed)[1:]]).seconds
                  for program in (bench.build / "specbundle", previous.resolve())] for seed in range(1, SEEDS + 1)]
        times[name] = [sum(seconds) / SEEDS for seconds in zip(*turns)]
    mean = geometric_mean(ours / earlier for ours, earlier in times.values())
    return table(["Run", "Seconds", "Ratio to the earlier release"],
                 [*([name, digits(ours), f"{ours / earlier:.2f}"] for name, (ours, earlier) in times.items()),
                  ["Geometric mean", "", f"{mean:.2f}"]])
