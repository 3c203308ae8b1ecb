"""Solving a Model or an SDPA file, once or as it changes, and checking an answer."""
import math
import os
import threading
from contextlib import contextmanager
from functools import partial
from operator import index
from typing import Any, Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Doubles, Integers, Path
from ._call import Call
from ._model import Model
from ._options import request
from ._results import Record, Result, Start, Verification, result_of
from ._terms import CONES, Batch, Layout, Variable

Separator = Callable[[Doubles], Iterable[tuple[Any, str, float]]]


class Solver:
    """Holds a problem and the last point found for it, from which the next solve starts.

    Rows are named by handles, which stay valid as others come and go. The model's own rows are 0, 1, 2 and so on.
    """

    def __init__(self, problem: Model | Path) -> None:
        if isinstance(problem, Model):
            self._core = Call().run(problem._compile)
            self._minimises, self._constant = problem._minimises, problem._constant
        elif _arrays.is_path(problem):
            self._core, file_warnings = Call().run(_core.read_sdpa, os.fsencode(problem))
            self._minimises, self._constant = False, 0.0
            _arrays.pass_on(file_warnings)
        else:
            raise TypeError(f"problem must be a Model or the path of an SDPA file, not {type(problem).__name__}")
        self._busy = threading.Lock()
        self._last_solve = Call()
        self._read_layout()

    @property
    def variables(self) -> list[Variable]:
        """With their present orders. A file has one for each block."""
        return list(self._layout.variables)

    def solve(self, *, separator: Separator | None = None, keep_cuts: bool = False, **options: Any) -> Result:
        """Takes the options of specbundle.solve().

        separator: gets R, and returns violated inequalities as (terms, sense, rhs). They must hold for every solution
            of interest.
        keep_cuts: promises that the cuts of the last solve still hold.
        """
        asked = request(options, keep_cuts=keep_cuts)
        if separator is not None:
            asked = asked._replace(separator=self._separating(separator))
        with self._idle() as core:
            self._last_solve = Call()
            named = self._last_solve.solve(core.solve, asked)
            return result_of({**named, "_variables": self.variables}, asked.settings)

    def copy(self) -> "Solver":
        """Shares nothing with this one."""
        other = Solver.__new__(Solver)
        with self._idle() as core:
            vars(other).update(vars(self), _core=core.copy(), _busy=threading.Lock())
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> "Solver":
        return self.copy()

    def add_row(self, terms: Any, sense: str, rhs: float) -> int:
        """As Model.add_row(), but returns a handle."""
        with self._idle() as core:
            return core.add_rows(self._layout.row("terms", terms, sense, rhs))[0]

    def add_rows(self, terms: Any, sense: str, rhs: ArrayLike) -> list[int]:
        """As Model.add_rows(), but returns handles."""
        with self._idle() as core:
            return core.add_rows(self._layout.rows("terms", terms, sense, rhs))

    def remove_row(self, row: int) -> None:
        """Takes a handle. Later rows move down in Result.dual, and keep their handles."""
        with self._idle() as core:
            core.remove_row(row)

    def set_rhs(self, row: int, rhs: float) -> None:
        """Replaces the right-hand side of the row with this handle."""
        with self._idle() as core:
            core.set_rhs(row, _arrays.scalar("rhs", rhs))

    def position(self, row: int) -> int:
        """The row's place in Result.dual."""
        with self._idle() as core:
            return core.position(row)

    def minimise(self, objective: Any, constant: float = 0) -> None:
        """Replaces the objective."""
        self._set_objective(True, objective, constant)

    def maximise(self, objective: Any, constant: float = 0) -> None:
        """Replaces the objective."""
        self._set_objective(False, objective, constant)

    def merge(self, keep: int, drop: int, sign: int) -> None:
        """Restricts R[drop] to sign * R[keep], with sign 1 or -1, and removes `drop`: later indices move down."""
        with self._idle() as core:
            core.merge(keep, drop, sign)
            self._read_layout()

    def fix(self, index: int, value: int, one: int = 0) -> None:
        """Fixes a 0/1 variable in X = (1, x) (1, x)', whose 1 has the index `one`, and removes its index."""
        if value not in (0, 1):
            raise ValueError(f"value must be 0 or 1, not {value!r}")
        with self._idle() as core:
            core.fix(index, bool(value), one)
            self._read_layout()

    def places(self) -> tuple[Integers, Integers]:
        """Indices and signs: row i of the first problem's R is now signs[i] * R[indices[i]]."""
        with self._idle() as core:
            indices, signs = np.array(core.places(), np.int64).T
            return indices, signs

    def bounds_after(self, restrictions: Iterable[tuple[int, int, int]], *, keep_cuts: bool = False,
                     **options: Any) -> Doubles:
        """A proved bound for each (keep, drop, sign), from the last solve's dual vector alone.

        That restricts R[drop] to sign * R[keep]. So (0, i, 1) and (0, i, 0) fix a 0/1 variable. A bound beats the
        present one only where a row fixes X[keep, keep]. With a cutoff, only those that reach it are proved.
        """
        triples = [(index(keep), index(drop), index(sign)) for keep, drop, sign in restrictions]
        asked = request(options, ("cutoff", "time_limit", "failure_probability"), keep_cuts=keep_cuts)
        if keep_cuts:  # Only a separator can stand for them.
            asked = asked._replace(separator=lambda factor: [])
        with self._idle() as core:
            self._last_solve = Call()
            bounds: Doubles = self._last_solve.solve(partial(core.bounds_after, triples), asked)["bounds"]
            return bounds

    def warm_start(self, start: Result | ArrayLike | None = None, factor: ArrayLike | None = None) -> None:
        """Starts the next solve from a result, or from a dual vector and a factor. With neither it starts cold."""
        with self._idle() as core:
            core.warm_start(_point("start", start, factor))

    def write_sdpa(self, path: Path) -> None:
        """The file's optimum is the problem's without the constant, and negated if the problem is minimised."""
        with self._idle() as core:
            core.write_sdpa(os.fsencode(path))

    @contextmanager
    def _idle(self) -> Iterator[_core.Solver]:
        if not self._busy.acquire(blocking=False):
            raise RuntimeError("the Solver is in use, by another thread or by the solve that made this callback")
        try:
            self._last_solve.wait()
            yield self._core
        finally:
            self._busy.release()

    def _read_layout(self) -> None:
        self._layout = Layout([Variable(number, CONES[cone], order)
                               for number, (cone, order) in enumerate(self._core.variables())])

    def _set_objective(self, minimises: bool, objective: Any, constant: float) -> None:
        constant = _arrays.scalar("constant", constant)
        with self._idle() as core:
            core.set_objective(minimises, self._layout.row("objective", objective), constant)
            self._minimises, self._constant = minimises, constant

    def _separating(self, separator: Separator) -> Callable[[Doubles], list[Batch]]:
        return lambda factor: [self._layout.row("the separator's terms", *cut) for cut in separator(factor)]


