"""What single features cost and gain."""
from measure import Bench, digits, table


def sdplib(bench: Bench) -> str:
    rows = []
    for case in bench.cases().values():
        run = bench.once(bench.ours("solve", case.path, *case.flags))
        found = run.summary
        is_ray = found["status"].endswith("infeasible")
        figures = [f"{found['dual_objective']:.8g}", found["bound_kind"], f"{max(found['errors'].values()):.0e}"
                   ] if not is_ray else ["", "", ""]
        rows.append([case.name + (" (hard)" if case.group == "hard" else ""), " ".join(case.flags), found["status"],
                     *figures, found["rank"], digits(run.seconds)])
    return table(["Problem", "Flags", "Status", "Dual objective", "Bound", "Largest error", "Rank", "Seconds"], rows)


def hinf(bench: Bench) -> str:
    rows = []
    cases = [case for case in bench.cases().values() if case.name.startswith("hinf")]
    for case in sorted(cases, key=lambda case: int(case.name.removeprefix("hinf"))):
        run = bench.once(bench.ours("solve", case.path))
        found = run.summary
        rows.append([case.name, found["status"], f"{found['dual_objective']:.8g}", found["bound_kind"],
                     f"{max(found['errors'].values()):.0e}", digits(run.seconds)])
    return table(["Problem", "Status", "Dual objective", "Bound", "Largest error", "Seconds"], rows)


def early_stop(bench: Bench) -> str:
    rows = []
    classical = ["--model", "bundle", "--tol", "1e-4"]
    runs: list[tuple[str, list[str]]] = [(name, []) for name in ("maxG32", "maxG51", "gpp500-2", "theta6")]
    for name, flags in runs + [(name, classical) for name in ("mcp250-1", "theta2", "maxG51")]:
        on, off = (bench.once(bench.ours("solve", bench.cases()[name].path, *flags, "--early-stop", switch))
                   for switch in ("on", "off"))
        rows.append([name, " ".join(flags), on.summary["status"], on.summary["matvecs"], off.summary["matvecs"],
                     digits(off.summary["matvecs"] / on.summary["matvecs"]), digits(off.seconds / on.seconds)])
    return table(["Problem", "Flags", "Status", "Products, on", "Products, off", "Ratio", "Ratio of times"], rows)


def triangles(bench: Bench) -> str:
    rows = []
    for name, flags in [("g05_100.0", ["--tol", "1e-4"]), ("G11", ["--time-limit", "6"]), ("G11", ["--tol", "1e-4"]),
                        ("G14.txt", ["--time-limit", "6"]), ("G14.txt", ["--tol", "1e-4"])]:
        graph = g11(bench) if name == "G11" else str(bench.graph(name))
        plain = bench.once(bench.ours("maxcut", graph, "--export", "plain.dat-s")).summary
        measure = bench.best_of_three if "--tol" in flags else bench.once
        run = measure(bench.ours("maxcut", graph, "--triangles", *flags))
        found = run.summary
        rows.append([name.removesuffix(".txt"), " ".join(flags), f"{plain['bound']:.2f}", f"{found['bound']:.2f}",
                     f"{found['cut']:.0f}", found["cuts"], found["status"], digits(run.seconds),
                     digits(run.seconds / measure(["csdp", "plain.dat-s"]).seconds)])
    return table(["Graph", "Flags", "Plain bound", "With triangles", "Cut", "Inequalities", "Status", "Seconds",
                  "In `csdp` solves without cuts"], rows)


def g11(bench: Bench) -> str:
    """The graph behind SDPLIB's maxG11, whose objective is a quarter of its Laplacian."""
    lines = [line.split() for line in bench.unpacked(bench.cases()["maxG11"].path).read_text().splitlines()[4:]]
    edges = [f"{row} {col} {-4 * float(value):g}\n" for matrix, _, row, col, value in lines
             if matrix == "0" and row != col]
    (bench.scratch / "G11").write_text(f"800 {len(edges)}\n" + "".join(edges))
    return "G11"


def warm_start(bench: Bench) -> str:
    graphs = [bench.graph(name) for name in ("g05_80.0", "g05_100.4", "pm1s_100.0", "w01_100.0")]
    return bench.once([bench.build / "bench/warm_start", *graphs]).output


def nonsmooth(bench: Bench) -> str:
    return bench.once([bench.build / "bench/nonsmooth"]).output


def set_cover(bench: Bench) -> str:
    rows = []
    for size in (1000, 3000, 10000):
        words = bench.once([bench.examples / "set_cover", size, "cover.lp"]).output.split()
        bench.once(["glpsol", "--dual", "--lp", "cover.lp", "-o", "cover.txt"])
        optimum = (bench.scratch / "cover.txt").read_text().split("obj = ")[1].split()[0]
        rows.append([size, words[2], digits(1e6 * float(words[4]) / size), words[-1], words[7], words[10], optimum])
    return table(["Multipliers", "Calls", "Microseconds a call, for each multiplier", "Bound", "Fractional cost",
                  "Least cover", "GLPK"], rows)
