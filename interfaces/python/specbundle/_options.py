"""The keyword options that the calls share."""
import os
from typing import Any, Callable, Mapping, NamedTuple, Sequence

from . import _core
from ._arrays import Doubles
from ._results import Progress
from ._terms import Batch

SDP_OPTIONS = ("tolerance", "time_limit", "iteration_limit", "threads", "seed", "max_rank", "trace_bound", "cutoff",
               "give_up", "failure_probability", "on_progress", "verbose", "attain", "certificate", "export")
CONVEX_OPTIONS = ("tolerance", "time_limit", "max_calls", "bundle_size", "target", "unbounded_below")


class Request(NamedTuple):
    settings: dict[str, float]
    on_progress: Callable[[Doubles], None] | None = None
    separator: Callable[[Doubles], list[Batch]] | None = None
    cancel: _core.Flag | None = None
    verbose: bool = False
    start: Sequence[int] = ()
    paths: Mapping[str, bytes] = {}


def _print_progress(step: Progress) -> None:
    print(f"{step.iteration:6} {step.seconds:8.2f} s  bound estimate {step.dual_estimate:<16.9g} value "
          f"{step.primal_objective:<16.9g} error {max(step.primal_error, step.dual_error, step.gap):.1e}", flush=True)


def request(options: Mapping[str, Any], allowed: Sequence[str] = SDP_OPTIONS, **own: Any) -> Request:
    """`own` are the settings that the call has as named parameters. None stands for the default."""
    for name in options:
        if name not in allowed:
            raise TypeError(f"there is no option {name!r}; there are {', '.join(allowed)}")
    given = {name: value for name, value in {**options, **own}.items() if value is not None}
    verbose = bool(given.pop("verbose", False))
    watchers = [_print_progress] if verbose else []
    if "on_progress" in given:
        watchers.append(given.pop("on_progress"))
    paths = {name: os.fsencode(given.pop(name)) for name in ("certificate", "export") if name in given}
    settings = {}
    for name, value in given.items():
        if not hasattr(value, "__float__") or value != value:
            raise ValueError(f"{name} must be a number, not {value!r}")
        settings[name] = float(value)

    def watch(row: Doubles) -> None:
        for watcher in watchers:
            watcher(Progress.of(row))

    return Request(settings, watch if watchers else None, verbose=verbose, paths=paths)
