#!/usr/bin/python3
"""Writes a seeded test graph in rudy format to standard output."""
import argparse
import itertools
import math
import random
import sys
from collections.abc import Iterator

Edge = tuple[int, int, int]


def torus(side: int, rng: random.Random) -> Iterator[Edge]:
    """A side by side grid that wraps around, with weights of 1 and -1."""
    for row in range(side):
        for col in range(side):
            yield row * side + col, row * side + (col + 1) % side, rng.choice((1, -1))
            yield row * side + col, (row + 1) % side * side + col, rng.choice((1, -1))


def sparse_random(vertices: int, degree: float, rng: random.Random) -> Iterator[Edge]:
    """Distinct pairs drawn uniformly, with weight 1."""
    pairs: set[int] = set()
    while len(pairs) < min(round(vertices * degree / 2), vertices * (vertices - 1) // 2):
        u, v = rng.randrange(vertices), rng.randrange(vertices)
        if u < v:
            pairs.add(u * vertices + v)
    for pair in sorted(pairs):
        yield pair // vertices, pair % vertices, 1


def mesh(side: int) -> Iterator[Edge]:
    """A side by side grid, with a diagonal in each square."""
    for row, col, (down, right) in itertools.product(range(side), range(side), ((0, 1), (1, 0), (1, 1))):
        if max(row + down, col + right) < side:
            yield row * side + col, (row + down) * side + col + right, 1


def tree(vertices: int, rng: random.Random) -> Iterator[Edge]:
    """Each vertex hangs on a random earlier one."""
    return ((rng.randrange(v), v, 1) for v in range(1, vertices))


def geometric(vertices: int, degree: float, rng: random.Random) -> Iterator[Edge]:
    """Random points in a square, joined where they are less than 1 apart."""
    side = math.sqrt(math.pi * vertices / degree)
    points = sorted((rng.uniform(0, side), rng.uniform(0, side)) for _ in range(vertices))
    for u, point in enumerate(points):
        near = itertools.takewhile(lambda v: points[v][0] < point[0] + 1, range(u + 1, vertices))
        yield from ((u, v, 1) for v in near if math.dist(point, points[v]) < 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=["torus", "mesh", "random", "tree", "geometric"])
    parser.add_argument("vertices", type=int, help="a torus or a mesh takes the nearest square")
    parser.add_argument("--degree", type=float, default=10, help="mean degree of a random or a geometric graph")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = random.Random(args.seed)
    side = max(3, round(args.vertices ** 0.5))
    vertices = side * side if args.family in ("torus", "mesh") else args.vertices
    edges = {"torus": torus(side, rng), "mesh": mesh(side), "random": sparse_random(vertices, args.degree, rng),
             "tree": tree(vertices, rng), "geometric": geometric(vertices, args.degree, rng)}[args.family]
    lines = [f"{u + 1} {v + 1} {weight}\n" for u, v, weight in edges]
    sys.stdout.write(f"{vertices} {len(lines)}\n")
    sys.stdout.writelines(lines)


if __name__ == "__main__":
    main()
