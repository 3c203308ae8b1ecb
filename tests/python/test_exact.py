"""Every way in for data, against exact arithmetic: a true answer, or a ValueError."""
import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import specbundle
from planted import check, planted

BIG = 2**53


def repeats(weights, layout="coo"):
    """An edge whose weight is stored in parts."""
    count = len(weights)
    if layout == "csr":
        return scipy.sparse.csr_matrix((weights * 2, [1] * count + [0] * count, [0, count, 2 * count]), (2, 2))
    return scipy.sparse.coo_matrix((weights * 2, ([0] * count + [1] * count, [1] * count + [0] * count)), (2, 2))


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("layout", ["coo", "csr"])
@pytest.mark.parametrize("weights", [[1e17, 1, -1e17], [0.1] * 10, [BIG, 1], [1e-300, 1, -1]])
def test_the_repeats_of_a_sparse_matrix_are_not_rounded(weights, layout, exact):
    assert specbundle.maxcut(repeats(weights, layout), exact=exact).bound >= sum(map(Fraction, weights))
    assert specbundle.maxcut(repeats(weights, layout), exact=exact, weight=None).bound >= 1
    result = specbundle.qubo(repeats(weights, layout), exact=exact, maximise=True)
    assert result.bound >= 2 * sum(map(Fraction, weights))


def test_repeats_that_cancel_exactly_are_no_edge():
    assert specbundle.theta(repeats([0.1, 1e17, -0.1, -1e17])).integer_bound == 2


def with_weight(weight):
    model = specbundle.Model()
    model.add_variable(2, "nonnegative")
    return [lambda: specbundle.qubo({("a", "a"): 1.0, ("a", "b"): weight}),
            lambda: specbundle.qubo([[0.0, weight], [0, 1]]),
            lambda: specbundle.qubo(np.array([[0.5, weight], [0, 1]], object)),
            lambda: specbundle.maxcut(nx.Graph([(0, 1, {"weight": weight})])),
            lambda: specbundle.maxcut(nx.MultiGraph([(0, 1, {"weight": weight}), (0, 1, {"weight": 0.5})])),
            lambda: model.add_row([weight, 0.5], "<=", 1),
            lambda: model.add_row([1, 1], "<=", weight),
            lambda: model.maximise([1, 1], weight)]


@pytest.mark.parametrize("weight", [BIG + 1, np.int64(-BIG - 1), np.uint64(2**64 - 1), 2**70 + 1, Fraction(1, 3),
                                    np.array(BIG + 1)], ids=repr)
def test_a_number_that_no_double_holds_is_refused_wherever_it_stands(weight):
    for call in with_weight(weight):
        with pytest.raises(ValueError, match="no double holds exactly"):
            call()


@pytest.mark.parametrize("weight", [BIG + 2, np.int64(-BIG), 2**70, Fraction(1, 4), np.float32(0.1)], ids=repr)
def test_a_number_that_a_double_holds_is_taken(weight):
    assert len([call() for call in with_weight(weight)]) == 8


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_of_a_qubo_holds_for_repeats_of_every_size(seed):
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(0, 4, (2, 12))
    values = rng.choice([0.1, -0.3, 1e17, -1e17, 3, 1e-200, BIG], 12)
    least = min(sum(Fraction(value) * x[i] * x[j] for i, j, value in zip(rows, cols, values))
                for x in itertools.product((0, 1), repeat=4))
    assert specbundle.qubo(scipy.sparse.coo_matrix((values, (rows, cols)), (4, 4)), exact=seed % 2).bound <= least


def test_optimal_is_within_the_tolerance_of_the_exact_answer_for_any_constant_sense_and_scale():
    optimal = 0
    for problem in map(planted, range(60)):
        model = specbundle.Model()
        model.add_variable(len(problem.cost))
        (model.maximise if problem.sign > 0 else model.minimise)(problem.cost, problem.constant)
        for row, rhs in zip(problem.rows, problem.rhs):
            model.add_row(row, "==", rhs)
        result = specbundle.solve(model, iteration_limit=100)
        optimal += check(problem, result.status, result.primal_objective, result.bound)
    assert optimal >= 50


def clustering(count):
    points = np.random.default_rng(1).normal(size=(count, 2))
    model = specbundle.Model()
    model.add_variable(count, "doubly_nonnegative")
    model.minimise(((points[:, None] - points)**2).sum(2) / 2)
    model.add_row(np.eye(count), "==", 3)
    model.add_rows(scipy.sparse.kron(np.eye(count), np.ones(count)), "==", 1)
    return model


@pytest.mark.parametrize("count", [6, 40])
def test_the_multipliers_of_the_rows_alone_prove_the_bound_of_a_doubly_nonnegative_model(count):
    model = clustering(count)
    result = specbundle.solve(model)
    assert specbundle.verify(model, result.dual, result.factor).bound == pytest.approx(result.bound, rel=1e-5)
    solver = specbundle.Solver(model)
    solver.warm_start(result)
    assert result.bound <= solver.solve(iteration_limit=0).bound <= result.bound * (1 + 1e-5)


def test_verify_measures_negative_entries_of_a_doubly_nonnegative_variable():
    model = specbundle.Model()
    model.add_rows(model.add_variable(2, "doubly_nonnegative").diagonal(), "==", 1)
    assert specbundle.verify(model, [0, 0], [[1], [-1]]).dimacs[1] == pytest.approx(1 / 2)
    assert specbundle.verify(model, [0, 0], [[1], [1]]).dimacs[1] == 0


def test_a_file_of_spins_gives_spins_and_their_energy(tmp_path):
    (tmp_path / "model.coo").write_text("# vartype=SPIN\n# offset 10\n0 0 1\n0 1 2\n")
    result = specbundle.qubo(tmp_path / "model.coo", exact=True)
    assert (result.value, result.bound, result.assignment) == (7, 7, {"0": -1, "1": 1})
