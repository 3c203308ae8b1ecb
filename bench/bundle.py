"""The spectral bundle method as published, beside another code of its kind and beside our default."""
from statistics import geometric_mean

from families import written
from measure import Bench, Word, digits, table

GRAPHS = ["G1", "G14", "G22", "G43", "G55"]
FEW_ROWS = ["grouped_cut", "least_largest_eigenvalue"]
PATIENCE = 60


def compare(bench: Bench, rivals: list[tuple[str, str, str]]) -> str:
    """A rival is run as PATH GRAPH VALUE, and must end when its dual value is down to that."""
    (name, program, _), = rivals
    rows: list[list[str]] = [[graph] for graph in GRAPHS] + [["Geometric mean"]]
    header = ["Graph"]
    for distance in ("1e-4", "1e-6"):
        header += [f"To {distance}: {name}", "`--model bundle`", "Speed-up", "Default"]
        ratios = []
        for graph, row in zip(GRAPHS, rows):
            path = bench.graph(f"{graph}.txt")
            optimum = bench.once(bench.ours("maxcut", path, "--tol", "1e-8")).summary["bound"]
            value = str(optimum * (1 + float(distance)))
            words: list[Word] = ["maxcut", path, "--tol", "1e-8", "--cutoff", value]
            ours, default = (bench.best_of_three(bench.ours(*words, "--model", model)) for model in ("bundle", "auto"))
            if {ours.summary["status"], default.summary["status"]} != {"cutoff"}:
                raise SystemExit(f"{graph} did not reach {value}")
            theirs = bench.once([program, path, value], PATIENCE)
            ratios.append(theirs.seconds / ours.seconds)
            over = "over " if theirs.stopped else ""
            row += [over + digits(theirs.seconds), digits(ours.seconds), over + digits(ratios[-1]),
                    digits(default.seconds)]
        rows[-1] += ["", "", digits(geometric_mean(ratios)), ""]
    return table(header, rows)


def few_rows(bench: Bench) -> str:
    rows = []
    for path in written(bench, 1, 1, FEW_ROWS):
        for model in ("auto", "bundle"):
            run = bench.once(bench.ours("solve", path, "--model", model, "--time-limit", PATIENCE // 2))
            found = run.summary
            rows.append([path.stem, model, found["status"], found["bound_kind"],
                         f"{max(found['errors'].values()):.0e}", digits(run.seconds)])
    return table(["Family", "`--model`", "Status", "Bound", "Largest error", "Seconds"], rows)
