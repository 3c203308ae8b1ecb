"""The Python examples of the README and the manual. Each stands alone."""
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = [pytest.param(found[1], id=f"{page}-{number}") for page in ("README.md", "docs/python.md")
            for number, found in enumerate(re.finditer(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))]


@pytest.mark.parametrize("text", EXAMPLES)
def test_an_example_prints_what_its_comments_say(text, tmp_path, monkeypatch, capsys):
    for optional in ("cvxpy", "dimod"):
        if f"import {optional}" in text:
            pytest.importorskip(optional)
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    exec(text, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\) +# (.*)", text)
