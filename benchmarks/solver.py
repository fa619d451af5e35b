#!/usr/bin/env python3
"""heapcheck-solve on large formulas of all three logics, and against cvc5, process against process.

Exits 1 unless every answer is right, within 10 s and 500 MB, and we are 10 times as fast as cvc5 by
geometric mean and slower on no file.
"""

import argparse
import math
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import contact_families
import timing
from solver_families import FAMILIES

SOLVE = timing.BUILD / "heapcheck-solve"
MAX_SECONDS, MAX_MEGABYTES, MIN_SPEEDUP = 10, 500, 10
REGIONS, SMALL_SIZE = 200, 4
QUICK_SECONDS, QUICK_ROUNDS = 0.1, 5


@dataclass(frozen=True)
class Member:
    family: str
    size: int
    answer: str
    path: Path
    flags: Sequence[str] = ()


def scripts(folder: Path, small: bool) -> Iterator[Member]:
    for family, (generate, full_size) in FAMILIES.items():
        size = SMALL_SIZE if small else full_size
        for answer in ("sat", "unsat"):
            path = folder / f"{family} {size} {answer}.smt2"
            path.write_text(generate(size, answer == "sat"))
            yield Member(family, size, answer, path)


def contact_formulas(folder: Path) -> Iterator[Member]:
    for name, mode, answer, conjuncts in contact_families.members(REGIONS):
        path = folder / f"{name} {mode} {answer}.contact"
        path.write_text(" &\n".join(conjuncts) + "\n")
        yield Member(f"{name}, {mode}", REGIONS, answer, path,
                     ["--connected"] if "connected" in mode else [])


def time_families(members: Sequence[Member]) -> bool:
    rows, passed = [], True
    for (family, size), pair in groupby(members, lambda member: (member.family, member.size)):
        cells, megabytes = [], 0.0
        for member in pair:
            run = timing.measure([SOLVE, *member.flags, member.path], timeout=3 * MAX_SECONDS)
            right = run.output.strip() == member.answer
            passed &= right and run.seconds < MAX_SECONDS and run.megabytes < MAX_MEGABYTES
            cells.append(f"{run.cpu_seconds:.3f}" if right
                         else f"got {run.output.strip() or 'none'}")
            megabytes = max(megabytes, run.megabytes)
        rows.append((family, size, *cells, f"{megabytes:.0f}"))
    timing.print_table(("Family", "Size", "sat, CPU s", "unsat, CPU s", "MB"), rows)
    return passed


def answers(run: timing.Measurement) -> list[str]:
    return [line for line in run.output.splitlines() if line in ("sat", "unsat", "unknown")]


def was_stopped(run: timing.Measurement) -> bool:
    return run.status == -signal.SIGKILL


def race(path: Path, patience: int) -> tuple[timing.Measurement, timing.Measurement] | None:
    """Our run and cvc5's, unless cvc5 cannot read the file."""
    ours = timing.measure([SOLVE, path])
    peer = ["cvc5", *(["--incremental"] if len(answers(ours)) > 1 else []), str(path)]
    limit = max(patience, math.ceil(2 * ours.cpu_seconds))
    theirs = timing.measure(["prlimit", f"--cpu={limit}", *peer])
    if theirs.status != 0 and not was_stopped(theirs):
        return None
    if any({*pair} == {"sat", "unsat"} for pair in zip(answers(ours), answers(theirs))):
        sys.exit(f"cvc5 disagrees on {path}")
    if theirs.cpu_seconds > QUICK_SECONDS:
        return ours, theirs
    runs = timing.take_turns({"ours": lambda: timing.measure([SOLVE, path]),
                              "theirs": lambda: timing.measure(peer)}, QUICK_ROUNDS)
    return runs["ours"], runs["theirs"]


def compare_with_cvc5(groups: dict[str, list[Path]], patience: int) -> bool:
    ratios: dict[str, dict[Path, float]] = {}
    stopped = set()
    for group, paths in groups.items():
        for path in paths:
            if runs := race(path, patience):
                ours, theirs = runs
                ratios.setdefault(group, {})[path] = theirs.cpu_seconds / ours.cpu_seconds
                if was_stopped(theirs):
                    stopped.add(path)
    every = {path: ratio for group in ratios.values() for path, ratio in group.items()}
    ratios["all"] = every
    ratios["all that cvc5 finished"] = {path: every[path] for path in every.keys() - stopped}
    timing.print_table(
        ("Files", "Both read", "cvc5 stopped", "Times as fast, geometric mean", "Least"),
        [(name, len(group), len(stopped & group.keys()),
          f"{timing.geometric_mean(group.values()):.1f}", f"{min(group.values()):.1f}")
         for name, group in ratios.items() if group])
    for path in every:
        if every[path] < 1:
            print(f"slower than cvc5 on {path.name}: {every[path]:.2f}")
    return timing.geometric_mean(every.values()) >= MIN_SPEEDUP and min(every.values()) >= 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="more .smt2 files for the comparison")
    parser.add_argument("--patience", type=int, default=2, metavar="SECONDS",
                        help="CPU time after which cvc5 is stopped and counts as having answered")
    options = parser.parse_args()
    if not shutil.which("cvc5"):
        sys.exit("cvc5 is not installed")
    print(timing.describe_machine(), end="\n\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large, small = list(scripts(folder, small=False)), list(scripts(folder, small=True))
        passed = time_families(large)
        passed &= time_families(list(contact_formulas(folder)))
        groups = {"families, full size": [member.path for member in large],
                  f"families, size {SMALL_SIZE}": [member.path for member in small]}
        for cases in [timing.ROOT / "tests/formulas", *options.folders]:
            groups[cases.name] = sorted(cases.rglob("*.smt2"))
        passed &= compare_with_cvc5(groups, options.patience)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
