#!/usr/bin/python3
"""Writes a seeded test graph in rudy format to standard output."""
import argparse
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=["torus", "random"])
    parser.add_argument("vertices", type=int, help="a torus takes the nearest square")
    parser.add_argument("--degree", type=float, default=10, help="mean degree of a random graph")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = random.Random(args.seed)
    side = max(3, round(args.vertices ** 0.5))
    vertices = side * side if args.family == "torus" else args.vertices
    edges = torus(side, rng) if args.family == "torus" else sparse_random(vertices, args.degree, rng)
    lines = [f"{u + 1} {v + 1} {weight}\n" for u, v, weight in edges]
    sys.stdout.write(f"{vertices} {len(lines)}\n")
    sys.stdout.writelines(lines)


if __name__ == "__main__":
    main()
