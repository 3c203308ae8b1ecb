"""Prints Clarabel's seconds and its value for theta of a rudy file. It gets the sparse form, which it can decompose."""
import math
import sys
import time

import clarabel
import numpy as np
from scipy import sparse


def place(row: int, col: int) -> int:
    return col * (col + 1) // 2 + row


def main() -> None:
    with open(sys.argv[1]) as lines:
        order = int(next(lines).split()[0])
        edges = sorted({tuple(sorted(int(word) - 1 for word in line.split()[:2])) for line in lines})
    # Minimise t, where Z = [Diag(l) - I + (a multiplier on each edge), -l / 2; -l' / 2, t] is psd.
    root = math.sqrt(2)
    entries = [(place(order, order), 0, 1.0)]
    entries += [(place(v, v), 1 + v, 1.0) for v in range(order)]
    entries += [(place(v, order), 1 + v, -root / 2) for v in range(order)]
    entries += [(place(u, v), 1 + order + k, root) for k, (u, v) in enumerate(edges)]
    rows, cols, values = zip(*entries)
    size, count = place(order, order) + 1, 1 + order + len(edges)
    rhs = np.zeros(size)
    rhs[[place(v, v) for v in range(order)]] = -1
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_complete_dual = False
    # The default way of merging cliques takes minutes on these graphs.
    settings.chordal_decomposition_merge_method = "parent_child"
    settings.max_threads = 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-6
    matrix = -sparse.csc_matrix((values, (rows, cols)), shape=(size, count))
    started = time.perf_counter()
    solution = clarabel.DefaultSolver(sparse.csc_matrix((count, count)), np.eye(1, count)[0], matrix, rhs,
                                      [clarabel.PSDTriangleConeT(order + 1)], settings).solve()
    print(time.perf_counter() - started, solution.obj_val)


if __name__ == "__main__":
    main()
