"""The solver for CVXPY, against CVXPY's own standard tests and closed forms."""
import contextlib
import pickle

import numpy as np
import pytest
import specbundle
from planted import check, planted

cp = pytest.importorskip("cvxpy")
standard = pytest.importorskip("cvxpy.tests.solver_test_helpers")

# All of them, apart from those that need integers, a solver that takes bounds, or SDPA's multiple precision.
STANDARD = [getattr(group, name)
            for group in (standard.StandardTestLPs, standard.StandardTestQPs, standard.StandardTestSOCPs,
                          standard.StandardTestSDPs)
            for name in vars(group) if name.startswith("test_") and "_mi_" not in name
            and not name.endswith("_bound_attr") and name != "test_lp_7"]


def solved(problem, **options):
    problem.solve(solver=specbundle.CvxpySolver(), **options)
    return problem.solver_stats.extra_stats


def odd_cycle_cut(order, **attributes):
    """The problem, its optimum and its matrix."""
    step = np.roll(np.eye(order), 1, axis=0)
    matrix = cp.Variable((order, order), **attributes)
    rows = [cp.diag(matrix) == 1] + ([] if "PSD" in attributes else [matrix >> 0, matrix == matrix.T])
    problem = cp.Problem(cp.Maximize(order / 2 - cp.trace(step @ matrix) / 2), rows)
    return problem, order * (1 + np.cos(np.pi / order)) / 2, matrix


@pytest.mark.parametrize("form", ["primal", "dual"])
@pytest.mark.parametrize("test", STANDARD, ids=lambda test: test.__name__)
def test_cvxpys_standard_tests_pass(test, form):
    test(specbundle.CvxpySolver(form=form))


@pytest.mark.parametrize("attributes", [{"PSD": True}, {"symmetric": True}, {}])
def test_a_matrix_variable_comes_back_in_the_small_primal_form(attributes):
    problem, optimum, matrix = odd_cycle_cut(61, **attributes)
    extra = solved(problem)
    assert (problem.status, extra["form"], extra["rows"], extra["bound_kind"]) == ("optimal", "primal", 61, "certified")
    assert optimum <= extra["bound"] <= optimum + 1e-3
    assert matrix.value[0, 1] == pytest.approx(-np.cos(np.pi / 61), abs=1e-3)
    assert problem.constraints[0].dual_value == pytest.approx(np.full(61, np.cos(np.pi / 61) / 2), abs=1e-3)


@pytest.mark.parametrize("order", [6, 50])
def test_nonnegative_entries_take_no_rows_and_keep_their_multipliers(order):
    step = np.roll(np.eye(order), 1, axis=0)
    cost = step + step.T + np.diag(np.arange(order) / order + 1)
    matrix = cp.Variable((order, order), symmetric=True)
    rows = [cp.trace(matrix) == 1, matrix >= 0, matrix >> 0]
    extra = solved(cp.Problem(cp.Minimize(cp.sum(cp.multiply(cost, matrix))), rows))
    assert extra["rows"] <= order + 1 and 1 - 1e-5 <= extra["bound"] <= 1
    trace, signs, slack = (row.dual_value for row in rows)
    assert signs.min() >= 0 and np.linalg.eigvalsh(slack)[0] >= -1e-9
    assert cost + trace * np.eye(order) == pytest.approx((signs + signs.T) / 2 + slack, abs=1e-9)


