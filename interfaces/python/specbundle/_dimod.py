"""specbundle as a sampler for dimod."""
import math
from itertools import product
from typing import Any, Hashable

import dimod
import numpy as np

from . import _arrays, _core
from ._arrays import Doubles, Integers
from ._binary import Rows, bqp, sides
from ._discrete import qubo
from ._options import SDP_OPTIONS
from ._results import Result


def _objective(variables: int, rows: Integers, cols: Integers, values: Doubles, constants: list[float]) -> _core.Qubo:
    """Only the constant is added up, and its error goes with it."""
    constant = math.fsum(constants)
    return _core.Qubo(variables, rows, cols, values, constant, 2 * abs(math.fsum([*constants, -constant])))


def _as_qubo(bqm: Any, labels: list[Any]) -> _core.Qubo:
    """Spins become s = 2 x - 1."""
    linear, (rows, cols, quadratic), offset = bqm.to_numpy_vectors(labels)
    linear, quadratic = _arrays.numbers("bqm", linear), _arrays.numbers("bqm", quadratic)
    each = np.arange(len(labels))
    constants = [_arrays.scalar("bqm", offset)]
    parts = [(each, each, linear), (rows, cols, quadratic)]
    if bqm.vartype is dimod.SPIN:
        constants += [*(-linear).tolist(), *quadratic.tolist()]
        parts = [(each, each, 2 * linear), (rows, cols, 4 * quadratic), (rows, rows, -2 * quadratic),
                 (cols, cols, -2 * quadratic)]
    rows, cols, values = (np.concatenate(column) for column in zip(*parts))
    return _objective(len(labels), rows, cols, values, constants)


def _terms(name: str, model: Any, summands: dict[Hashable, tuple[int, ...]]) -> tuple[Integers, Integers, Doubles]:
    """As in Rows. A variable is the sum of its summands, where -1 stands for itself. So no number is changed."""
    terms = [(-1, -1, model.offset)]
    terms += [(one, one, -bias if one < 0 else bias) for label, bias in model.linear.items() for one in summands[label]]
    for (first, second), bias in model.quadratic.items():
        for one, other in product(summands[first], summands[second]):
            larger = max(one, other)
            terms.append((larger if min(one, other) < 0 else min(one, other), larger,
                          -bias if (one < 0) != (other < 0) else bias))
    rows, cols, values = zip(*terms)
    return np.array(rows), np.array(cols), _arrays.vector(name, values)


def as_program(cqm: Any) -> tuple[_core.Program, list[Hashable], list[bool]]:
    """With the labels of its variables, and which of them are spins."""
    labels = list(cqm.variables)
    for label in labels:
        if cqm.vartype(label) not in (dimod.BINARY, dimod.SPIN):
            raise ValueError(f"the variable {label!r} is {cqm.vartype(label).name.lower()}, and not binary or a spin")
    spins = [cqm.vartype(label) is dimod.SPIN for label in labels]
    summands = {label: (k, k, -1) if spins[k] else (k,) for k, label in enumerate(labels)}
    rows, cols, values = _terms("the objective", cqm.objective, summands)
    own = rows >= 0
    program = _core.Program(_objective(len(labels), rows[own], cols[own], values[own], values[~own].tolist()), False)
    for label, constraint in cqm.constraints.items():
        name = f"the constraint {label!r}"
        if constraint.lhs.is_soft():
            raise ValueError(f"{name} is soft; put its penalty into the objective, or make it hard")
        rows, cols, values = _terms(name, constraint.lhs, summands)
        sense = constraint.sense.value
        program.add_rows(Rows(np.zeros_like(rows), rows, cols, values,
                              sides(name, -np.inf if sense == "<=" else constraint.rhs, 1),
                              sides(name, np.inf if sense == ">=" else constraint.rhs, 1)))
    return program, labels, spins


def _info(result: Result) -> dict[str, Any]:
    return {"bound": result.bound, "bound_kind": result.bound_kind, "status": result.status, "nodes": result.nodes}


class DimodSampler(dimod.Sampler):  # type: ignore[misc]
    """Returns one sample of a BinaryQuadraticModel. Its `info` has "bound", below which no energy lies, "bound_kind",
    "status" and "nodes". With exact=True, the status "optimal" says that the sample is a ground state.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that sample() takes."""
        return {name: [] for name in ("exact", "triangles", "improve_seconds", *SDP_OPTIONS) if name != "cutoff"}

    @property
    def properties(self) -> dict[str, Any]:
        """Empty. dimod asks every sampler for it."""
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Takes the options of specbundle.qubo(), apart from maximise and cutoff."""
        parameters = self.remove_unknown_kwargs(**parameters)
        labels = list(bqm.variables)
        if not labels:
            info = {"bound": _arrays.scalar("bqm", bqm.offset), "bound_kind": "certified", "status": "optimal",
                    "nodes": 0}
            return dimod.SampleSet.from_samples_bqm([], bqm, info=info)
        result = qubo(_as_qubo(bqm, labels), **parameters)
        sample = np.array([result.assignment], np.int8)
        return dimod.SampleSet.from_samples_bqm((2 * sample - 1 if bqm.vartype is dimod.SPIN else sample, labels), bqm,
                                                info=_info(result))

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        """For a ConstrainedQuadraticModel, with the options of specbundle.bqp(). Empty if no solution was found."""
        result = bqp(cqm, **parameters)
        samples = [] if result.assignment is None else [result.assignment]
        return dimod.SampleSet.from_samples_cqm(samples, cqm, info=_info(result))
