#!/usr/bin/env python3
"""Times cold runs of heapcheck against clang on the same files, and each function after parsing.

Without arguments it takes the folders of tests/cases. The textbook loops of benchmarks/data are
always timed too, apart from the sum of the others.
"""

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from timing import (BUILD, ROOT, Command, Measurement, describe_machine, find_clang, measure,
                    print_table, take_turns, total)

TEXTBOOK = ROOT / "benchmarks/data/textbook.c"
PEERS = ["-c", "--analyze", "-fsyntax-only"]


@dataclass(frozen=True)
class Function:
    name: str
    verdict: str
    seconds: float
    obligations: int


@dataclass(frozen=True)
class Group:
    """The runs on one folder or file."""

    name: str
    files: int
    runs: dict[str, Measurement]
    functions: list[Function]


def check_cold(files: Sequence[Path]) -> Measurement:
    """One worker, and a cache that starts empty and is written."""
    with tempfile.TemporaryDirectory() as folder:
        run = measure([BUILD / "heapcheck", "-j1", "--format=json", "--timings", *files],
                      cwd=Path(folder))
    if run.status not in (0, 1):
        sys.exit(f"heapcheck ended with status {run.status} on {files[0].parent}")
    return run


def run_clang(clang: Command, files: Sequence[Path]) -> Measurement:
    run = total(measure([*clang, "-w", "-o", "/dev/null", file]) for file in files)
    if run.status != 0:
        sys.exit(f"{clang[0]} failed on {files[0].parent}")
    return run


def measure_group(path: Path, clang: str, rounds: int) -> Group:
    files = sorted(path.rglob("*.c")) if path.is_dir() else [path]
    runs = take_turns({
        "together": lambda: check_cold(files),
        "apart": lambda: total(check_cold([file]) for file in files),
        "-c": lambda: run_clang([clang, "-c"], files),
        "--analyze": lambda: run_clang([clang, "--analyze"], files),
        "-fsyntax-only": lambda: run_clang([clang, "-fsyntax-only"], files),
    }, rounds)
    functions = [Function(each["name"], each["verdict"], each["seconds"], each["obligations"])
                 for each in json.loads(runs["together"].output)["functions"]
                 if each["verdict"] != "assumed"]
    return Group(path.name, len(files), runs, functions)


def joined(groups: Sequence[Group]) -> Group:
    runs = {name: total(group.runs[name] for group in groups) for name in groups[0].runs}
    return Group("all", sum(group.files for group in groups), runs,
                 [function for group in groups for function in group.functions])


def print_runs(groups: Sequence[Group], cpu: bool) -> None:
    def seconds(run: Measurement) -> float:
        return run.cpu_seconds if cpu else run.seconds

    def ratios(group: Group, peer: str) -> str:
        return " / ".join(f"{seconds(group.runs[ours]) / seconds(group.runs[peer]):.2f}"
                          for ours in ("together", "apart"))

    print(f"{'CPU' if cpu else 'Wall'} time of heapcheck over that of clang: "
          "one run on all files / a run for each file\n")
    print_table(["Code", "Files", "heapcheck", "Peak", *(f"clang {peer}" for peer in PEERS)],
                ([group.name, group.files, f"{seconds(group.runs['together']):.2f} s",
                  f"{group.runs['together'].megabytes:.0f} MB",
                  *(ratios(group, peer) for peer in PEERS)] for group in groups))


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms"


def print_spread(groups: Sequence[Group]) -> None:
    def row(group: Group) -> list[object]:
        slowest = max(group.functions, key=lambda function: function.seconds)
        return [group.name, len(group.functions),
                sum(function.verdict == "unknown" for function in group.functions),
                milliseconds(statistics.median(function.seconds for function in group.functions)),
                f"{milliseconds(slowest.seconds)} ({slowest.name})"]

    print("Wall time of a function, after parsing\n")
    print_table(["Code", "Functions", "Unknown", "Median", "Slowest"],
                (row(group) for group in groups if group.functions))


def print_functions(group: Group) -> None:
    print_table([group.name, "Verdict", "Formulas", "Time"],
                ([function.name, function.verdict, function.obligations,
                  milliseconds(function.seconds)] for function in group.functions))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="*", help="folders or C files; a row for each")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--cpu", action="store_true", help="compare CPU times, on a busy machine")
    parser.add_argument("--each", action="store_true", help="list every function")
    options = parser.parse_args()
    cases = sorted(path for path in (ROOT / "tests/cases").iterdir() if path.is_dir())
    paths = [path.resolve() for path in options.paths or cases]
    for path in paths:
        if not (path.is_file() or any(path.rglob("*.c"))):
            parser.error(f"there is no C file at {path}")

    clang = find_clang()
    groups = [measure_group(path, clang, options.rounds) for path in paths]
    textbook = measure_group(TEXTBOOK, clang, options.rounds)
    rows = groups + [joined(groups)] * (len(groups) > 1) + [textbook]
    print(f"{describe_machine()}; {clang}; medians of {options.rounds} rounds\n")
    print_runs(rows, options.cpu)
    print_spread(rows)
    for group in groups * options.each + [textbook]:
        print_functions(group)


if __name__ == "__main__":
    main()
