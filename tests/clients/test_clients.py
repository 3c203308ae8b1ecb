"""Debian's Coq and Macaulay2, run with CSDP and with the program that SPECBUNDLE names in its place."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
CSDP = "/usr/bin/csdp"
OURS = Path(os.environ.get("SPECBUNDLE", HERE / "../../build/specbundle")).resolve()


def folder_with(solver, folder):
    """The clients keep caches and param.csdp there, so each solver needs its own."""
    folder.mkdir()
    (folder / "csdp").symlink_to(solver)
    return folder


def run(folder, *command):
    places = {"PATH": f"{folder}:/usr/bin:/bin", "HOME": str(folder), "TMPDIR": str(folder)}
    done = subprocess.run(command, cwd=folder, env=os.environ | places, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def folders(tmp_path):
    return folder_with(CSDP, tmp_path / "theirs"), folder_with(OURS, tmp_path / "ours")


def test_psatz_proves_every_goal_that_it_proves_with_csdp(folders):
    def proved(folder):
        shutil.copy(HERE / "goals.v", folder)
        return set(re.findall(r"^proved (\d+)$", run(folder, "coqc", "goals.v"), re.MULTILINE))

    theirs, ours = map(proved, folders)
    print(f"psatz proves {len(theirs)} goals with CSDP, and {len(ours)} with specbundle")
    assert len(theirs) >= 30
    assert theirs - ours == set()


def test_sums_of_squares_gives_the_same_answers_with_either(folders):
    def answers(folder):
        output = run(folder, "M2", "--script", HERE / "squares.m2")
        assert f"program {folder}/\n" in output  # It passes over a solver that fails its trial.
        return dict(re.findall(r"^answer (\S+) (.*)$", output, re.MULTILINE))

    theirs, ours = map(answers, folders)
    assert ours == theirs
    known = {"quartic": "exact", "Motzkin": "none", "minimum": "-1000", "camel": "-1032", "circle": "-5000"}
    assert known.items() <= ours.items()


@pytest.mark.parametrize("problem", sorted((HERE / "../../instances").glob("*.dat-s")), ids=lambda path: path.stem)
def test_each_starts_from_the_solution_of_the_other(folders, problem):
    folder = folders[1]
    for first, second in (("./csdp", CSDP), (CSDP, "./csdp")):
        outputs = [run(folder, first, problem, "start"), run(folder, second, problem, "end", "start")]
        values = [float(re.search(r"Primal objective value: (\S+)", output)[1]) for output in outputs]
        assert values[0] == pytest.approx(values[1], rel=1e-6)
