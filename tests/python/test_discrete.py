"""Graphs and QUBOs in each form that they may take, against enumeration."""
import itertools
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import specbundle

PETERSEN = Path(__file__).parents[2] / "instances" / "petersen.col"


def named_graph(seed):
    rng = np.random.default_rng(seed)
    graph = nx.relabel_nodes(nx.gnp_random_graph(10, 0.5, seed), lambda k: (k, "even") if k % 2 == 0 else f"v{k}")
    nx.set_edge_attributes(graph, {edge: int(rng.integers(-3, 9)) for edge in graph.edges}, "weight")
    return graph


def cut_weights(graph, sizes):
    return [nx.cut_size(graph, side, weight="weight") for size in sizes for side in itertools.combinations(graph, size)]


def weight_of(graph, part):
    return nx.cut_size(graph, [name for name in graph if part[name] == 1], weight="weight")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("exact", [False, True])
def test_cuts_keep_the_names_of_vertices_and_bounds_enclose_the_optimum(seed, exact):
    graph = named_graph(seed)
    largest, smallest = specbundle.maxcut(graph, exact=exact), specbundle.bisect(graph, exact=exact)
    assert weight_of(graph, largest.part) == largest.cut <= max(cut_weights(graph, range(6))) <= largest.bound
    assert weight_of(graph, smallest.part) == smallest.cut >= min(cut_weights(graph, [5])) >= smallest.bound
    assert sum(smallest.part.values()) == 5
    if exact:
        assert largest.bound - largest.cut < 1 and smallest.cut - smallest.bound < 1


@pytest.mark.parametrize("form", [
    lambda graph: graph, nx.MultiGraph, lambda graph: graph.subgraph(range(10)), nx.to_numpy_array,
    nx.to_scipy_sparse_array, lambda graph: nx.to_numpy_array(graph, dtype=bool), lambda graph: PETERSEN])
def test_every_form_of_the_petersen_graph_has_its_known_values(form):
    graph = form(nx.petersen_graph())
    assert 12.5 <= specbundle.maxcut(graph).bound <= 12.5001
    assert specbundle.maxcut(graph, triangles=True).bound < 12.01
    assert 4 <= specbundle.theta(graph).bound <= 4.0001
    assert 2.5 <= specbundle.theta(graph, complement=True).bound <= 2.5001


def test_parallel_edges_add_up_and_loops_do_not_count():
    graph = nx.MultiGraph([(0, 1, {"cost": 2}), (0, 1, {"cost": 3}), (1, 1, {"cost": 9}), (1, 2)])
    assert specbundle.maxcut(graph, weight="cost").cut == 6
    assert specbundle.maxcut(graph, weight=None).cut == 3
    assert specbundle.maxcut([[7, 2], [2, 0]]).cut == 2


def test_a_file_keeps_its_own_names(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target,weight\nOslo,Århus,2\nÅrhus,Kiel,3\n", encoding="utf-8")
    part = specbundle.maxcut(tmp_path / "edges.csv").part
    assert part["Oslo"] == part["Kiel"] != part["Århus"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", [np.array, scipy.sparse.csc_matrix, lambda matrix: dict(np.ndenumerate(matrix))])
def test_a_qubo_agrees_with_enumeration(seed, form):
    matrix = np.random.default_rng(seed).integers(-9, 10, (8, 8))
    points = np.array(list(itertools.product((0, 1), repeat=8)))
    values = (points @ matrix * points).sum(axis=1)
    lowest, highest = specbundle.qubo(form(matrix), exact=True), specbundle.qubo(form(matrix), maximise=True)
    point = np.array([lowest.assignment[k] for k in range(8)])
    assert lowest.status == "optimal" and lowest.value == point @ matrix @ point == values.min()
    assert highest.value <= values.max() <= highest.bound


def test_a_qubo_file_keeps_its_own_names(tmp_path):
    (tmp_path / "small.qubo").write_text("p qubo 0 8 2 1\n2 2 -2\n7 7 -3\n2 7 4\n")
    result = specbundle.qubo(tmp_path / "small.qubo", exact=True)
    assert result.value == -3
    assert [name for name, value in result.assignment.items() if value == 1] == ["7"]


@pytest.mark.parametrize("graph, message", [
    ([[0, 1], [2, 0]], "graph is not symmetric"), (np.zeros((2, 3)), "graph must have shape"),
    ([[0, np.nan], [np.nan, 0]], "graph has a value that is NaN"), (nx.DiGraph([(0, 1)]), "graph is directed"),
    (nx.Graph([(0, 1, {"weight": "heavy"})]), "graph's attribute 'weight'")])
def test_a_bad_graph_is_named(graph, message):
    with pytest.raises(ValueError, match=message):
        specbundle.maxcut(graph)
