#!/usr/bin/env python3
"""Times the proof of functions with few and with many operations in a row, and of wide structs.

It ends with status 1 if one of them is not proved.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from growth_families import FAMILIES, wide_struct
from timing import BUILD, Measurement, describe_machine, measure, print_table, take_turns

FIELDS = (200, 2000)


@dataclass(frozen=True)
class Run:
    """One cold check of a file, and what it says of the function `work`."""

    process: Measurement
    verdict: str
    seconds: float  # of CPU time, after parsing


def check_cold(source: str, timeout: float) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "work.c").write_text(source)
        run = measure([BUILD / "heapcheck", "-j1", "--format=json", "--timings",
                       f"--timeout={timeout}", "work.c"], cwd=Path(folder))
    if run.status not in (0, 1):
        sys.exit(f"heapcheck ended with status {run.status} on\n{source}")
    return run


def read_run(process: Measurement) -> Run:
    work = next(each for each in json.loads(process.output)["functions"] if each["name"] == "work")
    return Run(process, work["verdict"], work["seconds"])


def compare(source: Callable[[int], str], sizes: tuple[int, int], rounds: int,
            timeout: float) -> tuple[Run, Run]:
    runs = take_turns({"small": partial(check_cold, source(sizes[0]), timeout),
                       "large": partial(check_cold, source(sizes[1]), timeout)}, rounds)
    return read_run(runs["small"]), read_run(runs["large"])


def time_of(run: Run) -> str:
    return f"{run.process.cpu_seconds:.2f} s" + ("" if run.verdict == "proved"
                                                 else f", {run.verdict}")


def cells(small: Run, large: Run) -> list[str]:
    return [time_of(small), time_of(large), f"{large.process.megabytes:.0f} MB",
            f"{large.process.cpu_seconds / small.process.cpu_seconds:.1f}",
            f"{large.seconds / small.seconds:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="take only the rows that have all of these")
    parser.add_argument("--sizes", type=int, nargs=2, default=(5, 50), metavar=("FEW", "MANY"))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=10, help="for one function, in seconds")
    options = parser.parse_args()
    few, many = options.sizes

    subjects = {f"{family.name}, {family.lists} linked": (family.source, (few, many))
                for family in FAMILIES}
    subjects[f"a struct of {FIELDS[0]} and {FIELDS[1]} fields"] = (wide_struct, FIELDS)
    rows = {name: compare(source, sizes, options.rounds, options.timeout)
            for name, (source, sizes) in subjects.items()
            if all(word in name for word in options.words)}
    if not rows:
        parser.error("no row has all of those words")

    print(f"{describe_machine()}; CPU time, medians of {options.rounds} rounds\n")
    print_table(["Family", f"At {few}", f"At {many}", "Peak", "Ratio", "After parsing"],
                ([name, *cells(*runs)] for name, runs in rows.items()))
    sys.exit(any(run.verdict != "proved" for runs in rows.values() for run in runs))


if __name__ == "__main__":
    main()
