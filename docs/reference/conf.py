"""Sphinx's settings for the Python half of the reference. It warns of a public name without a docstring."""
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.ext.autodoc.mock import mock
from sphinx.util.logging import getLogger

PACKAGE = Path(__file__).resolve().parents[2] / "interfaces/python/specbundle"
OPENING = re.compile(r'\A(""".*?"""\n)?', re.DOTALL)
TERM = re.compile(r"([a-z_]+(?:, [a-z_]+)*): (.*)")

project = "specbundle"
extensions = ["sphinx.ext.autodoc"]
autodoc_default_options = {"members": True, "undoc-members": True, "special-members": "__getitem__",
                           "member-order": "bysource"}
autodoc_inherit_docstrings = False
autodoc_type_aliases = {name: name for name in ("ArrayLike", "Doubles", "Integers", "Path", "Separator")}
add_module_names = False
smartquotes = False
toc_object_entries_show_parents = "hide"
html_title = "specbundle reference"
html_theme = "nature"
html_theme_options = {"body_max_width": 1000}
html_show_copyright = False
html_copy_source = False


def import_package(folder: Path) -> None:
    """Imports a copy whose annotations stay as they are written. The stub stands in for the extension."""
    (folder / "specbundle").mkdir(parents=True, exist_ok=True)
    for path in PACKAGE.glob("*.py*"):
        source = path.read_text(encoding="utf-8")
        if path.suffix == ".pyi":
            source = re.sub(r"^from \..*", "", source, flags=re.MULTILINE) + "version = ''"
        else:
            source = OPENING.sub(r"\g<0>from __future__ import annotations\n", source)
        (folder / "specbundle" / f"{path.stem}.py").write_text(source, encoding="utf-8")
    sys.path.insert(0, str(folder))
    package = import_module("specbundle")
    with mock(["cvxpy", "dimod"]):
        vars(package).update({name: getattr(package, name) for name in package._OPTIONAL})
    package.__all__.sort(key=str.islower, reverse=True)  # Functions first.
    package.__all__.extend(package._OPTIONAL)


def markup(line: str) -> str:
    """Backticks mark code. No other sign has a meaning."""
    parts = line.split("`")
    return "".join(f"``{part}``\\ " if place % 2 else re.sub(r"[\\*|_:]", r"\\\g<0>", part)
                   for place, part in enumerate(parts))


def convert(app: Any, kind: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """Lines of the form "name, name: text" become a list of definitions."""
    if kind == "attribute":
        lines[:] = [line for line in lines if not line.startswith("Alias for field number")]
    elif not any(lines) or lines[0].startswith(name.rpartition(".")[2] + "("):  # A dataclass makes up the latter.
        getLogger(__name__).warning(f"{name} has no docstring")
    plain, lines[:] = list(lines), []
    in_list = False
    for before, line in zip(["text", *plain], plain):
        if (term := TERM.fullmatch(line)) and (in_list or not before):
            lines += ["", ", ".join(f"``{word}``" for word in term[1].split(", ")), "    " + markup(term[2])]
            in_list = True
        elif in_list and not line.startswith(" "):
            lines += ["", markup(line)]
            in_list = False
        else:
            lines.append(markup(line))


def signature(app: Any, kind: str, name: str, value: Any, *rest: Any) -> tuple[str, None] | None:
    """Callers do not make results, and a mock hides the parameters of the classes that derive from it."""
    is_result = kind == "class" and value.__module__ == "specbundle._results"
    return ("", None) if is_result or name.rpartition(".")[2] in sys.modules["specbundle"]._OPTIONAL else None


def skip(app: Any, kind: str, name: str, value: Any, skipped: bool, options: Any) -> bool:
    """The members of CvxpySolver are for CVXPY alone."""
    return skipped or (kind == "class" and app.env.temp_data.get("autodoc:class") == "CvxpySolver")


def setup(app: Any) -> None:
    import_package(Path(app.doctreedir))
    app.connect("autodoc-process-docstring", convert)
    app.connect("autodoc-process-signature", signature)
    app.connect("autodoc-skip-member", skip)
