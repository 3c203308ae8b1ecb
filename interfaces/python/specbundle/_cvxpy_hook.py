"""Makes solver="SPECBUNDLE" known to CVXPY, whichever of the two is imported first. CVXPY takes a second to import, so
this never does that itself."""
import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any


def _register() -> None:
    try:
        import_module("._cvxpy", __package__)
    except ImportError:
        pass  # A CVXPY that is too old for us must still import. CvxpySolver says what it lacks.


class _AfterCvxpy(MetaPathFinder, Loader):
    """Stands in for CVXPY's loader, once."""

    def __init__(self) -> None:
        self._loader: Any = None
        self._is_finding = False

    def find_spec(self, name: str, path: Any = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "cvxpy" or self._is_finding:
            return None
        self._is_finding = True
        try:
            spec = find_spec(name)
        finally:
            self._is_finding = False
        if spec is not None:
            self._loader, spec.loader = spec.loader, self
        return spec

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._loader
        if module.__spec__ is not None:
            module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
        _register()


def register_with_cvxpy() -> None:
    if "cvxpy" in sys.modules:
        _register()
    else:
        sys.meta_path.insert(0, _AfterCvxpy())
