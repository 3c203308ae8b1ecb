"""Graph problems and QUBOs."""
import os
from functools import partial
from itertools import chain, compress
from operator import index, itemgetter, methodcaller
from typing import Any, Callable, Hashable, Mapping, Sequence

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
        read, names, file_warnings, _ = Call().run(_core.read_graph, os.fsencode(graph), weight is None, False)
        _arrays.pass_on(file_warnings)
        return read, names or range(1, read.vertices + 1)
    if hasattr(graph, "adjacency"):
        return _from_networkx(graph, weight)
    return _from_matrix(_arrays.square("graph", graph), weight is None), None


def _in_order(name: str, given: Any, names: Names) -> Any:
    """The values of a dict by name, in the order of the variables."""
    if not isinstance(given, Mapping):
        return given
    keys = range(len(given)) if names is None else names
    for key in keys:
        if key not in given:
            raise ValueError(f"{name} has no value for {key!r}")
    return [given[key] for key in keys]


def search(work: Callable[[Request], dict[str, Any]], asked: Request, names: Names, start: Any,
           spins: bool | list[bool] = False) -> Result:
    """Runs the work, with `start` and the solution under the caller's names. A spin has -1 in place of 0."""
    if start is not None:
        values = _arrays.vector("start", _in_order("start", start, names))
        values = np.where(spins, (values + 1) / 2, values)
        if np.any(values != np.clip(values.round(), 0, values.size)):
            raise ValueError("start has a value that no solution can have")
        asked = asked._replace(start=values.astype(int).tolist())
    named = Call().solve(work, asked)
    key = "part" if "part" in named else "assignment"
    sides = named.pop(key).astype(np.int64)
    if sides.size > 0:
        sides = np.where(spins, 2 * sides - 1, sides)
        named[key] = sides if names is None else dict(zip(names, sides.tolist()))
    return result_of(named, asked.settings)


def maxcut(graph: Any, *, parts: int = 2, exact: bool = False, triangles: bool = False, weight: str | None = "weight",
           improve_seconds: float = 0, start: Any = None, **options: Any) -> Result:
    """An upper bound on the largest cut, with a good cut in `cut` and `part`.

    graph: a networkx graph, a symmetric matrix of weights, dense or sparse, or the path of a file.
    parts: cut into at most so many parts.
    exact: branch and bound until the cut is proved optimal.
    triangles: tighten the relaxation with triangle inequalities. With more than two parts that is always done.
    weight: the attribute of networkx's edges. None gives every edge the weight 1.
    improve_seconds: spend this long on a better cut.
    start: a `part` for a search to begin with.
    options: as for solve().
    """
    asked = request(options, parts=parts, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names = _graph(graph, weight)
    return search(read.maxcut if parts == 2 else read.max_k_cut, asked, names, start)


def bisect(graph: Any, *, parts: int = 2, exact: bool = False, triangles: bool = False, weight: str | None = "weight",
           improve_seconds: float = 0, start: Any = None, **options: Any) -> Result:
    """A lower bound on the smallest cut into `parts` of equal size, with a good cut. Otherwise as maxcut()."""
    asked = request(options, parts=parts, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names = _graph(graph, weight)
    return search(read.bisect, asked, names, start)


def _vertex_weighted(graph: Any, weights: Any) -> tuple[_core.Graph, Names, _core.VertexWeights]:
    if weights is None and _arrays.is_path(graph):
        read, file_names, file_warnings, own = Call().run(_core.read_graph, os.fsencode(graph), True, True)
        _arrays.pass_on(file_warnings)
        return read, file_names or range(1, read.vertices + 1), own
    read, names = _graph(graph, None)
    if isinstance(weights, str) and hasattr(graph, "adjacency"):
        weights = dict(graph.nodes(data=weights, default=1))
    given = np.ones(read.vertices) if weights is None else _in_order("weights", weights, names)
    return read, names, _core.VertexWeights(_arrays.vector("weights", given, read.vertices))


def stable(graph: Any, *, complement: bool = False, weights: Any = None, exact: bool = False,
           improve_seconds: float = 0, start: Any = None, **options: Any) -> Result:
    """The heaviest stable set, or with `complement` the heaviest clique. Its vertices have 1 in `assignment`.

    weights: of the vertices, as a vector, a dict or the attribute of networkx's nodes. None takes a file's own, or 1.
    The rest is as for maxcut().
    """
    asked = request(options, complement=complement, exact=exact, improve_seconds=improve_seconds)
    read, names, vertex_weights = _vertex_weighted(graph, weights)
    return search(partial(read.stable, vertex_weights), asked, names, start)


def cluster(graph: Any, size: int, *, exact: bool = False, weight: str | None = "weight", improve_seconds: float = 0,
            start: Any = None, **options: Any) -> Result:
    """The `size` vertices with the most weight on the edges among them, in `assignment`. Otherwise as maxcut()."""
    asked = request(options, exact=exact, improve_seconds=improve_seconds)
    read, names = _graph(graph, weight)
    if not 0 <= index(size) <= read.vertices:
        raise ValueError(f"size must lie between 0 and {read.vertices}, the number of vertices")
    return search(partial(read.cluster, index(size)), asked, names, start)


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
         improve_seconds: float = 0, start: Any = None, **options: Any) -> Result:
    """Minimises x'Qx over vectors of zeros and ones. The result has a `value`, its `assignment` and a proved `bound`.

    problem: any square matrix Q, a dict from pairs of names to coefficients, or the path of a file. For a file
        of spins the assignment has -1 and 1.
    The rest is as for maxcut().
    """
    asked = request(options, maximise=maximise, exact=exact, triangles=triangles, improve_seconds=improve_seconds)
    read, names, spins = _qubo(problem)
    return search(read.solve, asked, names, start, spins)
