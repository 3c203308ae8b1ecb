"""Models, the Solver and verify(), against closed forms and NumPy's eigenvalues."""
import itertools
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import specbundle

PENTAGON = Path(__file__).parents[2] / "instances" / "pentagon.dat-s"


def symmetric(order, seed, kind=float):
    parts = np.random.default_rng(seed).normal(size=(2, order, order))
    matrix = parts[0] + 1j * parts[1] if kind is complex else parts[0]
    return matrix + matrix.conj().T


def unit_trace(order, cone="semidefinite"):
    model = specbundle.Model()
    matrix = model.add_variable(order, cone)
    model.add_row(scipy.sparse.identity(order), "==", 1)
    return model, matrix


def assert_lower_bound(result, optimum):
    assert result.status == "optimal"
    assert result.bound_kind in ("certified", "enclosed")
    assert -1e-13 <= (optimum - result.bound) / (1 + abs(optimum)) <= 1e-5


@pytest.mark.parametrize("path", [PENTAGON, str(PENTAGON)])
def test_a_file_gives_arrays_and_a_bound(path):
    result = specbundle.solve(path)
    assert (result.status, result.bound_kind) == ("optimal", "certified")
    assert 5**0.5 <= result.bound <= 5**0.5 + 1e-5
    assert result.dual.shape == (6,)
    assert result.factor.shape == (5, result.rank)
    assert (result.factor @ result.factor.T).sum() == pytest.approx(5**0.5, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", [np.array, np.asfortranarray, scipy.sparse.csr_matrix, scipy.sparse.dok_array])
@pytest.mark.parametrize("cone, kind", [("semidefinite", float), ("hermitian", complex)])
def test_a_unit_trace_gives_the_lowest_eigenpair(seed, form, cone, kind):
    cost = symmetric(7, seed, kind)
    model, matrix = unit_trace(7, cone)
    model.minimise(form(cost), constant=3)
    result = specbundle.solve(model)
    values, vectors = np.linalg.eigh(cost)
    assert_lower_bound(result, values[0] + 3)
    assert result.dual == pytest.approx(values[:1], abs=1e-4)
    assert result[matrix] == pytest.approx(np.outer(vectors[:, 0], vectors[:, 0].conj()), abs=1e-2)


def test_a_low_rank_matrix_is_the_sum_of_its_terms():
    vectors, plus = np.random.default_rng(1).normal(size=(9, 2)), symmetric(9, 2)
    model, _ = unit_trace(9)
    model.minimise(specbundle.LowRank(vectors, [2, -3], plus))
    assert_lower_bound(specbundle.solve(model), np.linalg.eigvalsh(vectors * [2, -3] @ vectors.T + plus)[0])


def test_weights_pick_the_parts_of_a_hermitian_entry():
    model = specbundle.Model()
    matrix = model.add_variable(2, "hermitian")
    model.add_rows(matrix.entries([0, 0], [1, 1], [1, 1j]), "==", [3, 4])
    model.minimise(np.eye(2))
    result = specbundle.solve(model)
    assert_lower_bound(result, 10)
    assert result[matrix][0, 1] == pytest.approx(3 + 4j, abs=1e-4)


def test_free_and_second_order_variables_solve_least_squares():
    rng = np.random.default_rng(1)
    data, target = rng.normal(size=(30, 4)), rng.normal(size=30)
    model = specbundle.Model()
    point, cone = model.add_variable(4, "free"), model.add_variable(31, "second_order")
    model.add_rows({point: data, **cone.entries(range(1, 31))}, "==", target)
    model.minimise({cone: np.eye(31)[0]})
    result = specbundle.solve(model)
    best, squares, *_ = np.linalg.lstsq(data, target, rcond=None)
    assert_lower_bound(result, squares[0]**0.5)
    assert result.bound_kind == "enclosed" and 0 <= result.dual_radius < 1e-6
    assert result[point] == pytest.approx(best, abs=1e-3)
    assert specbundle.verify(model, result).bound == pytest.approx(result.bound, abs=1e-5)


def test_nonnegative_entries_recover_clusters_that_lie_apart():
    labels = np.repeat(range(3), 8)
    points = 10 * np.eye(3)[labels] + np.random.default_rng(1).normal(size=(24, 3))
    distances = ((points[:, None] - points)**2).sum(axis=2)
    planted = (labels[:, None] == labels) / 8
    model = specbundle.Model()
    matrix = model.add_variable(24, "doubly_nonnegative")
    model.add_row(np.eye(24), "==", 3)
    model.add_rows(scipy.sparse.kron(np.eye(24), np.ones(24)), "==", 1)
    model.minimise(distances)
    result = specbundle.solve(model)
    assert_lower_bound(result, (distances * planted).sum())
    assert result.dual.shape == (25,)
    assert result[matrix] == pytest.approx(planted, abs=1e-3)


@pytest.mark.parametrize("cost, most_rows", [(symmetric(60, 1) - 0.2, 600), (symmetric(60, 1)**2, 1770)])
def test_entries_get_rows_as_they_need_them_and_their_multipliers_prove_the_bound(cost, most_rows):
    def stated(cone):
        model = specbundle.Model()
        model.add_variable(1, "nonnegative")
        matrix = model.add_variable(60, cone)
        model.add_rows(matrix.diagonal(), "==", 1)
        model.minimise({matrix: cost})
        return model, matrix

    spelled_out, matrix = stated("semidefinite")
    spelled_out.add_rows(matrix.entries(*np.triu_indices(60, 1)), ">=", 0)
    model, matrix = stated("doubly_nonnegative")
    result = specbundle.solve(model)
    assert result.status == "optimal" and result[matrix].min() > -1e-4
    assert result.bound == pytest.approx(specbundle.solve(spelled_out).bound, rel=1e-5)
    assert result.entry_duals.nnz <= most_rows
    halves = result.entry_duals.toarray()[1:, 1:] / 2
    assert halves.min() >= 0 and np.linalg.eigvalsh(cost - halves - halves.T - np.diag(result.dual))[0] >= -1e-12
    assert result.bound <= result.dual.sum() + 1e-12
    assert specbundle.verify(model, result).bound == pytest.approx(result.bound, rel=1e-6)


def test_a_ray_with_negative_entries_is_not_taken_for_unboundedness():
    model = specbundle.Model()
    matrix = model.add_variable(40, "doubly_nonnegative")
    model.add_row(np.ones((40, 40)), "==", 1)
    model.maximise(np.eye(40))
    result = specbundle.solve(model)
    assert result.status == "optimal" and 1 <= result.bound <= 1.0001
    assert result[matrix].trace() == pytest.approx(1, abs=1e-4)


def test_infeasibility_is_a_status():
    model, _ = unit_trace(2)
    model.add_row([[1, 0], [0, 0]], ">=", 2)
    result = specbundle.solve(model)
    assert (result.status, result.infeasibility_proved) == ("primal_infeasible", True)


def test_branching_on_copies_finds_the_best_assignment():
    cost = symmetric(6, 4)
    model = specbundle.Model()
    lifted = model.add_variable(6)
    rest = range(1, 6)
    model.add_rows(lifted.entries(0, 0), "==", 1)
    model.add_rows(lifted.entries(rest, rest)[lifted] - lifted.entries(0, rest)[lifted], "==", 0)
    model.minimise(cost)

    def search(solver, best):
        result = solver.solve(cutoff=best)
        if result.bound >= best or solver.variables[0].order == 1:
            return min(best, result.bound)
        for value in (0, 1):
            child = solver.copy()
            child.fix(1, value)
            best = search(child, best)
        return best

    points = np.array([(1, *point) for point in itertools.product((0, 1), repeat=5)])
    assert search(specbundle.Solver(model), 1e3) == pytest.approx((points @ cost * points).sum(axis=1).min(), abs=1e-4)


def test_a_solver_follows_changes_to_its_rows_and_objective():
    solver = specbundle.Solver(PENTAGON)
    solver.set_rhs(0, 2)
    assert solver.solve().bound == pytest.approx(2 * 5**0.5, abs=1e-4)
    cap = solver.add_row(np.ones((5, 5)), "<=", 3)
    assert solver.solve().dual[solver.position(cap)] == pytest.approx(1, abs=1e-4)
    solver.remove_row(cap)
    solver.minimise(np.eye(5), 1)
    assert_lower_bound(solver.solve(), 3)


def test_a_warm_start_saves_iterations():
    model, _ = unit_trace(300)
    model.minimise(symmetric(300, 1))
    cold = specbundle.solve(model, max_rank=20)
    for start in ([cold], [cold.dual, cold.factor]):
        solver = specbundle.Solver(model)
        solver.warm_start(*start)
        assert solver.solve(max_rank=20).iterations < cold.iterations


def test_a_separator_tightens_the_bound():
    solver = specbundle.Solver(PENTAGON)
    corner = np.diag([1, 0, 0, 0, 0])
    result = solver.solve(separator=lambda factor: [(corner, ">=", 0.9)] if factor[0] @ factor[0] < 0.9 else [])
    spelled_out = specbundle.Solver(PENTAGON)
    spelled_out.add_row(corner, ">=", 0.9)
    assert result.cuts == 1
    assert result.bound == pytest.approx(spelled_out.solve().bound, abs=1e-4)


def test_verify_proves_a_bound_from_any_dual_and_never_a_false_one():
    cost = symmetric(5, 3)
    model, _ = unit_trace(5)
    model.minimise(cost, 2)
    lowest = np.linalg.eigvalsh(cost)[0]
    inside, outside = (specbundle.verify(model, [lowest + step]) for step in (-1, 1))
    assert inside.dual_is_feasible and inside.bound == pytest.approx(lowest + 1)
    assert not outside.dual_is_feasible and lowest + 1.99 <= outside.bound <= lowest + 2


def test_a_written_file_has_the_negated_optimum_of_a_minimisation(tmp_path):
    model, _ = unit_trace(4)
    model.minimise(np.diag([3, 2, 5, 4]))
    specbundle.Solver(model).write_sdpa(tmp_path / "model.dat-s")
    assert specbundle.solve(tmp_path / "model.dat-s").bound == pytest.approx(-2, abs=1e-5)


@pytest.mark.parametrize("mistake, message", [
    (lambda model: model.minimise(np.eye(3)), r"objective must have shape \(2, 2\)"),
    (lambda model: model.minimise([[0, 1], [2, 0]]), r"objective is not symmetric: \[0, 1\]"),
    (lambda model: model.minimise([[np.nan, 0], [0, 0]]), "objective has a value that is NaN"),
    (lambda model: model.minimise([[2**53 + 1, 0], [0, 0]]), "objective has a value that no double holds"),
    (lambda model: model.minimise([[0, 1j], [-1j, 0]]), "objective must be an array of real"),
    (lambda model: model.minimise([[1, 2], [3]]), "objective must be an array"),
    (lambda model: model.minimise(np.eye(2), np.inf), "constant"),
    (lambda model: model.add_row(scipy.sparse.eye(2) * np.inf, "==", 1), "terms has a value"),
    (lambda model: model.add_row(np.eye(2), "<", 1), "sense"),
    (lambda model: model.add_rows(np.eye(4), "==", [1, 2]), "rhs"),
    (lambda model: model.add_variable(2, "exponential"), "cone"),
    (lambda model: specbundle.solve(model, tolerance=-1), "tolerance"),
    (lambda model: specbundle.solve(model, threads=1.5), "threads"),
    (lambda model: specbundle.verify(model, [1, 2]), "dual"),
    (lambda model: specbundle.Solver(model).warm_start([1, 2, 3]), "start"),
])
def test_a_bad_argument_is_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake(unit_trace(2)[0])


def test_files_report_their_faults_and_warnings_with_the_line(tmp_path):
    path = tmp_path / "problem.dat-s"
    path.write_text("1\n1\n1\n1\n1 1 1 7 1\n")
    with pytest.raises(specbundle.FileError, match="problem.dat-s:5: "):
        specbundle.solve(path)
    path.write_text("1\n1\n1\n2 0 0\n0 1 1 1 1\n1 1 1 1 1\n")
    with pytest.warns(UserWarning, match="problem.dat-s:4: .*right-hand side"):
        assert specbundle.solve(path).bound == pytest.approx(2, abs=1e-5)


def test_a_solver_bounds_fixings_from_its_dual_and_maps_indices_back():
    model = specbundle.Model()
    matrix = model.add_variable(4, "doubly_nonnegative")
    model.add_rows(matrix.entries([0], [0]), "==", 1)
    for i in (1, 2, 3):
        model.add_row(scipy.sparse.coo_matrix(([1, -0.5, -0.5], ([i, 0, i], [i, i, 0])), (4, 4)), "==", 0)
    model.minimise(np.diag([0.0, -4, 2, 8]))
    solver = specbundle.Solver(model)
    assert solver.solve().bound == pytest.approx(-4, abs=1e-4)
    kept, dropped, raised = solver.bounds_after([(0, 1, 1), (0, 1, 0), (0, 3, 1)])
    assert -4.001 < kept <= -4 and -3 < dropped <= 0 and -2 < raised <= 4
    solver.fix(2, 0)
    solver.merge(2, 1, 1)
    assert [list(part) for part in solver.places()] == [[0, 1, 0, 1], [1, 1, 0, 1]]
