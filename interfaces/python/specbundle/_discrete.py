"""Graph problems and QUBOs."""
import os
from itertools import chain, compress
from operator import itemgetter, methodcaller
from typing import Any, Hashable, Mapping, Sequence

import numpy as np

from . import _arrays, _core
from ._call import Call
from ._options import Request, request
from ._results import Result, result_of

Names = Sequence[Hashable] | None


def _from_networkx(graph: Any, weight: str | None) -> tuple[_core.Graph, Names]:
    if graph.is_directed():
        raise ValueError("graph is directed; graph.to_undirected() makes it undirected")
    names = list(graph)
    number = dict(zip(names, range(len(names)))).__getitem__
    if graph.is_multigraph():
        edges = list(graph.edges(data=True))
        us, vs = (np.fromiter(map(number, map(itemgetter(end), edges)), np.int64) for end in (0, 1))
        attributes = list(map(itemgetter(2), edges))
    else:
        # Several times faster than the view of the edges.
        neighbours = list(map(dict(graph.adjacency()).__getitem__, names))
        if not all(type(around) is dict for around in neighbours):
            neighbours = [{name: dict(data) for name, data in around.items()} for around in neighbours]
        us = np.repeat(np.arange(len(names)), np.fromiter(map(len, neighbours), np.int64))
        vs = np.fromiter(map(number, chain.from_iterable(neighbours)), np.int64, us.size)
        once = us < vs
        attributes = list(compress(chain.from_iterable(map(dict.values, neighbours)), once.tolist()))
        us, vs = us[once], vs[once]
    if weight is None or not any(attributes):
        return _core.Graph(len(names), us, vs, np.ones(us.size)), names
    weights = np.array(list(map(methodcaller("get", weight, 1), attributes)), object)
    return _core.Graph(len(names), us, vs, _arrays.vector(f"graph's attribute {weight!r}", weights, us.size)), names


def _from_matrix(entries: Any, unweighted: bool) -> _core.Graph:
    sums = _arrays.summed(entries)
    us, vs, doubled = _arrays.symmetric_entries("graph", sums, slack=0)
    if not unweighted and sums.nnz != np.count_nonzero(entries.data):
        # Repeats stay apart, as parallel edges, since their sum may not be a double.
        us, vs, doubled = entries.row, entries.col, entries.data
    weights = np.where(us == vs, 0, doubled / 2)
    if np.any((us != vs) & (2 * weights != doubled)):
        raise ValueError("graph has repeated entries that are too tiny to be shared exactly; sum them first")
    return _core.Graph(entries.shape[0], us, vs, np.ones(us.size) if unweighted else weights)


def _graph(graph: Any, weight: str | None) -> tuple[_core.Graph, Names]:
    if _arrays.is_path(graph):
        read, names, file_warnings = Call().run(_core.read_graph, os.fsencode(graph), weight is None)
        _arrays.pass_on(file_warnings)
        return read, names or range(1, read.vertices + 1)
    if hasattr(graph, "adjacency"):
        return _from_networkx(graph, weight)
    return _from_matrix(_arrays.square("graph", graph), weight is None), None


def _result(named: dict[str, Any], asked: Request, solution: str, names: Names) -> Result:
    sides = named[solution].astype(np.int64)
    named[solution] = sides if names is None else dict(zip(names, sides.tolist()))
    return result_of(named, asked.settings)


def maxcut(graph: Any, *, exact: bool = False, triangles: bool = False, weight: str | None = "weight",
           improve_seconds: float = 0, **options: Any) -> Result:
    """An upper bound on the largest cut, with a good cut in `cut` and `part`.

    graph: a networkx graph, a symmetric matrix of weights, dense or sparse, or the path of a file.
    exact: branch and bound until the cut is proved optimal.
    triangles: tighten the relaxation with triangle inequalities.
    weight: the attribute of networkx's edges. None gives every edge the weight 1.
    improve_seconds: spend this long on a better cut.
    options: as for solve().
    """
    asked = request(options, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names = _graph(graph, weight)
    return _result(Call().solve(read.maxcut, asked), asked, "part", names)


def bisect(graph: Any, *, parts: int = 2, exact: bool = False, triangles: bool = False, weight: str | None = "weight",
           improve_seconds: float = 0, **options: Any) -> Result:
    """A lower bound on the smallest cut into `parts` of equal size, with a good cut. Otherwise as maxcut()."""
    asked = request(options, parts=parts, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names = _graph(graph, weight)
    return _result(Call().solve(read.bisect, asked), asked, "part", names)


def theta(graph: Any, *, complement: bool = False, **options: Any) -> Result:
    """The Lovasz number: an upper bound on the largest independent set, or with `complement` on the largest clique."""
    asked = request(options, complement=complement)
    return result_of(Call().solve(_graph(graph, None)[0].theta, asked), asked.settings)


def _qubo(problem: Any) -> tuple[_core.Qubo, Names, bool]:
    """Also whether its variables stand for spins."""
    if isinstance(problem, _core.Qubo):  # from the sampler for dimod
        return problem, None, False
    if _arrays.is_path(problem):
        read, file_names, file_warnings, spins = Call().run(_core.read_qubo, os.fsencode(problem))
        _arrays.pass_on(file_warnings)
        return read, file_names or range(1, read.variables + 1), spins
    if not isinstance(problem, Mapping) or hasattr(problem, "tocoo"):
        entries = _arrays.square("problem", problem)
        return _core.Qubo(entries.shape[0], entries.row, entries.col, entries.data, 0, 0), None, False
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in problem):
        raise ValueError("problem must have pairs of names as its keys")
    names = list(dict.fromkeys(chain.from_iterable(problem)))
    number = dict(zip(names, range(len(names)))).__getitem__
    ends = np.fromiter(map(number, chain.from_iterable(problem)), np.int64)
    values = _arrays.vector("problem", np.array(list(problem.values()), object), len(problem))
    return _core.Qubo(len(names), ends[0::2], ends[1::2], values, 0, 0), names, False


def qubo(problem: Any, *, maximise: bool = False, exact: bool = False, triangles: bool = False,
         improve_seconds: float = 0, **options: Any) -> Result:
    """Minimises x'Qx over vectors of zeros and ones. The result has a `value`, its `assignment` and a proved `bound`.

    problem: any square matrix Q, a dict from pairs of names to coefficients, or the path of a file. For a file
        of spins the assignment has -1 and 1.
    The rest is as for maxcut().
    """
    asked = request(options, maximise=maximise, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names, spins = _qubo(problem)
    named = Call().solve(read.solve, asked)
    if spins:
        named["assignment"] = 2 * named["assignment"] - 1
    return _result(named, asked, "assignment", names)
