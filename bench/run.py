#!/usr/bin/python3
"""Runs benchmark suites and prints their tables. With --write, it also puts them into the pages under docs/."""
import argparse
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import bundle
import certificates
import conic
import exact
import families
import features
import hard
import peers
import previous
import programs
import reading
import scale
import stops
from measure import ROOT, Bench

SUITES: dict[str, Callable[[Bench], str]] = {
    "peers": peers.compare, "sdplib": features.sdplib, "early-stop": features.early_stop,
    "hinf": features.hinf, "mittelmann": hard.compare, "threads-newton": hard.threads,
    "families-applied": lambda bench: families.race(bench, families.DENSE),
    "triangles": features.triangles, "warm-start": features.warm_start,
    "nonsmooth": features.nonsmooth, "set-cover": features.set_cover, "kernels": scale.kernels,
    "scale": scale.maxcut, "threads": scale.small_threads, "scale-other": scale.theta_and_bisect,
    "exact-workers": exact.workers, "exact-replay": exact.replay, "exact-memory": exact.memory,
    "improve": exact.improve, "bisections": exact.bisections, "families": families.race,
    "families-large": families.large, "scale-torus": scale.largest_torus, "stops": stops.measure,
    "few-rows": bundle.few_rows, "certificates": certificates.measure, "attained": certificates.attained}
COMPARISONS = {"reading": reading.compare, "previous": previous.compare, "applied": families.applied}


def write_into_docs(suite: str, table: str) -> None:
    marks = re.compile(f"(<!-- {suite} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(marks.sub(lambda found: found[1] + table + found[2], page.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+",
                        choices=[*SUITES, *COMPARISONS, "exact", "bundle", "theta", "constrained", "sparse",
                                 "conic"])
    parser.add_argument("--data", type=Path, default=Path(), help="holds cases.tsv and the files that it lists")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--examples", type=Path, default=ROOT / "build-examples")
    parser.add_argument("--peer", nargs=3, action="append", default=[], metavar=("NAME", "PATH", "PATTERN"),
                        help="another solver, run as PATH FILE; the pattern's last match is its objective")
    parser.add_argument("--rival", nargs=3, action="append", default=[], metavar=("NAME", "PATH", "PATTERN"),
                        help="for exact: another solver, run as PATH GRAPH; the pattern's last match is its nodes. "
                             "For bundle: one that is run as PATH GRAPH VALUE. For constrained and sparse: see "
                             "docs/benchmarks.md")
    parser.add_argument("--previous", type=Path, help="an earlier specbundle program, for " + ", ".join(COMPARISONS))
    parser.add_argument("--clarabel", type=Path, default=Path(sys.executable),
                        help="for theta and conic: a Python interpreter that has Clarabel, and SCS and CVXPY")
    parser.add_argument("--write", action="store_true", help="the suites that need --previous only print")
    args = parser.parse_args()
    if args.previous is None and COMPARISONS.keys() & args.suites:
        parser.error("these suites need --previous")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build.resolve(), args.examples.resolve(), args.data.resolve(), Path(scratch),
                      [(name, str(Path(path).resolve()), pattern) for name, path, pattern in args.peer], args.write)
        rivals = [(name, str(Path(path).resolve()), pattern) for name, path, pattern in args.rival]
        suites = SUITES | {"exact": lambda bench: exact.compare(bench, rivals),
                           "bundle": lambda bench: bundle.compare(bench, rivals),
                           "constrained": lambda bench: programs.compare(bench, "constrained", rivals),
                           "sparse": lambda bench: programs.compare(bench, "sparse", rivals),
                           "conic": lambda bench: conic.race(bench, args.clarabel.absolute()),
                           "theta": lambda bench: families.theta(bench, args.clarabel.absolute())}
        for suite in args.suites:
            table = COMPARISONS[suite](bench, args.previous) if suite in COMPARISONS else suites[suite](bench)
            print(table, flush=True)
            if args.write and suite not in COMPARISONS:
                write_into_docs(suite, table)


if __name__ == "__main__":
    main()