def _point(name: str, dual: Any, factor: Any) -> Start:
    if isinstance(dual, Record):
        if not isinstance(dual, Result) or dual._start is None or factor is not None:
            raise ValueError(f"{name} must be a vector, or without a factor the result of solving a model or a file")
        return dual._start
    rows = np.zeros((0, 0)) if factor is None else _arrays.numbers("factor", factor)
    if rows.ndim != 2:
        raise ValueError(f"factor must be a matrix, but has shape {rows.shape}")
    return Start(np.zeros(0) if dual is None else _arrays.vector(name, dual), rows)


def solve(problem: Model | Path, **options: Any) -> Result:
    """Solves a Model, or the SDPA file at a path.

    tolerance: the largest relative error that counts as optimal; 1e-6.
    time_limit, iteration_limit: the result then has the best bound so far.
    threads, seed: 1 and 1. The same of both give the same answer.
    cutoff: stop as soon as the proved bound reaches this. With give_up, also when it is out of reach.
    max_rank: caps the columns of R, and with them the memory.
    trace_bound: a promise on the trace of an optimal X, which yields a conditional bound where no other is found.
    failure_probability: of a probabilistic bound; 1e-9.
    attain: True proves an exactly feasible point whatever it costs, and False never. None does so where it is cheap.
    certificate, export: paths for a proof that specbundle-check confirms, and for the problem as that reads it.
    on_progress: is called with a Progress after each iteration. Its exceptions end the solve, and pass through.
    verbose: prints a line for each iteration.
    """
    return Solver(problem).solve(**options)


def verify(problem: Model | Path, dual: Result | ArrayLike, factor: ArrayLike | None = None,
           **options: Any) -> Verification:
    """Proves a bound from a result, or from anyone's dual vector, and measures the errors.

    A dual vector will do where no variable is second-order. It lacks the multipliers of X >= 0, so those are found by a
    solve. The options are trace_bound, failure_probability and seed.
    """
    solver = Solver(problem)
    asked = request(options, ("trace_bound", "failure_probability", "seed"))
    point = _point("dual", dual, factor)
    named = Call().solve(partial(solver._core.verify, solver._minimises, solver._constant, point), asked)
    named["dimacs"] = [None if math.isnan(error) else error for error in named["dimacs"].tolist()]
    return Verification._of(named)
