"""What all calls share: callbacks, threads, Ctrl-C and results. Also minimise()."""
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import specbundle

ROOT = Path(__file__).parents[2]
PENTAGON = ROOT / "instances" / "pentagon.dat-s"


@pytest.fixture(autouse=True)
def handled_ctrl_c():
    """A process that starts in the background ignores SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_progress_is_reported_printed_and_kept(capsys):
    seen = []
    result = specbundle.solve(PENTAGON, on_progress=seen.append, verbose=True)
    assert seen == result.history
    assert seen[-1].primal_objective == pytest.approx(5**0.5, abs=1e-4)
    *lines, steps = capsys.readouterr().out.splitlines()
    assert len(lines) == len(seen) and re.match("steps: scaling .* model ", steps)


def test_a_callback_may_end_a_solve_but_not_change_its_solver():
    solver = specbundle.Solver(PENTAGON)
    with pytest.raises(ZeroDivisionError):
        solver.solve(on_progress=lambda step: 1 / 0)
    with pytest.raises(RuntimeError, match="in use"):
        solver.solve(on_progress=lambda step: solver.remove_row(0))
    assert solver.solve().status == "optimal"


def test_an_unknown_option_is_refused_with_the_known_ones():
    with pytest.raises(TypeError, match="'tol'.*tolerance"):
        specbundle.solve(PENTAGON, tol=1e-3)


def test_another_thread_runs_during_a_solve_and_its_ctrl_c_ends_it():
    graph = nx.to_numpy_array(nx.gnp_random_graph(200, 0.5, 1))
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        specbundle.maxcut(graph, exact=True, time_limit=120)
    assert time.monotonic() - started < 120
    assert specbundle.solve(PENTAGON).status == "optimal"


def test_ctrl_c_does_not_wait_for_a_step_that_cannot_be_interrupted(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    raised, in_time = threading.Event(), []

    def feed():
        with open(tmp_path / "pipe", "w"):  # The reader has opened its end, and waits for text.
            os.kill(os.getpid(), signal.SIGINT)
            in_time.append(raised.wait(60))

    feeder = threading.Thread(target=feed)
    feeder.start()
    with pytest.raises(KeyboardInterrupt):
        specbundle.solve(tmp_path / "pipe")
    raised.set()
    feeder.join()
    assert in_time == [True]


def test_callbacks_run_on_the_callers_thread_and_none_follows_ctrl_c():
    threads = []

    def interrupt(step):
        threads.append(threading.current_thread())
        signal.raise_signal(signal.SIGINT)

    solver = specbundle.Solver(PENTAGON)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(on_progress=interrupt)
    assert solver.solve().bound == pytest.approx(5**0.5, abs=1e-4)
    assert threads == [threading.current_thread()]


def test_solves_on_several_threads_agree():
    bounds = []
    graph = nx.gnp_random_graph(80, 0.2, 1)
    threads = [threading.Thread(target=lambda: bounds.append(specbundle.maxcut(graph).bound)) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert bounds == [specbundle.maxcut(graph).bound] * 3


def test_a_result_prints_its_whole_bound_and_no_arrays():
    result = specbundle.maxcut(nx.cycle_graph(101))
    assert re.search(rf"status +optimal\n +bound +{result.bound!r}\n", str(result))
    assert len(str(result)) < 1000


def test_a_result_survives_pickling():
    result = specbundle.maxcut(nx.cycle_graph("abcde"))
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.part, copy.history) == (str(result), result.part, result.history)
    assert np.array_equal(copy.factor, result.factor)


def test_the_first_version_of_pickled_results_still_loads_and_starts_a_solve():
    result, verification, minimum = pickle.loads((ROOT / "tests/data/results-v1.pickle").read_bytes())
    solver = specbundle.Solver(PENTAGON)
    solver.warm_start(result)
    for bound in (result.bound, verification.bound, solver.solve().bound):
        assert bound == pytest.approx(5**0.5, abs=1e-4)
    assert result[solver.variables[0]].trace() == pytest.approx(1, abs=1e-5)
    assert minimum.point == pytest.approx([1], abs=1e-4)


def test_pickled_results_of_every_cone_and_of_graphs_load_whole():
    stored = pickle.loads((ROOT / "tests/data/stored/results.pickle").read_bytes())
    cones, cut, search = stored["cones"], stored["cut"], stored["search"]
    assert (cones.status, cones.bound) == ("optimal", pytest.approx(13, abs=1e-4))
    assert cones[stored["variable"]] == pytest.approx(np.array([[5, -3 - 4j], [-3 + 4j, 5]]) / 10, abs=1e-3)
    assert cones.entry_duals.toarray()[0, 1] == pytest.approx(2, abs=1e-2)
    assert cones.history[0] == stored["step"] and cones.plot().count("<svg") == 1
    assert (cut.cut, cut.integer_bound, list(cut.part)) == (4, 4, list("abcde"))
    assert (search.bound, search.assignment) == (-3, {"a": 0, "b": 1})


@pytest.mark.parametrize("exact", [False, True])
def test_a_plot_is_svg_in_which_the_title_stays_text(tmp_path, exact):
    result = specbundle.maxcut(nx.gnp_random_graph(30, 0.5, 1), exact=exact)
    picture = result.plot(tmp_path / "run.svg", title="<b> & co")
    assert picture == (tmp_path / "run.svg").read_text(encoding="utf-8")
    assert "<b> & co" in "".join(ElementTree.fromstring(picture).itertext())


def test_the_optional_packages_are_not_imported():
    code = "import sys, specbundle; sys.exit(bool({'cvxpy', 'dimod', 'networkx'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("domain", [{"lower": 0}, {"projection": lambda point: np.maximum(point, 0)},
                                    {"lower": 0, "upper": 5, "method": "level"}])
def test_minimise_finds_the_nearest_point_of_its_domain(domain):
    centre = np.array([2, -1, 3])
    found = specbundle.minimise(lambda x: (np.abs(x - centre).sum(), np.sign(x - centre)), np.ones(3), **domain)
    assert found.status == "optimal"
    assert found.point == pytest.approx([2, 0, 3], abs=1e-4)


def test_minimise_recovers_a_primal_solution():
    def dual(price):  # of max x over [0, 1] with x <= 1/4
        best = float(price[0] < 1)
        return best + price[0] * (0.25 - best), [0.25 - best], [best]

    assert specbundle.minimise(dual, [0], lower=0).primal == pytest.approx([0.25], abs=1e-5)


def test_the_faults_of_an_oracle_pass_through():
    with pytest.raises(KeyError):
        specbundle.minimise(lambda point: {}[0], [0])
    with pytest.raises(ValueError, match="oracle's subgradient"):
        specbundle.minimise(lambda point: (0, [1, 2]), [0])


@pytest.mark.parametrize("watcher", ["lambda step: started.set()", "lambda step: (started.set(), time.sleep(1000))"])
def test_the_interpreter_ends_cleanly_while_a_daemon_thread_solves(watcher):
    code = f"""
import threading, time, networkx, specbundle
started = threading.Event()
def work():
    while True:
        specbundle.maxcut(networkx.gnp_random_graph(300, 0.5, 1), exact=True, on_progress={watcher})
threading.Thread(target=work, daemon=True).start()
started.wait()"""
    finished = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=300)
    assert (finished.returncode, finished.stderr) == (0, b"")
