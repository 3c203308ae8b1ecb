"""The processor time for reading ten million edges, beside that of an earlier release."""
import random
import resource
from pathlib import Path

from measure import Bench, digits, table

VERTICES = 1_000_000
DEGREE = 10

# The header, and the line for an edge from u to v with weight w.
FORMS = {"rudy": ("{n} {m}\n", "{u} {v} {w}\n"),
         "rudy without weights": ("{n} {m}\n", "{u} {v}\n"),
         "Matrix Market": ("%%MatrixMarket matrix coordinate real general\n{n} {n} {m}\n", "{u} {v} {w}.5\n"),
         "SNAP": ("# Nodes: {n} Edges: {m}\n", "{u}\t{v}\n"),
         "CSV with names": ("source,target,weight\n", "n{u},n{v},{w}\n")}


def write_graph(path: Path, header: str, line: str) -> None:
    """Each vertex has an edge to DEGREE others, at random distances around a circle."""
    rng = random.Random(1)
    with path.open("w") as file:
        file.write(header.format(n=VERTICES, m=VERTICES * DEGREE))
        for u in range(VERTICES):
            file.writelines(line.format(u=u + 1, v=(u + step) % VERTICES + 1, w=1 + step % 9)
                            for step in rng.sample(range(1, VERTICES // 2), DEGREE))


def processor_seconds(bench: Bench, program: Path, graph: Path) -> float:
    """The program reads the graph, and then refuses so many parts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = bench.once([program, "bisect", graph, "--parts", VERTICES + 1])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if f"{VERTICES} vertices, {VERTICES * DEGREE} edges" not in run.output:
        raise RuntimeError(f"{program} did not read the graph: {run.output}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(bench: Bench, previous: Path) -> str:
    programs = [bench.build / "specbundle", previous.resolve()]
    graph = bench.scratch / "graph"
    rows = []
    for name, (header, line) in FORMS.items():
        write_graph(graph, header, line)
        turns = [[processor_seconds(bench, program, graph) for program in programs] for _ in range(3)]
        ours, earlier = (min(seconds) for seconds in zip(*turns))
        rows.append([name, digits(ours), f"{ours / earlier:.2f}"])
    return table(["Ten million edges", "Processor seconds", "Ratio to the earlier release"], rows)
