"""Certificates and attained values, through every call that offers them."""
import pickle
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import specbundle

ROOT = Path(__file__).parents[2]
PENTAGON = ROOT / "instances" / "pentagon.dat-s"
BUILT = Path(specbundle.__file__).parents[2] / "specbundle-check"
CHECKER = BUILT if BUILT.exists() else shutil.which("specbundle-check")


@pytest.fixture
def files(tmp_path):
    return {"certificate": tmp_path / "proof.gz", "export": tmp_path / "input"}


def proved(files):
    """The two sides that the checker prints."""
    text = subprocess.run([CHECKER, files["export"], files["certificate"]], stdout=subprocess.PIPE, text=True,
                          check=True).stdout
    return tuple(Fraction(re.search(f"optimum {relation} (.*)", text)[1]) for relation in (">=", "<="))


def test_a_solve_encloses_its_optimum(files):
    result = specbundle.solve(PENTAGON, attain=True, **files)
    lower, upper = proved(files)
    assert lower**2 <= 5 <= upper**2 and upper - lower < 1e-4
    assert result.attained_kind == "certified" and Fraction(result.attained)**2 <= 5 <= Fraction(result.bound)**2
    assert specbundle.solve(PENTAGON, attain=False).attained_kind == "none"


def test_each_call_on_a_graph_writes_one(files):
    graph = nx.petersen_graph()
    for call, options, optimum in [(specbundle.maxcut, {}, 12), (specbundle.bisect, {}, 5), (specbundle.stable, {}, 4),
                                   (specbundle.stable, {"complement": True}, 2), (specbundle.cluster, {"size": 5}, 5),
                                   (specbundle.stable, {"weights": [2.5] * 10}, 10)]:
        call(graph, **options, exact=True, **files)
        assert proved(files) == (optimum, optimum)
    for call, sides in [(specbundle.maxcut, (12, 12.5)), (specbundle.bisect, (5, 5)), (specbundle.theta, (4, 4))]:
        call(graph, **files)
        assert proved(files) == pytest.approx(sides, abs=1e-4)


@pytest.mark.parametrize("exact", [False, True])
def test_a_qubo_is_checked_as_a_program(files, exact):
    result = specbundle.qubo(np.random.default_rng(1).integers(-9, 9, (35, 35)), exact=exact, **files)
    assert proved(files) == pytest.approx((result.bound, result.value), abs=1e-3)


def test_a_path_that_cannot_be_written_fails_before_the_solve(tmp_path):
    steps = []
    with pytest.raises(specbundle.FileError, match="missing"):
        specbundle.solve(PENTAGON, certificate=tmp_path / "missing" / "proof", on_progress=steps.append)
    assert not steps


def test_a_cvxpy_problem_is_enclosed_in_its_own_sense(files):
    cp = pytest.importorskip("cvxpy")
    rng = np.random.default_rng(1)
    data = rng.normal(size=(32, 32))
    matrix, vector, bits = cp.Variable((32, 32), PSD=True), cp.Variable(32), cp.Variable(12, boolean=True)
    for objective, rows in [(cp.Maximize(cp.trace(data @ matrix) + 7), [cp.diag(matrix) == 1]),
                            (cp.Minimize(cp.sum_squares(data @ vector - 1) - 3), [vector >= 0]),
                            (cp.Maximize(cp.sum(cp.entr(vector))), [cp.sum(vector) == 1, cp.norm(data @ vector) <= 1]),
                            (cp.Maximize(np.arange(12) @ bits + 2), [cp.sum(bits) <= 3])]:
        problem = cp.Problem(objective, rows)
        problem.solve(solver="SPECBUNDLE", **files)
        assert proved(files) == pytest.approx((problem.value, problem.value), rel=5e-5, abs=5e-5)


def test_multipliers_with_an_uneven_diagonal_are_certified(files):
    cp = pytest.importorskip("cvxpy")
    data = np.random.default_rng(7).standard_normal((40, 40))
    change = cp.Variable((40, 40), symmetric=True)
    problem = cp.Problem(cp.Minimize(cp.lambda_max(data @ data.T / 40 + change)), [cp.max(cp.abs(change)) <= 0.15])
    problem.solve(solver="SPECBUNDLE", **files)
    assert proved(files) == pytest.approx((1.9321314, 1.9321314), abs=5e-5)


def test_the_box_of_an_idle_constraint_stays_in_its_cone(files):
    cp = pytest.importorskip("cvxpy")
    for seed in range(20):
        data = np.random.default_rng(seed).standard_normal((4, 5))
        vector, matrix = cp.Variable(4), cp.Variable((4, 4), symmetric=True)
        misses = cp.norm(data[:, 1:] @ vector + data[:, 0]) + cp.norm(matrix - np.eye(4), "fro")
        cp.Problem(cp.Minimize(100 * misses), [matrix << 3 * np.eye(4)]).solve(solver="SPECBUNDLE", **files)
        lower, upper = proved(files)
        assert -1e-3 < lower <= 0 <= upper < 1e-3


@pytest.mark.parametrize("radius, status", [("1e-9", 0), ("2e-5", 1)])
def test_radii_beside_an_uneven_diagonal_pass_only_if_the_whole_box_is_psd(tmp_path, radius, status):
    model, proof = tmp_path / "model.cbf", tmp_path / "proof"
    # The leading 2 by 2 part has an eigenvalue of 1e-7, and the last diagonal entry is 1e-7 too.
    model.write_text("VER 3 OBJSENSE MIN PSDVAR 1 3 OBJFCOORD 1 0 0 0 1")
    centres = {(0, 0): 1, (0, 1): 0.9999999, (1, 1): 1, (0, 2): 0, (1, 2): 0, (2, 2): 1e-7}
    values = "".join(f"value {i} {j} {centre} {radius if i < j == 2 else 0}\n" for (i, j), centre in centres.items())
    proof.write_text(f"specbundle-certificate 1\nproblem conic\nprimal\n{values}end\n")
    assert subprocess.run([CHECKER, model, proof], check=False).returncode == status


def test_the_second_version_of_pickled_results_loads_whole():
    result = pickle.loads((ROOT / "tests/data/results-v2.pickle").read_bytes())
    assert result.attained_kind == "certified" and 2.236 < result.attained <= 5**0.5 <= result.bound
    assert pickle.loads((ROOT / "tests/data/results-v1.pickle").read_bytes())[0].attained is None
