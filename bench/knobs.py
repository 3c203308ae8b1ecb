#!/usr/bin/python3
"""Halves and doubles each tuning constant, and prints what that does to the processor time of the runs that read it.

It builds a copy of the source in which a constant can be set from the environment.
"""
import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from measure import ROOT, table

ROOMS = ("base", "sdp", "eigen_oracle", "search", "graph")
DEFINITION = re.compile(r"constexpr (double|Index|int) (k\w+) = ([\d.e-]+);")
# A use that the compiler must see, as in the size of an array.
FIXED_USE = r"constexpr [^;(]*=[^;]*\b{0}\b|<[\w:*, ]*\b{0}>|::{0}\b|\[{0}\]"
READER = """#include <cstdio>
#include <cstdlib>
inline double read_knob(const char* name, double value) {
  std::fprintf(stderr, "knob %s\\n", name);
  const char* factor = std::getenv(name);
  return factor != nullptr ? value * std::atof(factor) : value;
}
"""
SDPLIB = "mcp500-2 maxG11 maxG51 qpG11 gpp250-1 theta4 thetaG11 arch0 control3 truss5"
RUNS = [*(f"solve data/sdplib/{name}.dat-s" for name in SDPLIB.split()),
        *(f"maxcut data/biqmac/{name} --triangles --tol 1e-4" for name in ("g05_100.0", "pm1s_100.0")),
        "solve data/sdplib/mcp250-1.dat-s --refine off --tol 1e-3", "maxcut data/gset/G67.txt --tol 1e-5",
        "maxcut data/graphs/PGPgiantcompo.graph.xz --tol 1e-4", "maxcut random-40000 --tol 1e-3"]
MOST_SECONDS = 5


@dataclass
class Timing:
    seconds: float
    knobs: set[str]
    course: str


def build_copy(source: Path, copy: Path) -> dict[str, str]:
    """Returns each constant's value, by the name of its file and its own."""
    shutil.copytree(source, copy, ignore=shutil.ignore_patterns(".git", "build*"), dirs_exist_ok=True)
    (copy / "knob.hpp").write_text(READER)
    texts = {path: path.read_text() for path in copy.rglob("*.?pp")
             if set(ROOMS) & set(path.relative_to(copy).parts) and "tests" not in path.relative_to(copy).parts}
    everything = "".join(texts.values())
    values: dict[str, str] = {}
    for path in list(texts):
        for kind, name, value in DEFINITION.findall(texts[path]):
            if value.startswith("-") or re.search(FIXED_USE.format(name), everything):
                continue
            key = f"{path.stem}.{name}"
            values[key] = value
            read = f'[] {{ static const auto v = static_cast<{kind}>(read_knob("{key}", {value})); return v; }}()'
            for user in texts if path.suffix == ".hpp" else [path]:
                texts[user] = re.sub(rf'(?<!{kind} )(?<!\.)\b{name}\b', read, texts[user])
    for path, text in texts.items():
        path.write_text(text)
    flags = f"-DCMAKE_CXX_FLAGS=-include {copy}/knob.hpp"
    for command in (["-B", "build", flags], ["--build", "build", "--target", "specbundle_program"]):
        subprocess.run(["cmake", *command], cwd=copy, stdout=sys.stderr, check=True)
    return values


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_run(copy: Path, run: str, setting: dict[str, str]) -> Timing:
    """A run that is not solved counts as the most that one may take."""
    before = children_seconds()
    command = ["prlimit", f"--cpu={MOST_SECONDS}", "build/specbundle", *run.split(), "--json", "--quiet", "--threads=1"]
    done = subprocess.run(command, cwd=copy, env=os.environ | setting, capture_output=True, text=True)
    seconds = children_seconds() - before if done.returncode == 0 else MOST_SECONDS
    return Timing(seconds, set(re.findall(r"knob (\S+)", done.stderr)), re.sub(r'"seconds":[^,}]*', "", done.stdout))


def time_ratio(copy: Path, run: str, setting: dict[str, str], base: Timing) -> float:
    """A run that took the same course counts as equal. Otherwise the two are timed one after the other."""
    changed = time_run(copy, run, setting)
    return 1 if changed.course == base.course else changed.seconds / time_run(copy, run, {}).seconds


def compare(copy: Path, knob: str, factor: str, base: dict[str, Timing]) -> str:
    ratios = [time_ratio(copy, run, {knob: factor}, base[run]) for run in base if knob in base[run].knobs]
    return f"{geometric_mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("copy", type=Path, help="a folder for the copy and its build")
    parser.add_argument("--data", type=Path, required=True, help="holds the public data, in data/")
    parser.add_argument("--source", type=Path, default=ROOT)
    parser.add_argument("--only", default="", help="a pattern for FILE.NAME")
    parser.add_argument("--factors", nargs="+", default=["0.5", "2"])
    args = parser.parse_args()
    copy = args.copy.resolve()
    values = build_copy(args.source, copy)
    if not (copy / "data").exists():
        (copy / "data").symlink_to(args.data.resolve() / "data")
    for name in re.findall(r"\b(?:torus|random)-\d+", " ".join(RUNS)):
        (copy / name).write_bytes(subprocess.check_output([ROOT / "bench/make_graph.py", *name.split("-")]))
    base = {run: time_run(copy, run, {}) for run in RUNS}
    print(table(["Constant", "Value", "Runs", *(f"Time at {factor} times it" for factor in args.factors)], []), end="")
    for knob, value in sorted(values.items()):
        runs = sum(knob in timing.knobs for timing in base.values())
        if runs > 0 and re.search(args.only, knob):
            cells = [compare(copy, knob, factor, base) for factor in args.factors]
            print("|", " | ".join([f"`{knob}`", value, str(runs), *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
