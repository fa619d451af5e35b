#!/usr/bin/env python3
"""Times heapcheck on whole projects, cold, warm and after an edit, against compiling them.

The projects are generated, unless --curl names a checkout of curl.

Each generated file has a header of its own, includes four of the C library's, and holds a dozen
functions. In a tenth of the files four more have contracts, one of them a loop without an
invariant. The structs differ from file to file, but a run shares no answers between functions
anyway.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from string import Template

from timing import (BUILD, ROOT, Measurement, describe_machine, find_clang, measure, print_table,
                    take_turns, with_all_memory)

HEADER = Template("""#pragma once
struct item$n { int key; int spare[$spare]; struct item$n *next; };
int score${n}_0(const char *text, int bias);
""")

START = Template("""#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "unit$n.h"
#include "unit$neighbour.h"
""")

PLAIN = Template("""
int score${n}_$k(const char *text, int bias)
{
    char buffer[64];
    uint32_t sum = $k;
    snprintf(buffer, sizeof buffer, "%s:%d", text, bias);
    for (size_t i = 0; i < strlen(buffer); i++)
        sum = buffer[i] == ':' ? sum << 1 : sum * 31 + (uint32_t)buffer[i];
    return sum % 7 == 0 ? score${neighbour}_0(text, bias - 1) : (int)(sum % 1000);
}
""")

ANNOTATED = Template(r"""
/*@ requires list(top, next);
    ensures list(\result, next) && \old(nodes(top, next)) <= nodes(\result, next); */
struct item$n *push$n(struct item$n *top, int key)
{
    struct item$n *item = malloc(sizeof *item);
    if (!item)
        return top;
    item->key = key;
    item->next = top;
    return item;
}

/*@ requires list(top, next) && top != NULL;
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(top, next)) - {top}; */
struct item$n *pop$n(struct item$n *top)
{
    struct item$n *rest = top->next;
    free(top);
    return rest;
}

/*@ requires list(top, next) && at \in nodes(top, next);
    requires \valid(item) && item \notin nodes(top, next);
    ensures list(top, next) && nodes(top, next) == \old(nodes(top, next)) + {item}; */
void insert$n(struct item$n *top, struct item$n *at, struct item$n *item)
{
    item->next = at->next;
    at->next = item;
}

/*@ requires list(top, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(top, next)); */
struct item$n *reverse$n(struct item$n *top)
{
    struct item$n *done = NULL;
    while (top) {
        struct item$n *rest = top->next;
        top->next = done;
        done = top;
        top = rest;
    }
    return done;
}
""")

CONTRACTS_A_FILE = 4
COLD, WARM, ALONE, COMPILING = "cold, -j2", "warm, -j2", "cold, -j1", "compiling, -j2"
COMPILING_ALONE = "compiling, -j1"  # shows what a second core is worth on this machine
EDITED = "edited, -j2"

CURL_CONTRACTS = [ROOT / "benchmarks/real_code" / name
                  for name in ("common.h", "curl/llist.contracts.h")]
CURL_OPTIONS = ["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
                "-DCURL_ENABLE_SSL=OFF", "-DCURL_USE_LIBPSL=OFF", "-DBUILD_TESTING=OFF",
                "-DBUILD_EXAMPLES=OFF", "-DBUILD_LIBCURL_DOCS=OFF", "-DBUILD_MISC_DOCS=OFF",
                "-DENABLE_CURL_MANUAL=OFF"]
# A file with contracts, and one of the largest among those that the tool's main leads to.
CURL_EDITS = {"lib/llist.c": "  ++list->_size;", "src/tool_getparam.c": "  *usedarg = FALSE;"}


def write_makefile(root: Path, commands: list[str]) -> None:
    (root / "all.mk").write_text(
        "all:" + "".join(f" unit{n}" for n in range(len(commands))) + "\n"
        + "".join(f"unit{n}:\n\t@{command}\n" for n, command in enumerate(commands)))


def edit(file: Path, line: str) -> None:
    """Puts a new statement before the line, which moves all that follows it."""
    text = file.read_text()
    if line not in text:
        sys.exit(f"{file} has no line {line!r}")
    file.write_text(text.replace(line, f"  {{ volatile int added = 1; (void)added; }}\n{line}", 1))


def generate(root: Path, files: int, compiler: str) -> None:
    """Writes the sources, a compile database, and a Makefile with the same commands."""
    entries = []
    (root / "include").mkdir()
    for n in range(files):
        names = {"n": n, "neighbour": (n + 1) % files, "spare": n % 13 + 1}
        source = root / f"src/part{n // 100}/unit{n}.c"
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(START.substitute(names)
                          + "".join(PLAIN.substitute(names, k=k) for k in range(12))
                          + (ANNOTATED.substitute(names) if n % 10 == 0 else ""))
        (root / f"include/unit{n}.h").write_text(HEADER.substitute(names))
        entries.append({"directory": str(root), "file": str(source),
                        "command": f"{compiler} -Iinclude -o /dev/null -c {source}"})
    (root / "compile_commands.json").write_text(json.dumps(entries, indent=1))
    write_makefile(root, [entry["command"] for entry in entries])


def check(root: Path, proofs: int, jobs: int = 2, cold: bool = False) -> Measurement:
    if cold:
        shutil.rmtree(root / ".heapcheck", ignore_errors=True)
    run = with_all_memory(
        lambda: measure([BUILD / "heapcheck", f"-j{jobs}", "--format=json"], cwd=root))
    if run.status not in (0, 1) or json.loads(run.output)["summary"]["proved"] < proofs:
        sys.exit(f"heapcheck did not prove {proofs} functions")
    return run


def check_after_edit(root: Path, proofs: int, file: str, line: str) -> Measurement:
    edit(root / file, line)
    return check(root, proofs)


def compile_all(root: Path, jobs: int) -> Measurement:
    run = with_all_memory(lambda: measure(["make", "-r", "-f", "all.mk", f"-j{jobs}"], cwd=root))
    if run.status != 0:
        sys.exit("the project does not compile")
    return run


def measure_project(files: int, compiler: str | None, rounds: int) -> dict[str, Measurement]:
    """With a compiler, the project is also compiled and both are timed with one job too."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        generate(root, files, compiler or "cc")
        proofs = CONTRACTS_A_FILE * len(range(0, files, 10))
        rivals = {COLD: lambda: check(root, proofs, cold=True),
                  WARM: lambda: check(root, proofs),
                  EDITED: lambda: check_after_edit(root, proofs, "src/part0/unit0.c",
                                                   "    free(top);")}
        if compiler:
            rivals |= {ALONE: lambda: check(root, proofs, jobs=1, cold=True),
                       COMPILING: lambda: compile_all(root, 2),
                       COMPILING_ALONE: lambda: compile_all(root, 1)}
        return take_turns(rivals, rounds)


