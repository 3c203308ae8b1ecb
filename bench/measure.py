"""Times whole processes, and lays out tables."""
import csv
import json
import lzma
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Word = str | Path | int
LONG_SECONDS = 5


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    stopped: bool

    @property
    def summary(self) -> Any:
        return json.loads(self.output)


@dataclass
class Case:
    group: str
    name: str
    path: Path
    flags: list[str]
    expected: str


@dataclass
class Bench:
    build: Path
    examples: Path
    data: Path
    scratch: Path
    extra_peers: list[tuple[str, str, str]]
    write: bool

    def once(self, command: Sequence[Word], limit: float = 3600) -> Run:
        """One thread, unless the command line asks for more. A run stopped at the limit counts as the limit."""
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        print(*command, file=sys.stderr)
        with (self.scratch / "output").open("w+", errors="replace") as output:
            started = time.perf_counter()
            process = subprocess.Popen([str(word) for word in command], stdout=output, cwd=self.scratch,
                                       env=environment)
            timer = threading.Timer(limit, process.kill)
            timer.start()
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            timer.cancel()
            output.seek(0)
            return Run(min(seconds, limit), usage.ru_maxrss / 1024, output.read(), seconds >= limit)

    def best_of_three(self, command: Sequence[Word], limit: float = 60) -> Run:
        """A long run is not repeated: noise matters less to it."""
        first = self.once(command, limit)
        others = [] if first.stopped or first.seconds > LONG_SECONDS else [self.once(command, limit) for _ in range(2)]
        return min([first, *others], key=lambda run: run.seconds)

    def ours(self, *words: Word, threads: int = 1) -> list[Word]:
        return [self.build / "specbundle", *words, "--json", "--quiet", "--threads", threads]

    def cases(self, group: str = "") -> dict[str, Case]:
        """One set of cases.tsv, or else its SDPLIB problems and the hard ones, by name."""
        with (self.data / "cases.tsv").open() as lines:
            rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["command"].startswith("solve")]
        cases = [Case(row["set"], Path(row["file"]).name.split(".dat")[0], self.data / row["file"],
                      row["command"].split()[1:], row["expect"])
                 for row in rows if (row["set"] == group if group else "sdplib" in row["file"] or row["set"] == "hard")]
        return {case.name: case for case in cases}

    def graph(self, name: str) -> Path:
        return next((self.data / "data").glob(f"*/{name}"))

    def unpacked(self, path: Path) -> Path:
        if path.suffix != ".xz":
            return path
        plain = self.scratch / path.stem
        plain.write_bytes(lzma.decompress(path.read_bytes()))
        return plain


def digits(value: float) -> str:
    """Two or three significant digits, without an exponent."""
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}" if value >= 1 else f"{value:.2g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
