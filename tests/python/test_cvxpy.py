"""The solver for CVXPY, against CVXPY's own standard tests and closed forms."""
import numpy as np
import pytest
import specbundle

cp = pytest.importorskip("cvxpy")
standard = pytest.importorskip("cvxpy.tests.solver_test_helpers")

# All of them, apart from those with integers and the one for SDPA's multiple precision.
STANDARD = [getattr(group, name)
            for group in (standard.StandardTestLPs, standard.StandardTestQPs, standard.StandardTestSOCPs,
                          standard.StandardTestSDPs)
            for name in vars(group) if name.startswith("test_") and "_mi_" not in name and name != "test_lp_7"]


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
@pytest.mark.parametrize("check", STANDARD, ids=lambda check: check.__name__)
def test_cvxpys_standard_tests_pass(check, form):
    check(specbundle.CvxpySolver(form=form))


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


def test_only_verbose_prints(capsys):
    problem = odd_cycle_cut(5, PSD=True)[0]
    solved(problem)
    assert capsys.readouterr().out == ""
    solved(problem, verbose=True)
    assert "bound estimate" in capsys.readouterr().out
