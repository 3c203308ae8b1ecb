"""Exact searches: beside other solvers, on several workers, and replayed on many."""
import csv
import heapq
import json
import random
import re
import resource
import shutil
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from measure import Bench, Word, digits, table

SEEDS = (1, 2, 3)
RIVAL_SECONDS = 60
PARALLEL_ORDERS = (124, 138)
REPLAYED_ORDERS = (130, 146)
# As in interfaces/mpi/main.cpp.
LEAST_NODES_PER_TASK = 8
WORKERS_PER_NODE = 8
# An assumption: what rank 0 spends on each message.
MESSAGE_SECONDS = 1e-4


def processor_run(bench: Bench, command: Sequence[Word]) -> tuple[str, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = bench.once(command).output
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def our_search(bench: Bench, command: str, path: Path, optimum: float) -> tuple[int, float]:
    """Mean nodes and seconds over the seeds."""
    runs = [processor_run(bench, bench.ours(command, path, "--exact", "--seed", seed)) for seed in SEEDS]
    summaries = [json.loads(output) for output, _ in runs]
    if any(found["status"] != "optimal" or found["value"] != optimum for found in summaries):
        raise SystemExit(f"{path.name} was not solved")
    return round(sum(found["nodes"] for found in summaries) / len(runs)), sum(run[1] for run in runs) / len(runs)


def compare(bench: Bench, rivals: Sequence[Sequence[str]]) -> str:
    """A rival is a name, a program that takes a graph, and the pattern of the nodes in its output."""
    with (bench.data / "cases.tsv").open() as lines:
        cases = [row for row in csv.DictReader(lines, delimiter="\t") if row["set"] == "exact"]
    rows = []
    ratios: dict[str, dict[str, float]] = {name: {} for name, _, _ in rivals}
    for case in cases:
        command, path = case["command"].split()[0], bench.data / case["file"]
        nodes, seconds = our_search(bench, command, path, float(case["expect"]))
        rows.append([path.name, case["expect"], f"{nodes}, {digits(seconds)} s"])
        for name, program, pattern in rivals:
            if command != "maxcut":
                rows[-1].append("")
                continue
            # A solver may write files beside its input.
            limited = ["prlimit", f"--cpu={RIVAL_SECONDS}", program, shutil.copy(path, bench.scratch)]
            output, theirs = processor_run(bench, limited)
            found = re.findall(pattern, output)
            if not found and theirs < RIVAL_SECONDS - 1:
                raise SystemExit(f"{name} failed on {path.name}")
            rows[-1].append(f"{found[-1]}, {digits(theirs)} s" if found else "stopped")
            ratios[name][path.name] = theirs / seconds
    means = [[name, digits(geometric_mean(ratio.values())),
              f"{digits(min(ratio.values()))} ({min(ratio, key=ratio.__getitem__)})"] for name, ratio in ratios.items()]
    return (table(["Against", "Speed-up, geometric mean", "Least"], means) + "\n"
            + table(["Problem", "Optimum", "specbundle", *ratios], rows))


def half_dense_graph(bench: Bench, order: int) -> Path:
    chance = random.Random(order)
    edges = [f"{u + 1} {v + 1} 1\n" for u in range(order) for v in range(u) if chance.random() < 0.5]
    path = bench.scratch / f"dense-{order}"
    path.write_text(f"{order} {len(edges)}\n" + "".join(edges))
    return path


def workers(bench: Bench) -> str:
    rows = []
    for order in PARALLEL_ORDERS:
        words: list[Word] = ["maxcut", half_dense_graph(bench, order), "--exact"]
        threads = [bench.once(bench.ours(*words, threads=count)).summary for count in (1, 2)]
        ranks = [bench.once(["mpirun", "--oversubscribe", "--bind-to", "none", "-n", count + 1,
                             bench.build / "specbundle-mpi", *bench.ours(*words)[1:]]).summary for count in (1, 2)]
        if len({(found["status"], found["cut"]) for found in threads + ranks}) > 1:
            raise SystemExit(f"the answers for {order} vertices differ")
        rows.append([order, threads[0]["nodes"], *(figure for one, two in (threads, ranks) for figure in (
            digits(one["seconds"]), f"{one['seconds'] / two['seconds']:.2f}"))])
    return table(["Vertices", "Nodes", "One thread, seconds", "Speed-up of two", "One MPI worker, seconds",
                  "Speed-up of two"], rows)


def replayed_seconds(seconds: dict[int, float], children: dict[int, list[int]], count: int) -> float:
    """Hands the nodes out in their recorded order, in tasks of the sizes that the search would choose."""
    waiting = list(children[0])
    running: list[tuple[float, list[int]]] = []
    now = 0.0
    while waiting or running:
        if waiting and len(running) < count:
            size = min((len(waiting) + len(running)) // (2 * count), LEAST_NODES_PER_TASK + count // WORKERS_PER_NODE)
            now += MESSAGE_SECONDS
            stack, end = [heapq.heappop(waiting)], now
            for _ in range(max(size, 1)):
                if stack:
                    end += seconds[stack[-1]]
                    stack += children[stack.pop()]
            heapq.heappush(running, (end, stack))
        else:
            end, stack = heapq.heappop(running)
            now = max(now, end) + MESSAGE_SECONDS
            for node in stack:
                heapq.heappush(waiting, node)
    return now


def replay(bench: Bench) -> str:
    rows = []
    for order in REPLAYED_ORDERS:
        bench.once(bench.ours("maxcut", half_dense_graph(bench, order), "--exact", "--log", "tree.jsonl"))
        log = [json.loads(line) for line in (bench.scratch / "tree.jsonl").read_text().splitlines()]
        seconds = {line["nodes"]: line["seconds"] - before["seconds"] for before, line in zip(log, log[1:])}
        children: dict[int, list[int]] = {node: [] for node in [0, *seconds]}
        for line in log[1:]:
            children[line["parent"]].append(line["nodes"])
        total = sum(seconds.values())
        shares = [total / (count * replayed_seconds(seconds, children, count)) for count in (2, 48, 1024)]
        rows.append([order, len(seconds), digits(total), *(f"{share:.0%}" for share in shares)])
    return table(["Vertices", "Nodes", "Seconds on one thread", "2 workers, simulated", "48, simulated",
                  "1,024, simulated"], rows)


def memory(bench: Bench) -> str:
    run = bench.once([bench.build / "bench/open_nodes"])
    vertices, nodes, saved = map(int, run.output.split())
    return table(["Vertices", "Open nodes", "Peak MB", "Checkpoint, MB"],
                 [[vertices, f"{nodes:,}", digits(run.megabytes), digits(saved / 2**20)]])


def improve(bench: Bench) -> str:
    rows = []
    for name, record in (("G14", 3064), ("G22", 13359), ("G55", 10299)):
        plain, improved = (bench.once(bench.ours("maxcut", bench.graph(f"{name}.txt"), "--improve", seconds))
                           .summary["cut"] for seconds in (0, 10))
        rows.append([name, f"{plain:.0f}", f"{improved:.0f}", record, f"{1 - improved / record:.2%}"])
    return table(["Graph", "Default", "`--improve 10`", "Best known", "Short by"], rows)


def bisections(bench: Bench) -> str:
    rows = []
    for name in ("4elt.graph", "airfoil1.graph", "jagmesh7.mtx", "road-minnesota.mtx", "power.graph"):
        path = bench.scratch / "graph"
        if name.endswith(".mtx"):
            path.write_text(as_metis(bench.graph(name)))
        else:
            shutil.copy(bench.graph(name), path)
        theirs = [re.findall(r"Edgecut: (\d+)", bench.once(["gpmetis", f"-ufactor={slack}", path, 2]).output)[0]
                  for slack in (1, 30)]
        ours = bench.once(bench.ours("bisect", path, "--format", "metis", "--iteration-limit", "0")).summary["cut"]
        rows.append([name.split(".")[0], f"{ours:.0f}", *theirs])
    return table(["Graph", "specbundle, equal parts", "`gpmetis`, parts within 0.1%", "`gpmetis`, within 3%"], rows)


def as_metis(matrix_market: Path) -> str:
    size, *entries = [line.split() for line in matrix_market.read_text().splitlines() if not line.startswith("%")]
    neighbours: dict[str, set[str]] = {str(vertex + 1): set() for vertex in range(int(size[0]))}
    for u, v, *_ in entries:
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    lines = [" ".join(sorted(around, key=int)) + "\n" for around in neighbours.values()]
    return f"{size[0]} {sum(map(len, neighbours.values())) // 2}\n" + "".join(lines)
