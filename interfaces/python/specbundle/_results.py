"""What the calls return. Fields are named as the keys of the program's JSON summary."""
import os
import pathlib
import tempfile
from dataclasses import dataclass, field, fields
from typing import Any, Hashable, Mapping, NamedTuple, TypeVar

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import _core
from ._arrays import Doubles, Integers, Path
from ._terms import Layout, Variable

_PICKLE_VERSION = 2
_COUNTS = ("iterations", "rank", "cuts", "nodes", "calls")
_FLAGS = ("infeasibility_proved", "cut_is_optimal", "dual_is_feasible")

_Record = TypeVar("_Record", bound="Record")


class Progress(NamedTuple):
    """The state after an iteration. These are estimates: only a result's bound is proved."""

    iteration: int
    seconds: float
    dual_estimate: float
    primal_objective: float
    primal_error: float
    dual_error: float
    gap: float
    rank: int
    cuts: int

    @classmethod
    def of(cls, row: Doubles) -> "Progress":
        """From a row of numbers in the order of the fields."""
        iteration, seconds, dual, primal, primal_error, dual_error, gap, rank, cuts = row.tolist()
        return cls(int(iteration), seconds, dual, primal, primal_error, dual_error, gap, int(rank), int(cuts))


class Start(NamedTuple):
    """A point of the standard form. `values` are the multipliers of X[rows, cols] >= 0."""

    dual: Doubles = np.zeros(0)
    factor: Doubles = np.zeros((0, 0))
    rows: Doubles = np.zeros(0)
    cols: Doubles = np.zeros(0)
    values: Doubles = np.zeros(0)


class Svg(str):
    """A picture, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return str(self)


def _text(name: str, value: Any) -> str:
    if isinstance(value, np.ndarray) or scipy.sparse.issparse(value):
        return f"array of shape {value.shape}"
    if name == "errors":
        return ", ".join(f"{kind} {error:.1e}" for kind, error in value.items())
    if isinstance(value, dict):
        return f"dict of {len(value)}"
    # A bound keeps all its digits, since rounding could make it false.
    is_proved = name.endswith(("bound", "attained"))
    return f"{value:.10g}" if isinstance(value, float) and not is_proved else str(value)


@dataclass(repr=False, eq=False)
class Record:
    @classmethod
    def _of(cls: type[_Record], named: Mapping[str, Any]) -> _Record:
        known = {own.name: named[own.name] for own in fields(cls) if own.name in named}
        known.update({name: int(known[name]) for name in _COUNTS if name in known})
        known.update({name: bool(known[name]) for name in _FLAGS if name in known})
        return cls(**known)

    def __repr__(self) -> str:
        shown = [(own.name, getattr(self, own.name)) for own in fields(self) if own.repr]
        lines = [f"  {name:<22}{_text(name, value)}" for name, value in shown if value is not None]
        return "\n".join([type(self).__name__, *lines])

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, type(self), vars(self))


def _unpickle(version: int, kind: type[Record], state: dict[str, Any]) -> Record:
    if version > _PICKLE_VERSION:
        raise ValueError(f"this result was pickled in version {version} of the format, by a later specbundle")
    return kind(**state)


@dataclass(repr=False, eq=False)
class Result(Record):
    """The answer to a problem, in its own signs. A field that does not apply is None.

    status: "optimal", "primal_infeasible", "dual_infeasible", "cutoff", "time_limit", "stalled" and so on.
    bound: no feasible point is better. It is infinite if `bound_kind` is "none".
    attained: an exactly feasible point is at least this good. It is infinite if `attained_kind` is "none".
    dual: for each row, the rate at which the optimum moves with its right-hand side.
    entry_duals: the same for X[i, j] >= 0 in doubly nonnegative variables, as a sparse upper triangle.
    factor: R, with a row for each index, so that X = R R' inside each matrix. result[variable] forms the value.
    cut, part: the weight of the best cut, and each vertex's part. For a matrix that is an array, and otherwise a dict.
    value, assignment: the same for a binary program, a stable set or a cluster.
    """

    status: str
    bound: float
    bound_kind: str
    integer_bound: float | None = None
    cut: float | None = None
    cut_is_optimal: bool | None = None
    value: float | None = None
    primal_objective: float | None = None
    dual_objective: float | None = None
    errors: dict[str, float] | None = None
    dual_radius: float | None = None
    infeasibility_proved: bool | None = None
    least_solution_size: float | None = None
    remark: str | None = None
    iterations: int | None = None
    rank: int | None = None
    cuts: int | None = None
    nodes: int | None = None
    seconds: float = 0
    dual: Doubles | None = None
    entry_duals: Any = None
    factor: NDArray[Any] | None = None
    part: dict[Hashable, int] | Integers | None = None
    assignment: dict[Hashable, int] | Integers | None = None
    _history: Doubles = field(default_factory=lambda: np.zeros(0), repr=False)
    _tolerance: float = field(default=1e-6, repr=False)
    _variables: list[Variable] = field(default_factory=list, repr=False)
    _values: Doubles | None = field(default=None, repr=False)
    _start: Start | None = field(default=None, repr=False)
    attained: float | None = None
    attained_kind: str | None = None

    def __getitem__(self, variable: Variable) -> NDArray[Any]:
        """The variable's value: a vector, or a dense matrix."""
        own, first = Layout(self._variables).locate("the index", variable)
        if self.factor is None or self._values is None or self._values.size == 0:
            raise ValueError(f"a result with the status {self.status!r} has no values")
        if not own.is_matrix:
            return self._values[first:first + own.order]
        rows = self.factor[first:first + own.order]
        matrix: NDArray[Any] = rows @ rows.conj().T
        return matrix if own.cone == "hermitian" else matrix.real

    @property
    def history(self) -> list[Progress]:
        """Each iteration. An exact search has its nodes as iterations, and its bound as the dual estimate."""
        return [Progress.of(row) for row in self._history.reshape(-1, len(Progress._fields))]

    def plot(self, path: Path | None = None, title: str = "") -> Svg:
        """Draws the history and the spectrum of X as SVG, and also writes that to `path`."""
        factor = np.zeros((0, 0)) if self.factor is None else self.factor
        spectrum = np.linalg.svd(factor, compute_uv=False)**2 if factor.size > 0 else np.zeros(0)
        arguments = (os.fsencode(title), self._history, spectrum[spectrum > 1e-14 * spectrum.max(initial=0)],
                     self._tolerance)
        if path is not None:
            _core.write_plot(os.fsencode(path), *arguments)
        with tempfile.TemporaryDirectory() as folder:
            picture = pathlib.Path(folder, "run.svg")
            _core.write_plot(os.fsencode(picture), *arguments)
            return Svg(picture.read_text(encoding="utf-8"))


