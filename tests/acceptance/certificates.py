"""Writes and checks a certificate for cases with known optima: certificates.py BUILD DATA SET_OR_FILE...

DATA holds cases.tsv. The name "conic" stands for the CVXPY models in DATA/conic, at a third of their size.
"""
import csv
import json
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

BUILD, DATA = (Path(word).resolve() for word in sys.argv[1:3])
# No positive definite X is known to meet their rows.
WITHOUT_INTERIOR = ("gpp", "qap", "hinf1", "hinf3", "hinf4", "hinf7")
# Its dual has no interior in doubles.
WITHOUT_BOUND = "hinf_norm"


def check(source, proof):
    text = subprocess.run([BUILD / "specbundle-check", source, proof], stdout=subprocess.PIPE, text=True,
                          check=True).stdout
    return text, {relation: Fraction(number) for relation, number in re.findall(r"optimum (..) (.*)", text)}


def near(one, other, share):
    return abs(one - other) <= share * (1 + abs(one))


def check_case(case, scratch):
    command, *flags = case["command"].split()
    source, proof = DATA / case["file"], scratch / "proof"
    words = [BUILD / "specbundle", command, source, *flags, "--json", "--quiet", "--certificate", proof]
    if case["form"] not in ("sdpa", "rudy", "opb"):
        source = scratch / "input.rudy"
        words += ["--export", source]
    summary = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)
    text, sides = check(source, proof)
    if "infeasible" in case["expect"]:
        assert text.splitlines()[-1] == case["expect"].removeprefix("primal_").replace("_", " "), text
        return
    bound = sides["<=" if "maximised" in text else ">="]
    assert near(bound, summary["bound"], 1e-6), (text, summary)
    if "--exact" in flags:
        assert all(near(side, float(case["expect"]), 1e-8) for side in (sides[">="], sides["<="])), text
    elif command == "solve" and not Path(case["file"]).name.startswith(WITHOUT_INTERIOR):
        tolerance = float(flags[flags.index("--tol") + 1]) if "--tol" in flags else 1e-6
        assert sides[">="] <= bound and near(bound, sides[">="], 20 * tolerance), text


def check_models(scratch):
    import cvxpy as cp
    import numpy as np
    import specbundle
    sys.path.append(str(DATA / "conic"))
    from models import MODELS
    for model, size in MODELS.items():
        if model.__name__ == WITHOUT_BOUND:
            continue
        problem = model(np.random.default_rng(1), max(size // 3, 4))
        problem.solve(solver=specbundle.CvxpySolver(), certificate=scratch / "proof", export=scratch / "input")
        text, sides = check(scratch / "input", scratch / "proof")
        print(model.__name__, *text.splitlines()[1:], sep="; ", flush=True)
        assert ("<=" if isinstance(problem.objective, cp.Maximize) else ">=") in sides
        assert all(near(side, problem.solution.opt_val, 1e-4) for side in sides.values())


def main():
    with tempfile.TemporaryDirectory() as folder, (DATA / "cases.tsv").open() as lines:
        cases = list(csv.DictReader(lines, delimiter="\t"))
        for name in sys.argv[3:]:
            if name == "conic":
                check_models(Path(folder))
                continue
            chosen = [case for case in cases if name in (case["set"], Path(case["file"]).name)]
            assert chosen, name
            for case in chosen:
                print(case["file"], case["command"], flush=True)
                check_case(case, Path(folder))


main()
