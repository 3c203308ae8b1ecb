"""Binary programs and sparse cuts, beside BiqCrunch and SCIP."""
import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from statistics import geometric_mean

from measure import Bench, Word, digits, table

# A rival is stopped at this many times our time, within these limits in seconds.
PATIENCE, LEAST_SECONDS, MOST_SECONDS = 30, 10, 120

Sum = dict[tuple[int, int], float]
Row = tuple[float, float, Sum]


@dataclass
class Program:
    """To be maximised."""

    size: int
    constant: float
    objective: Sum
    rows: list[Row]


def summed(terms: Iterable[tuple[int, int, float]]) -> Sum:
    total: Sum = defaultdict(float)
    for i, j, value in terms:
        total[min(i, j), max(i, j)] += value
    return {pair: value for pair, value in total.items() if value}


def program_of(bench: Bench, path: Path, words: Sequence[str]) -> Program:
    """A graph problem gets its textbook form."""
    lines = [[float(word) for word in line.split()]
             for line in bench.once([bench.build / "bench/print_problem", words[0], path]).output.splitlines()]
    (size, constant, edges), *rows = [
        (first, second, summed(zip(map(int, rest[::3]), map(int, rest[1::3]), rest[2::3])))
        for first, second, *rest in lines]
    order = int(size)
    each: Sum = {(v, v): 1 for v in range(order)}
    if words[0] == "stable":
        pairs = [pair for pair in combinations(range(order), 2) if (pair in edges) != ("--complement" in words)]
        return Program(order, 0, each, [(-math.inf, 1, {(u, u): 1, (v, v): 1}) for u, v in pairs])
    if words[0] == "cluster":
        return Program(order, 0, edges, [(int(words[2]), int(words[2]), each)])
    if "--parts" in words:
        parts = range(int(words[2]))
        inside = summed((k * order + u, k * order + v, -weight) for (u, v), weight in edges.items() for k in parts)
        return Program(order * len(parts), sum(edges.values()), inside,
                       [(1, 1, {(k * order + v, k * order + v): 1 for k in parts}) for v in range(order)])
    if words[0] == "maxcut":
        edges = summed(term for (u, v), w in edges.items() for term in ((u, u, w), (v, v, w), (u, v, -2 * w)))
    return Program(order, constant, edges, rows)


def sides_of(rows: Iterable[Row]) -> list[tuple[str, float, Sum]]:
    return [(sense, side, terms) for lower, upper, terms in rows
            for sense, side in ([("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)])
            if math.isfinite(side)]


def as_lp(program: Program) -> str:
    def text(terms: Sum, factor: int) -> str:
        linear = "".join(f"{value:+.17g} x{i}\n" for (i, j), value in terms.items() if i == j)
        products = "".join(f"{factor * value:+.17g} x{i} * x{j}\n" for (i, j), value in terms.items() if i != j)
        return linear + (f"+ [ {products} ]{' / 2' if factor == 2 else ''}" if products else "")

    rows = "".join(f"c{k}: {text(terms, 1)} {sense} {side:.17g}\n"
                   for k, (sense, side, terms) in enumerate(sides_of(program.rows)))
    names = "".join(f"x{i}\n" for i in range(program.size))
    return f"Maximize\nobj: {text(program.objective, 2)}\nSubject To\n{rows}Binaries\n{names}End\n"


def strengthened(program: Program) -> list[Row]:
    """A conflict becomes a product. One linear equality is also taken times each variable, and several are squared."""
    rows = [(0.0, 0.0, {(min(terms)[0], max(terms)[0]): 1.0})
            if lower < 0 and upper == 1 and list(terms.values()) == [1, 1] and all(i == j for i, j in terms)
            else (lower, upper, terms) for lower, upper, terms in program.rows]
    linear = [(side, terms) for lower, side, terms in program.rows if lower == side and all(i == j for i, j in terms)]
    if len(linear) > 1:
        return rows + [(side**2, side**2, summed((i, j, a * b) for (i, _), a in terms.items()
                                                 for (j, _), b in terms.items())) for side, terms in linear]
    return rows + [(0, 0, summed([(j, j, -side), *((i, j, a) for (i, _), a in terms.items())]))
                   for side, terms in linear if len(rows) == 1 for j in range(program.size)]


def as_bc(program: Program) -> str:
    rows, last = sides_of(strengthened(program)), program.size + 1
    lines = [f"{k} 1 {i + 1} {last if i == j else j + 1} {value / 2:.17g}"
             for k, terms in enumerate([program.objective, *(row[2] for row in rows)])
             for (i, j), value in terms.items()]
    slacks = [(k + 1, 1 if sense == "<=" else -1) for k, (sense, _, _) in enumerate(rows) if sense != "="]
    lines += [f"{k} 2 {place} {place} {sign}" for place, (k, sign) in enumerate(slacks, 1)]
    lines.sort(key=lambda line: int(line.split()[0]))
    blocks = ["2", f"{last}, -{len(slacks)}"] if slacks else ["1", str(last)]
    sides = [" ".join(f"{side:.17g}" for _, side, _ in rows)] if rows else []
    return "\n".join(["1", str(len(rows)), *blocks, *sides, *lines, ""])


def rival_command(bench: Bench, name: str, home: Path, program: Program, case: dict[str, str]) -> list[Word]:
    if name == "SCIP":
        (bench.scratch / "rival.lp").write_text(as_lp(program))
        return [home, "-f", "rival.lp"]
    (bench.scratch / "rival.bc").write_text(as_bc(program))
    kind = {"stable": "max-indep-set", "cluster": "k-cluster"}.get(case["command"].split()[0], "generic")
    return [home / kind / "biqcrunch", "rival.bc", home / kind / "biq_crunch.param"]


def compare(bench: Bench, group: str, rivals: Sequence[Sequence[str]]) -> str:
    """A rival is SCIP with its program, or BiqCrunch with its folder of problems. The pattern finds the optimum."""
    with (bench.data / "cases.tsv").open() as lines:
        cases = [row for row in csv.DictReader(lines, delimiter="\t") if row["set"] == group]
    rows, ratios = [], {}
    for case in cases:
        path, words, optimum = bench.data / case["file"], case["command"].split(), abs(float(case["expect"]))
        ours = bench.best_of_three(bench.ours(words[0], path, *words[1:]), MOST_SECONDS)
        if ours.summary["status"] != "optimal" or not math.isclose(abs(ours.summary["value"]), optimum):
            raise SystemExit(f"{path.name} was not solved")
        rows.append([path.name, ours.summary["nodes"], digits(ours.megabytes), digits(ours.seconds)])
        program = program_of(bench, path, words)
        limit = best = min(max(PATIENCE * ours.seconds, LEAST_SECONDS), MOST_SECONDS)
        for name, home, pattern in rivals:
            run = bench.once(rival_command(bench, name, Path(home), program, case), limit)
            found = [abs(float(value) + program.constant) for value in re.findall(pattern, run.output)[-1:]]
            is_right = not run.stopped and bool(found) and math.isclose(found[0], optimum, rel_tol=1e-6)
            best = min(best, run.seconds) if is_right else best
            rows[-1].append(digits(run.seconds) if is_right else f"> {limit:.0f}" if run.stopped else "failed")
        ratios[path.name] = best / ours.seconds
    least = min(ratios, key=ratios.__getitem__)
    return (table(["Speed-up over the best rival, geometric mean", "Least"],
                  [[f"> {digits(geometric_mean(ratios.values()))}", f"{digits(ratios[least])} ({least})"]]) + "\n"
            + table(["Problem", "Nodes", "Peak MB", "specbundle", *(name for name, _, _ in rivals)], rows))