@dataclass(repr=False, eq=False)
class Verification(Record):
    """What verify() found. `dimacs` has the six errors of the DIMACS challenge, with None for those that need X."""

    bound: float
    bound_kind: str
    dual_is_feasible: bool
    dual_objective: float
    dual_radius: float = 0
    primal_objective: float | None = None
    dimacs: list[float | None] = field(default_factory=list)


@dataclass(repr=False, eq=False)
class Minimum(Record):
    """The best point that minimise() found. `primal` and `subgradient` are averages of the oracle's answers."""

    status: str
    value: float
    upper_bound: float
    calls: int
    seconds: float
    point: Doubles
    primal: Doubles
    subgradient: Doubles


def as_factor(flat: Doubles, rank: float) -> Doubles:
    return flat.reshape(-1, int(rank)) if flat.size > 0 else np.zeros((0, 0))


def _entry_duals(named: Mapping[str, Any]) -> Any:
    if named["entry_duals"].size == 0 or named["factor"].size == 0:
        return None
    rows, cols = named["entry_rows"].astype(np.int64), named["entry_cols"].astype(np.int64)
    return scipy.sparse.coo_matrix((named["entry_duals"], (rows, cols)), (len(named["factor"]),) * 2)


def result_of(named: dict[str, Any], settings: Mapping[str, float]) -> Result:
    """From the extension's results by name."""
    named.update(_history=named["history"], _tolerance=settings.get("tolerance", 1e-6), remark=named["remark"] or None)
    if "factor" in named:
        named["factor"] = as_factor(named["factor"], named["rank"])
        named["errors"] = {"primal": named["primal_error"], "dual": named["dual_error"], "gap": named["gap"]}
    if "values" in named:
        named["_values"] = named["values"]
        named["_start"] = Start(named["start_dual"], as_factor(named["start_factor"], named["rank"]),
                                named["start_rows"], named["start_cols"], named["start_values"])
        named["entry_duals"] = _entry_duals(named)
        if named["imaginary_factor"].size > 0:
            named["factor"] = named["factor"] + 1j * as_factor(named["imaginary_factor"], named["rank"])
    applies = {"infeasibility_proved": named["status"].endswith("infeasible"), "cuts": named.get("cuts", 0) > 0,
               "least_solution_size": named.get("least_solution_size", 0) > 0,
               "dual_radius": named["bound_kind"] == "enclosed"}
    return Result._of({name: value for name, value in named.items() if applies.get(name, True)})
