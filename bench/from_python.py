"""What Python costs: CVXPY with specbundle, SCS and Clarabel, and a graph solved by the module and by the program.

Run it with an interpreter that has specbundle, CVXPY, SCS, Clarabel and networkx. Each CVXPY solve has a process of its
own, with one thread. All times are processor seconds.
"""
import argparse
import json
import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cvxpy as cp
import networkx as nx
import numpy as np
import specbundle
from measure import ROOT, digits, table
from run import write_into_docs

TOLERANCE = 1e-6
PEER_BYTES = 8 << 30
SOLVERS: dict[str, dict[str, Any]] = {
    "specbundle": {"solver": specbundle.CvxpySolver(), "tolerance": TOLERANCE},
    "SCS": {"solver": "SCS", "eps_abs": TOLERANCE, "eps_rel": TOLERANCE},
    "Clarabel": {"solver": "CLARABEL", "tol_gap_abs": TOLERANCE, "tol_gap_rel": TOLERANCE, "tol_feas": TOLERANCE,
                 "max_threads": 1}}


def maxcut(order: int, seed: int) -> Any:
    """On a random graph with the density of Gset's G1."""
    laplacian = nx.laplacian_matrix(nx.gnp_random_graph(order, 0.06, seed))
    matrix = cp.Variable((order, order), PSD=True)
    return cp.Problem(cp.Maximize(cp.sum(cp.multiply(laplacian, matrix)) / 4), [cp.diag(matrix) == 1])


def theta(order: int, seed: int) -> Any:
    us, vs = np.array(nx.gnp_random_graph(order, 0.05, seed).edges).T
    matrix = cp.Variable((order, order), PSD=True)
    return cp.Problem(cp.Maximize(cp.sum(matrix)), [cp.trace(matrix) == 1, matrix[us, vs] == 0])


def completion(order: int, seed: int) -> Any:
    """The least nuclear norm, from a fifth of the entries of a matrix of rank 3."""
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(order, 3)) @ rng.normal(size=(3, order))
    seen = np.nonzero(rng.random(truth.shape) < 0.2)
    matrix = cp.Variable(truth.shape)
    return cp.Problem(cp.Minimize(cp.normNuc(matrix)), [matrix[seen] == truth[seen]])


def kmeans(order: int, seed: int) -> Any:
    """The relaxation of Peng and Wei, for four overlapping clusters in five dimensions."""
    rng = np.random.default_rng(seed)
    points = 2 * rng.normal(size=(4, 5))[rng.integers(4, size=order)] + rng.normal(size=(order, 5))
    distances = ((points[:, None] - points)**2).sum(axis=2)
    matrix = cp.Variable((order, order), PSD=True)
    return cp.Problem(cp.Minimize(cp.sum(cp.multiply(distances, matrix)) / 2),
                      [cp.trace(matrix) == 4, cp.sum(matrix, axis=1) == 1, matrix >= 0])


PROBLEMS = {"maxcut": (maxcut, 800), "theta": (theta, 300), "completion": (completion, 250), "kmeans": (kmeans, 200)}


def solve_here(name: str, order: int, seed: int, solver: str, limit: int) -> None:
    problem = PROBLEMS[name][0](order, seed)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (PEER_BYTES, PEER_BYTES))
    started = time.process_time()
    resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(started) + limit, resource.RLIM_INFINITY))
    problem.solve(**SOLVERS[solver])
    extra = problem.solver_stats.extra_stats if solver == "specbundle" else {}
    print(json.dumps({"seconds": time.process_time() - started, "status": problem.status, "value": problem.value,
                      "bound_kind": extra.get("bound_kind")}))


def solve_apart(name: str, seed: int, solver: str, limit: int) -> dict[str, Any]:
    """A solver that is stopped counts as the limit, and one that fails as infinitely slow."""
    command = [sys.executable, __file__, "--one", name, str(PROBLEMS[name][1]), solver, f"--seed={seed}",
               f"--limit={limit}"]
    done = subprocess.run(command, capture_output=True, text=True,
                          env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    print(name, solver, done.stdout.strip(), done.stderr[-200:].strip(), file=sys.stderr)
    if done.returncode == -signal.SIGXCPU:
        return {"seconds": limit, "text": f"over {limit}"}
    if done.returncode != 0:
        return {"seconds": math.inf, "text": "out of memory" if "memory" in done.stderr.lower() else "failed"}
    answer: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return answer | {"text": digits(answer["seconds"]) + ("" if answer["status"] == "optimal" else ", inaccurate")}


def through_cvxpy(args: argparse.Namespace) -> str:
    rows = []
    for name, (_, order) in PROBLEMS.items():
        ours, *peers = (solve_apart(name, args.seed, solver, args.limit) for solver in SOLVERS)
        if ours.get("status") != "optimal":
            raise RuntimeError(f"specbundle did not solve {name}: {ours}")
        if any(abs(peer.get("value", ours["value"]) - ours["value"]) > 1e-4 * abs(ours["value"]) for peer in peers):
            raise RuntimeError(f"the solvers disagree on {name}")
        best = min(peers, key=lambda peer: float(peer["seconds"]))
        ratio = ("" if "value" in best else "over ") + digits(best["seconds"] / ours["seconds"])
        rows.append([name, order, ours["text"], ours["bound_kind"], *(peer["text"] for peer in peers), ratio])
    return table(["Problem", "Order", "specbundle", "Bound", "SCS", "Clarabel", "Speed-up"], rows)


def processor_seconds(work: Callable[[], object]) -> float:
    def so_far() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    started = so_far()
    work()
    return so_far() - started


def called_directly(args: argparse.Namespace) -> str:
    """MaxCut on a random graph of 100,000 vertices and degree 6, to 1e-4. Each time is the least of three."""
    graph = nx.gnm_random_graph(100_000, 300_000, args.seed)
    matrix = nx.to_scipy_sparse_array(graph)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.txt")
        path.write_text(f"{len(graph)} {graph.size()}\n" + "".join(f"{u + 1} {v + 1} 1\n" for u, v in graph.edges))
        command = [args.program, "maxcut", path, "--tol", "1e-4", "--threads", "1", "--quiet"]
        calls: dict[str, Callable[[], object]] = {
            "The program, on a file": lambda: subprocess.run(command, check=True, capture_output=True),
            "Python, on that file": lambda: specbundle.maxcut(path, tolerance=1e-4),
            "Python, on a SciPy matrix": lambda: specbundle.maxcut(matrix, tolerance=1e-4),
            "Python, on a networkx graph": lambda: specbundle.maxcut(graph, tolerance=1e-4)}
        turns = [[processor_seconds(call) for call in calls.values()] for _ in range(3)]
    seconds = [min(column) for column in zip(*turns)]
    return table(["Call", "Seconds", "Ratio"],
                 [[name, digits(own), f"{own / seconds[0]:.2f}"] for name, own in zip(calls, seconds)])


SUITES = {"cvxpy": through_cvxpy, "python": called_directly}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", choices=SUITES, help="instead of both")
    parser.add_argument("--one", nargs=3, metavar=("PROBLEM", "ORDER", "SOLVER"), help="a single CVXPY solve")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "specbundle")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=60, help="seconds for each CVXPY solve")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    args = parser.parse_args()
    if args.one:
        solve_here(args.one[0], int(args.one[1]), args.seed, args.one[2], args.limit)
        return
    for suite in [args.suite] if args.suite else SUITES:
        measured = SUITES[suite](args)
        print(measured, flush=True)
        if args.write:
            write_into_docs(suite, measured)


if __name__ == "__main__":
    main()