def test_a_large_matrix_inequality_is_solved_in_the_dual_form():
    data = np.random.default_rng(1).normal(size=(60, 60))
    shift = cp.Variable()
    extra = solved(cp.Problem(cp.Minimize(shift + 1), [shift * np.eye(60) >> data + data.T]))
    assert (extra["form"], extra["rows"], extra["attained_kind"]) == ("dual", 1, "certified")
    assert 0 <= extra["attained"] - 1 - np.linalg.eigvalsh(data + data.T)[-1] <= 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_common_atoms_have_their_closed_forms_and_a_bound(seed):
    rng = np.random.default_rng(seed)
    data, target = rng.normal(size=(8, 5)), rng.normal(size=8)
    hermitian = data[:4, :4] + 1j * data[4:, :4]
    hermitian += hermitian.conj().T
    point, matrix, state = cp.Variable(5), cp.Variable((8, 5)), cp.Variable((4, 4), hermitian=True)
    squares = np.linalg.lstsq(data, target, rcond=None)[1][0]
    singular = np.linalg.svd(data, compute_uv=False)
    cases = [(cp.sum_squares(data @ point - target), [], squares), (cp.norm(data @ point - target), [], squares**0.5),
             (cp.norm1(point), [data[0] @ point == 1], 1 / np.abs(data[0]).max()),
             (cp.normNuc(matrix), [matrix == data], singular.sum()),
             (cp.sum(cp.multiply(data, matrix)), [cp.sigma_max(matrix) <= 1], -singular.sum()),
             (cp.real(cp.trace(hermitian @ state)), [state >> 0, cp.real(cp.trace(state)) == 1],
              np.linalg.eigvalsh(hermitian)[0])]
    for objective, rows, optimum in cases:
        problem = cp.Problem(cp.Minimize(objective), rows)
        extra = solved(problem)
        assert problem.value == pytest.approx(optimum, rel=1e-4), objective
        assert -1e-12 <= optimum - extra["bound"] <= 1e-4 * (1 + abs(optimum)), (objective, extra)


def test_statuses_are_cvxpys():
    point = cp.Variable(2)
    infeasible = cp.Problem(cp.Minimize(point[0]), [cp.norm(point) <= 1, point[0] >= 2])
    unbounded = cp.Problem(cp.Maximize(point[0]), [point[0] >= cp.abs(point[1])])
    for problem in (infeasible, unbounded):
        solved(problem)
    assert (infeasible.status, unbounded.status) == ("infeasible", "unbounded")
    limited, optimum, _ = odd_cycle_cut(61, PSD=True)
    with pytest.warns(UserWarning, match="inaccurate"):
        assert solved(limited, iteration_limit=0)["bound"] >= optimum
    assert limited.status == "user_limit"


@pytest.mark.parametrize("seed", range(12))
def test_random_programs_end_as_they_do_with_clarabel(seed):
    rng = np.random.default_rng(seed)
    point, matrix = cp.Variable(3), cp.Variable((4, 4), PSD=True)

    def affine():
        return rng.normal(size=3) @ point + cp.sum(cp.multiply(rng.normal(size=(4, 4)), matrix))

    rows = [cp.diag(matrix) == 1, cp.norm(point) <= 2, affine() == 1, cp.norm(matrix, "fro") <= 1.5 + seed % 3]
    problem = cp.Problem(cp.Minimize(affine() + cp.sum_squares(point)), rows)
    expected, status = problem.solve(solver="CLARABEL"), problem.status
    bound = solved(problem)["bound"]
    assert problem.status == status
    assert problem.value == pytest.approx(expected, abs=1e-5)
    assert bound <= expected + 1e-6


def test_a_warm_start_is_used_only_when_asked_for():
    matrix = cp.Variable((200, 200), PSD=True)
    cost = np.random.default_rng(1).normal(size=matrix.shape)
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(cost, matrix))), [cp.diag(matrix) == 1])
    first_gaps = []
    for warm in (False, True, False):
        steps = []
        solved(problem, warm_start=warm, on_progress=steps.append)
        first_gaps.append(steps[0].gap)
    assert first_gaps[0] == first_gaps[2] > 10 * first_gaps[1]


def test_a_changed_parameter_gives_the_new_bound():
    point, radius = cp.Variable(2), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Maximize(3 * point[0] + 4 * point[1] + radius), [cp.norm(point) <= radius])
    for radius.value in (1, 3, 2):
        assert 0 <= solved(problem, warm_start=True)["bound"] - 6 * radius.value <= 1e-4


def test_a_problem_with_a_kept_analysis_can_be_copied_and_changed_in_its_matrix():
    point, slope = cp.Variable(2), cp.Parameter(value=1)
    problem = cp.Problem(cp.Maximize(point[0]), [cp.norm(slope * point) <= 1])
    solved(problem, warm_start=True)
    assert pickle.loads(pickle.dumps(problem._solver_cache))["SPECBUNDLE"].sweep is None
    slope.value = 4
    assert 0 <= solved(problem, warm_start=True)["bound"] - 0.25 <= 1e-5


