"""Norms, squares, logarithms and boolean variables through CVXPY."""
import itertools
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import specbundle

cp = pytest.importorskip("cvxpy")
helpers = pytest.importorskip("cvxpy.tests.solver_test_helpers")

# The others need integers, another solver, or bounds that the solver takes apart from its rows.
STANDARD = [(kind, name) for kind in dir(helpers) if kind.startswith("StandardTest")
            for name in dir(getattr(helpers, kind))
            if name.startswith("test") and "_mi_" not in name and "bound_attr" not in name and name != "test_lp_7"]


@pytest.mark.parametrize("kind, name", STANDARD)
def test_cvxpys_own_tests_of_a_solver(kind, name):
    getattr(getattr(helpers, kind), name)(solver="SPECBUNDLE")


def nearest_correlation(rng):
    data, matrix = rng.uniform(-1, 1, (32, 32)), cp.Variable((32, 32), symmetric=True)
    return cp.Problem(cp.Minimize(cp.norm(matrix - (data + data.T) / 2, "fro")), [cp.diag(matrix) == 1, matrix >> 0])


def banded_precision(rng):
    covariance, matrix = np.cov(rng.normal(size=(30, 90))), cp.Variable((30, 30), symmetric=True)
    return cp.Problem(cp.Maximize(2 * cp.log_det(matrix) - cp.trace(covariance @ matrix)),
                      [cp.diag(matrix) <= 2.2, cp.diag(matrix, 3) == 0])


def portfolio(rng):
    root, weights = rng.normal(size=(60, 60)), cp.Variable(60)
    return cp.Problem(cp.Minimize(cp.quad_form(weights, root @ root.T + np.eye(60)) - rng.normal(size=60) @ weights),
                      [cp.sum(weights) == 1, weights >= 0])


def entropy(rng):
    rows, chances = rng.normal(size=(8, 80)), cp.Variable(80)
    return cp.Problem(cp.Maximize(cp.sum(cp.entr(chances))),
                      [rows @ chances == rows.mean(1) + 0.05, cp.sum(chances) == 1])


def fair_shares(rng):
    shares = cp.Variable(40)
    return cp.Problem(cp.Maximize(rng.uniform(1, 3, 40) @ cp.log(shares)), [rng.random((10, 40)) @ shares <= 1])


def power_norm(rng):
    point, powers = cp.Variable(35), cp.Variable(35)
    return cp.Problem(cp.Minimize(cp.sum(powers)), [rng.normal(size=(5, 35)) @ point == rng.normal(size=5) * 9,
                                                    cp.PowCone3D(powers, np.ones(35), point, 0.6)])


def complex_eigenvalue(rng):
    data = rng.normal(size=(30, 30)) + 1j * rng.normal(size=(30, 30))
    matrix = cp.Variable((30, 30), hermitian=True)
    return cp.Problem(cp.Minimize(cp.real(cp.trace((data + data.conj().T) @ matrix))),
                      [cp.real(cp.diag(matrix)) == 1, matrix >> 0])


MODELS = [nearest_correlation, banded_precision, portfolio, entropy, fair_shares, power_norm, complex_eigenvalue]


@pytest.mark.parametrize("model", MODELS)
def test_values_bounds_and_multipliers_are_those_of_clarabel(model):
    problem = model(np.random.default_rng(1))
    optimum = problem.solve(solver=cp.CLARABEL)
    theirs = problem.constraints[0].dual_value
    assert problem.solve(solver="SPECBUNDLE", tolerance=1e-7) == pytest.approx(optimum, rel=1e-6, abs=1e-6)
    sign = 1 if isinstance(problem.objective, cp.Maximize) else -1
    assert -1e-7 <= sign * (problem.solver_stats.extra_stats["bound"] - optimum) / (1 + abs(optimum)) <= 1e-6
    assert np.linalg.norm(problem.constraints[0].dual_value - theirs) <= 2e-3 * np.linalg.norm(theirs)


@pytest.mark.parametrize("model", [portfolio, banded_precision, power_norm])
def test_a_problem_keeps_its_optimum_in_cbf(model, tmp_path):
    problem = model(np.random.default_rng(2))
    specbundle.write_cbf(problem, tmp_path / "model.cbf")
    program = next(path for path in (Path(sys.executable).parent / "specbundle",
                                     Path(specbundle.__file__).parents[2] / "specbundle") if path.is_file())
    summary = json.loads(subprocess.check_output([program, "solve", tmp_path / "model.cbf", "--json", "--quiet"]))
    assert summary["primal_objective"] == pytest.approx(problem.solve(solver="SPECBUNDLE"), rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("imports", ["specbundle, cvxpy", "cvxpy, specbundle"])
def test_the_name_works_whichever_is_imported_first_and_is_never_the_default(imports):
    script = (f"import {imports}; x = cvxpy.Variable(); p = cvxpy.Problem(cvxpy.Minimize(x), [x >= 2]); p.solve();"
              "assert p.solver_stats.solver_name != 'SPECBUNDLE'; print(round(p.solve(solver='SPECBUNDLE'), 4))")
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "2.0\n"


def test_the_factor_of_a_matrix_has_its_rank():
    matrix, signs = cp.Variable((20, 20), PSD=True), np.resize([1, -1, -1], 20)
    cp.Problem(cp.Maximize(signs @ matrix @ signs), [cp.diag(matrix) == 1]).solve(solver="SPECBUNDLE")
    factor = specbundle.low_rank_factor(matrix, 1e-4)
    assert factor * factor[0] == pytest.approx(signs[:, None], abs=1e-3)


@pytest.mark.parametrize("scale", [1, 0.37])
def test_boolean_least_squares_has_the_optimum_of_enumeration(scale):
    rng = np.random.default_rng(3)
    rows, sides, bits = scale * rng.integers(-5, 6, (20, 14)), rng.integers(-9, 9, 20), cp.Variable(14, boolean=True)
    points = np.array([point for point in itertools.product((0, 1), repeat=14)
                       if sum(point) == 5 and point[0] >= point[1]])
    least = (((points @ rows.T - sides)**2).sum(1) + points[:, 2] + 7).min()
    problem = cp.Problem(cp.Minimize(cp.sum_squares(rows @ bits - sides) + bits[2] + 7),
                         [cp.sum(bits) == 5, bits[0] >= bits[1]])
    assert problem.solve(solver="SPECBUNDLE") == pytest.approx(least)
    assert problem.status == "optimal" and least - 1e-3 <= problem.solver_stats.extra_stats["bound"] <= least
    impossible = cp.Problem(problem.objective, [2 * cp.sum(bits) == 5])
    impossible.solve(solver="SPECBUNDLE")
    assert impossible.status == "infeasible"


def test_other_integer_models_are_refused_with_the_reason():
    bits, whole, real = cp.Variable(3, boolean=True), cp.Variable(integer=True), cp.Variable()
    for objective, rows, reason in [(whole, [whole >= 1], "general integers"), (real, [real >= bits], "continuous"),
                                    (cp.sum(bits), [cp.norm(bits) <= 1], "other cones")]:
        with pytest.raises(cp.SolverError, match=reason):
            cp.Problem(cp.Minimize(objective), rows).solve(solver="SPECBUNDLE")


def test_a_ray_that_leaves_some_cones_alone_is_proved():
    free, boxed = cp.Variable(3), cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.log_sum_exp(free) + cp.sum_squares(boxed - 1)), [cp.norm(boxed) <= 1])
    problem.solve(solver="SPECBUNDLE")
    assert (problem.status, problem.solver_stats.extra_stats["form"]) == ("unbounded", "native")
