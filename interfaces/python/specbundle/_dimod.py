"""specbundle as a sampler for dimod."""
import math
from typing import Any

import dimod
import numpy as np

from . import _arrays, _core
from ._discrete import qubo
from ._options import SDP_OPTIONS


def _as_qubo(bqm: Any, labels: list[Any]) -> _core.Qubo:
    """Spins become s = 2 x - 1. Only the constant is added up, and its error goes with it."""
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
    constant = math.fsum(constants)
    lost = abs(math.fsum([*constants, -constant]))
    return _core.Qubo(len(labels), rows, cols, values, constant, 2 * lost)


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
        info = {"bound": result.bound, "bound_kind": result.bound_kind, "status": result.status, "nodes": result.nodes}
        return dimod.SampleSet.from_samples_bqm((2 * sample - 1 if bqm.vartype is dimod.SPIN else sample, labels), bqm,
                                                info=info)
