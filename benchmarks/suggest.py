#!/usr/bin/env python3
"""Strips the contracts from the correct functions of labelled cases, and measures what `heapcheck
suggest` puts in their place: how many get one, how long it takes, and how many mutants it rejects.

Without arguments it takes the folders basic, calls, idioms and loops of tests/cases.
"""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from mutants import Definition, definitions, mutants
from timing import BUILD, ROOT, describe_machine, find_clang, measure, print_table

HEAPCHECK = BUILD / "heapcheck"
FOLDERS = ["basic", "calls", "idioms", "loops"]
LABEL = "// expect: proved\n"
SECONDS_PER_MUTANT = 2


@dataclass
class Case:
    group: str
    name: str
    verdict: str = "none"  # under the suggestion
    seconds: float = 0
    rejected: int = 0  # mutants that violate the original contract
    caught: int = 0  # those of them that violate the suggestion
    unproved: int = 0  # and those for which it is unknown


def verdicts(file: Path, *options: str) -> dict[str, str]:
    run = measure([HEAPCHECK, "--no-cache", "-j1", "--format=json", *options, file.name],
                  cwd=file.parent)
    report = json.loads(run.output)
    if report["errors"]:
        sys.exit(f"{file}: {report['errors'][0]['message']}")
    return {function["name"]: function["verdict"] for function in report["functions"]}


def correct_functions(text: str) -> list[Definition]:
    return [function for function in definitions(text).values()
            if function.contract and text.endswith(LABEL, 0, function.start)]


def stripped(text: str) -> str:
    for function in reversed(correct_functions(text)):
        text = text[:function.start] + text[function.start + len(function.contract):]
    return text


def copies(function: Definition, bodies: dict[str, str]) -> list[str]:
    """The function with its contract under each name, and with that name's body."""
    return [function.contract + re.sub(rf"\b{function.name}(?=\()", name, function.head + body)
            + "\n" for name, body in bodies.items()]


def compiling_mutants(file: Path, text: str, function: Definition) -> dict[str, str]:
    """Those that a build with the usual warnings as errors would let through, by name."""
    bodies = {f"{function.name}_mutant{number}": body
              for number, body in enumerate(mutants(function))}
    file.write_text(text + "".join(f'#line 1 "{name}"\n{copy}'
                                   for name, copy in zip(bodies, copies(function, bodies))))
    messages = subprocess.run([find_clang(), "-fsyntax-only", "-ferror-limit=0", file], text=True,
                              stderr=subprocess.PIPE, check=False).stderr
    refused = set(re.findall(r"^(\w+):\d+:\d+: (?:error|warning)", messages, re.M))
    return {name: body for name, body in bodies.items() if name not in refused}


def judge_mutants(file: Path, text: str, name: str, bodies: dict[str, str]) -> dict[str, str]:
    function = definitions(text)[name]
    if not function.contract or not bodies:
        return {}
    file.write_text(text + "".join(copies(function, bodies)))
    return verdicts(file, f"--timeout={SECONDS_PER_MUTANT}",
                    *(f"--function={mutant}" for mutant in bodies))


def count_mutants(case: Case, file: Path, original: str, suggested: str, verbose: bool) -> None:
    bodies = compiling_mutants(file, original, definitions(original)[case.name])
    before = judge_mutants(file, original, case.name, bodies)
    bodies = {name: body for name, body in bodies.items() if before[name] == "violated"}
    after = judge_mutants(file, suggested, case.name, bodies)
    case.rejected = len(bodies)
    case.caught = list(after.values()).count("violated")
    case.unproved = list(after.values()).count("unknown")
    lines = definitions(original)[case.name].body.splitlines()
    for name, body in bodies.items():
        if verbose and after.get(name, "violated") != "violated":
            change = [f"{a.strip()}  became  {b.strip()}"
                      for a, b in zip(lines, body.splitlines()) if a != b]
            print(f"{case.name}: {after[name]}: {change[0]}")


def measure_file(source: Path, folder: Path, options: argparse.Namespace) -> list[Case]:
    original = source.read_text()
    cases = [Case(source.parent.name, function.name) for function in correct_functions(original)]
    file = folder / source.name
    file.write_text(stripped(original))
    suggest: list[str | Path] = [HEAPCHECK, "suggest", "--no-cache", "-j1", file.name]
    for case in cases if "time" in options.measure else []:
        run = measure([*suggest, f"--function={case.name}"], cwd=folder)
        case.seconds = run.cpu_seconds if options.cpu else run.seconds
    if measure([*suggest, "--write"], cwd=folder).status != 0:
        sys.exit(f"heapcheck suggest failed on {source}")
    suggested = file.read_text()
    written = [case for case in cases if definitions(suggested)[case.name].contract]
    after = verdicts(file, *(f"--function={case.name}" for case in written)) if written else {}
    for case in written:
        case.verdict = after[case.name]
    for case in cases if "mutants" in options.measure else []:
        count_mutants(case, folder / f"mutants-of-{source.name}", original, suggested, options.each)
    return cases


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({100 * part / whole:.0f}%)" if whole else "-"


def row(name: str, cases: Sequence[Case]) -> list[object]:
    slowest = max(cases, key=lambda case: case.seconds)
    return [name, share(sum(case.verdict == "proved" for case in cases), len(cases)),
            sum(case.verdict not in ("proved", "none") for case in cases),
            share(sum(case.caught for case in cases), sum(case.rejected for case in cases)),
            sum(case.unproved for case in cases),
            f"{statistics.median(case.seconds for case in cases):.2f} s"
            if slowest.seconds else "-",
            f"{slowest.seconds:.1f} s ({slowest.name})" if slowest.seconds else "-"]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="*", help="labelled C files, or folders of them")
    parser.add_argument("--measure", nargs="*", choices=["time", "mutants"],
                        default=["time", "mutants"], help="besides how many get a contract")
    parser.add_argument("--cpu", action="store_true", help="take CPU times, on a busy machine")
    parser.add_argument("--each", action="store_true", help="list functions and escaped mutants")
    parser.add_argument("--keep", type=Path, help="a folder for the files with the suggestions")
    parser.add_argument("--jobs", type=int, default=2, help="files at a time")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    paths = options.paths or [ROOT / "tests/cases" / folder for folder in FOLDERS]
    sources = [file.resolve() for path in paths
               for file in (sorted(path.rglob("*.c")) if path.is_dir() else [path])]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        top = options.keep or Path(scratch)
        for folder in {source.parent for source in sources}:
            shutil.copytree(folder, top / folder.name, dirs_exist_ok=True)
        cases = [case for part in pool.map(
            lambda source: measure_file(source, top / source.parent.name, options), sources)
            for case in part]
    if not cases:
        sys.exit("found no function that is labelled as proved")
    groups = dict.fromkeys(case.group for case in cases)
    rows = [row(case.name, [case]) for case in cases if options.each]
    rows += [row(group, [case for case in cases if case.group == group]) for group in groups]
    print(f"{describe_machine()}\n")
    print_table(["Code", "Proved contract", "Written, not proved", "Mutants violated",
                 "Mutants unknown", "Median time", "Slowest"], [*rows, row("all", cases)])


if __name__ == "__main__":
    main()