def configure_curl(checkout: Path, root: Path, compiler: str) -> None:
    """Makes a copy with our contracts for its linked list."""
    shutil.copytree(checkout, root, ignore=shutil.ignore_patterns(".git", "build", ".heapcheck"))
    subprocess.run(["cmake", "-S", root, "-B", root / "build", f"-DCMAKE_C_COMPILER={compiler}",
                    *CURL_OPTIONS], check=True, stdout=subprocess.DEVNULL)
    with (root / "lib/llist.c").open("a") as source:
        source.writelines(f'#include "{header}"\n' for header in CURL_CONTRACTS)
    entries = json.loads((root / "build/compile_commands.json").read_text())
    write_makefile(root, [f"cd {entry['directory']} && {entry['command']} -w -o /dev/null"
                          for entry in entries])


def measure_curl(checkout: Path, compiler: str, rounds: int) -> None:
    proofs = 10
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve() / "curl"
        configure_curl(checkout, root, compiler)
        runs = take_turns({
            COLD: lambda: check(root, proofs, cold=True),
            WARM: lambda: check(root, proofs),
            **{f"{file} edited": partial(check_after_edit, root, proofs, file, line)
               for file, line in CURL_EDITS.items()},
            COMPILING: lambda: compile_all(root, 2)}, rounds)
    print_table(["Run", "Wall", "CPU", "Memory", "CPU / compiling"],
                ([name, *figures(run), f"{run.cpu_seconds / runs[COMPILING].cpu_seconds:.3g}"]
                 for name, run in runs.items()))


def figures(run: Measurement) -> list[str]:
    return [f"{run.seconds:.2f} s", f"{run.cpu_seconds:.2f} s", f"{run.megabytes:.0f} MB"]


def print_ratios(projects: dict[int, dict[str, Measurement]]) -> None:
    def row(name: str, run: Measurement, other: Measurement, scale: float = 1) -> list[str]:
        return [name, f"{run.seconds / other.seconds * scale:.3g}",
                f"{run.cpu_seconds / other.cpu_seconds * scale:.3g}"]

    (size, first), *larger = projects.items()
    print_table(["Ratio", "Wall", "CPU"], [
        row("cold / compiling", first[COLD], first[COMPILING]),
        row("warm / compiling", first[WARM], first[COMPILING]),
        row("warm / cold", first[WARM], first[COLD]),
        row("-j1 / -j2, cold", first[ALONE], first[COLD]),
        row("-j1 / -j2, compiling", first[COMPILING_ALONE], first[COMPILING]),
        *(row(f"a file among {files} / among {size}, {name}", run, first[name], size / files)
          for files, runs in larger for name, run in runs.items())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 10000],
                        help="numbers of files; the first is also compiled and checked with -j1")
    parser.add_argument("--compiler", default=None, help="the peer; clang by default")
    parser.add_argument("--curl", type=Path, metavar="CHECKOUT", help="measure this instead")
    parser.add_argument("--rounds", type=int, default=1)
    options = parser.parse_args()
    compiler = options.compiler or find_clang()
    print(f"{describe_machine()}; {compiler}; medians of {options.rounds} rounds\n")
    if options.curl:
        measure_curl(options.curl, compiler, options.rounds)
        return
    projects = {files: measure_project(files, None if index else compiler, options.rounds)
                for index, files in enumerate(options.sizes)}
    print_table(["Files", "Run", "Wall", "CPU", "Memory"],
                ([files, name, *figures(run)]
                 for files, runs in projects.items() for name, run in runs.items()))
    print_ratios(projects)


if __name__ == "__main__":
    main()