def test_only_verbose_prints(capsys):
    problem = odd_cycle_cut(5, PSD=True)[0]
    solved(problem)
    assert capsys.readouterr().out == ""
    solved(problem, verbose=True)
    assert "bound estimate" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("form", ["automatic", "dual"])
def test_optimal_is_within_the_tolerance_of_the_exact_answer_for_any_constant_sense_and_scale(form):
    optimal = 0
    for data in map(planted, range(50)):
        matrix = cp.Variable(data.cost.shape, PSD=True)
        goal = cp.Maximize if data.sign > 0 else cp.Minimize
        problem = cp.Problem(goal(cp.sum(cp.multiply(data.cost, matrix)) + data.constant),
                             [cp.sum(cp.multiply(row, matrix)) == rhs for row, rhs in zip(data.rows, data.rhs)])
        with contextlib.suppress(cp.SolverError):
            bound = solved(problem, form=form, iteration_limit=100)["bound"]
            optimal += check(data, problem.status, problem.value, bound)
    assert optimal >= 40


def test_a_fit_to_large_data_is_judged_by_its_small_misfit():
    # On the diagonal the fit is exact, and no psd matrix comes closer than 0.01 to the last entry.
    vector = np.r_[np.arange(1, 12) * 16, 0]
    data = np.outer(vector, vector) + np.diag([1] * 11 + [-0.01])
    problem = cp.Problem(cp.Minimize(cp.sum(cp.abs(cp.Variable((12, 12), PSD=True) - data))))
    solved(problem)
    assert (problem.status, problem.value) == ("optimal", pytest.approx(0.01, abs=2e-6))


@pytest.mark.parametrize("form", ["primal", "dual"])
def test_a_fit_to_large_readings_has_the_optimum_of_a_fit_to_their_errors(form):
    rng = np.random.default_rng(2)
    # Each row comes three times, with errors whose median is 0. No sum below is rounded.
    rows = np.repeat(np.c_[rng.integers(-64, 64, (60, 4)) / 32, np.ones(60)], 3, axis=0)
    errors = (rng.integers(1, 64, (60, 3)) * [-1, 0, 1] / 4096).flatten()
    problem = cp.Problem(cp.Minimize(cp.norm1(rows @ cp.Variable(5) - (rows @ np.full(5, 3e5) + errors))))
    extra = solved(problem, form=form)
    assert (problem.status, problem.value) == ("optimal", pytest.approx(abs(errors).sum(), abs=3e-6))
    assert extra["bound"] <= abs(errors).sum()


@pytest.mark.parametrize("atom, exponent, is_exact", [(cp.power, np.pi, False), (cp.pnorm, np.e, False),
                                                      (cp.power, 4 / 3, True), (cp.pnorm, 3, True)])
@pytest.mark.filterwarnings("ignore:.*approximated")
def test_there_is_no_bound_where_cvxpy_has_replaced_an_exponent(atom, exponent, is_exact):
    point = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.sum(atom(point, exponent))), [point >= 0.5])
    extra = solved(problem)
    assert problem.status == "optimal"
    assert extra["bound"] <= problem.value + 1e-9 if is_exact else "approximation" in extra["remark"]
    assert is_exact == (extra["bound_kind"] != "none")


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_infeasible_and_unbounded_are_said_only_where_they_are_proved():
    point, matrix, identity = cp.Variable(2), cp.Variable((4, 4), symmetric=True), np.eye(4)
    with_ray = cp.Problem(cp.Minimize(-2 * point[0] - 3 * point[1]), [point[0] >= 1, point[0] <= 0.5])
    growing, stable = np.diag([0.3, -1, -2, -3]), 300 * np.eye(4, k=1) - identity
    narrow, huge = (cp.Problem(cp.Minimize(0),
                               [matrix >> margin * identity, a.T @ matrix + matrix @ a << -margin * identity])
                    for a, margin in ((growing, 1e-7), (stable, 1)))
    for problem in (with_ray, narrow, huge):
        solved(problem)
    assert (with_ray.status, narrow.status, huge.status) == ("infeasible", "infeasible", "optimal")


