"""Binary programs with rows, and their graph problems, against enumeration."""
import itertools
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import specbundle
from scipy.optimize import LinearConstraint

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("seed", range(6))
def test_rows_in_every_form_give_the_optimum_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    costs, pairs, linear = rng.integers(-9, 9, (14, 14)), rng.integers(0, 3, (14, 14)), rng.integers(-9, 9, 14)
    weights = rng.integers(1, 9, (2, 14))
    points = np.array(list(itertools.product((0, 1), repeat=14)))
    points = points[(points @ weights.T <= 30).all(1) & (points.sum(1) == 5) & ((points @ pairs * points).sum(1) >= 22)]
    values = (points @ costs * points).sum(1) + points @ linear + 0.5
    rows = [(scipy.sparse.csr_matrix(weights), None, 30), LinearConstraint(np.ones(14), 5, 5),
            specbundle.QuadraticRow(pairs, lower=22)]
    result = specbundle.bqp(costs, rows, linear=linear, constant=0.5, maximise=seed % 2, exact=True)
    assert result.status == "optimal"
    assert result.value == result.bound == (values.max() if seed % 2 else values.min())
    assert result.assignment.tolist() in points.tolist()


def test_an_infeasible_program_has_no_assignment():
    result = specbundle.bqp(np.eye(2), [([2, 2], 3, 3)], exact=True)
    assert (result.status, result.assignment, result.bound) == ("primal_infeasible", None, np.inf)


def test_a_file_keeps_its_names_and_takes_a_start():
    path = ROOT / "instances" / "projects.lp"
    best = specbundle.bqp(path, exact=True)
    assert best.assignment == {"bridge": 0, "ferry": 1, "road": 1, "harbour": 1, "market": 1}
    assert specbundle.bqp(path, start=best.assignment, time_limit=0).value == 29


@pytest.mark.parametrize("arguments, message", [
    ({"rows": [(np.ones((1, 3)), 0, 1)]}, "must have 2 columns"),
    ({"rows": [(np.ones(2), 0, 2**53 + 1)]}, "no double holds"),
    ({"rows": [(np.ones(2), np.nan, 1)]}, "NaN"),
    ({"rows": [np.ones(2)]}, "must be .A, lower, upper."),
    ({"rows": [(np.ones(2), 0, 1)], "start": [1, 1]}, "breaks row 0"),
    ({"start": [0.5, 1]}, "no solution can have")])
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        specbundle.bqp(np.eye(2), exact=True, **arguments)


def test_the_graph_problems_keep_the_names_and_weights_of_networkx():
    graph = nx.relabel_nodes(nx.gnp_random_graph(30, 0.5, 1), "v{}".format)
    nx.set_node_attributes(graph, {name: 1 + k % 7 for k, name in enumerate(graph)}, "worth")
    clique = specbundle.stable(graph, complement=True, weights="worth", exact=True)
    assert clique.bound == nx.max_weight_clique(graph, "worth")[1]
    assert sum(graph.nodes[name]["worth"] for name, value in clique.assignment.items() if value) == clique.bound
    assert specbundle.stable(graph, exact=True).value == nx.max_weight_clique(nx.complement(graph), None)[1]
    assert specbundle.cluster(nx.petersen_graph(), 5, exact=True).value == 5
    assert specbundle.maxcut(nx.complete_graph(9), parts=3, exact=True).cut == 27
    assert specbundle.bisect(nx.cycle_graph(12), parts=4, exact=True).cut == 4