@pytest.mark.parametrize("order, form", [(16, "primal"), (32, "dual")])
def test_the_multiplier_of_a_hermitian_inequality_is_the_projector_on_the_positive_part(order, form):
    rng = np.random.default_rng(order)
    data = rng.normal(size=(order, order)) + 1j * rng.normal(size=(order, order))
    values, vectors = np.linalg.eigh(data + data.conj().T)
    matrix = cp.Variable((order, order), hermitian=True)
    rows = [matrix >> data + data.conj().T, matrix >> 0]
    solved(cp.Problem(cp.Minimize(cp.real(cp.trace(matrix))), rows), form=form)
    assert rows[0].dual_value == pytest.approx((vectors * (values > 0)) @ vectors.conj().T, abs=1e-3)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_options_and_progress_are_in_the_sense_of_a_maximisation():
    problem, optimum, _ = odd_cycle_cut(61, PSD=True)
    steps = []
    solved(problem, on_progress=steps.append, trace_bound=61)
    assert steps[-1].dual_estimate == pytest.approx(optimum, rel=1e-4)
    extra = solved(problem, cutoff=optimum + 1, warm_start=False)
    assert extra["status"] == "cutoff" and optimum <= extra["bound"] <= optimum + 1
    assert solved(problem, cutoff=optimum - 1)["status"] == "optimal"


def test_a_trace_bound_gives_a_conditional_bound_where_the_dual_has_no_interior():
    matrix = cp.Variable((3, 3), PSD=True)  # Its last two rows can grow together at no cost.
    problem = cp.Problem(cp.Maximize(-matrix[0, 0]),
                         [matrix[0, 0] == 1, matrix[1, 1] - 2 * matrix[1, 2] + matrix[2, 2] == 1])
    extra = solved(problem, trace_bound=10)
    assert extra["bound_kind"] != "none" and -1 <= extra["bound"] <= -1 + 1e-4


@pytest.mark.skipif(not hasattr(cp.PSD, "_cone_size"), reason="needs stacks of matrices")
@pytest.mark.parametrize("form", ["primal", "dual"])
@pytest.mark.parametrize("stack", [(3,), (2, 3)])
def test_each_matrix_of_a_stack_is_its_own_cone(stack, form):
    data = np.random.default_rng(0).standard_normal((*stack, 4, 4))
    data += np.swapaxes(data, -1, -2)
    matrices = cp.Variable(data.shape)
    traces = cp.sum(cp.multiply(np.broadcast_to(np.eye(4), data.shape), matrices))
    problem = cp.Problem(cp.Minimize(traces), [cp.PSD(matrices), cp.PSD(matrices - data)])
    solved(problem, form=form)
    values, vectors = np.linalg.eigh(data)
    assert problem.value == pytest.approx(values.clip(0).sum(), rel=1e-5)
    projectors = vectors * (values > 0)[..., None, :] @ np.swapaxes(vectors, -1, -2)
    assert problem.constraints[1].dual_value == pytest.approx(projectors, abs=1e-3)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("damping", [0.1, 0.2, 0.3])
@pytest.mark.parametrize("frequency", [1e1, 1e3, 1e5])
@pytest.mark.parametrize("form", ["primal", "dual"])
def test_the_peak_gain_of_a_resonator_does_not_depend_on_the_unit_of_time(frequency, form, damping):
    a = np.array([[0, 1], [-frequency ** 2, -2 * damping * frequency]])
    b, c, zero = np.array([[0], [frequency ** 2]]), np.array([[1.0, 0]]), np.zeros((1, 1))
    p, gain = cp.Variable((2, 2), symmetric=True), cp.Variable((1, 1))
    lemma = cp.bmat([[a.T @ p + p @ a, p @ b, c.T], [b.T @ p, -gain, zero], [c, zero, -gain]])
    problem = cp.Problem(cp.Minimize(gain[0, 0]), [p >> 0, lemma << 0])
    problem.solve(solver=specbundle.CvxpySolver(), form=form)
    # Rounding alone leaves rows with entries of 1e10 a residual above the tolerance, unless it happens to cancel.
    assert problem.status == "optimal" or (frequency, problem.status) == (1e5, "optimal_inaccurate")
    assert problem.value == pytest.approx(1 / (2 * damping * (1 - damping ** 2) ** 0.5), rel=1e-5)
