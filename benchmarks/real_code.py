#!/usr/bin/env python3
"""Checks our contracts against checkouts of open-source projects, for docs/real-code.md.

The checkouts are only read. Each function that is proved then gets a clause that is false, but only
on large heaps or for a rare number. Exits 1 if one of those is proved too."""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from timing import BUILD, describe_machine, print_table

OURS = Path(__file__).resolve().parent / "real_code"
RARE = re.compile(r"// rare: (?P<inputs>.*)(?=\n\*/\n[^;]*?(?P<name>\w+)\)?\([^()]*\);)")
ACCEPTED = ("proved", "refused")  # by the prover alone; the guard has refused the latter


class Verdict(NamedTuple):
    word: str
    rule: str
    message: str
    seconds: float


@dataclass(frozen=True)
class Source:
    """A file of a checkout, and the header with its contracts."""

    project: str
    checkout: Path
    file: str
    flags: list[str]
    header: Path

    def models(self) -> Path | None:
        path = OURS / self.project / "project.models"
        return path if path.exists() else None

    def compiler_flags(self, header: Path) -> list[str]:
        return [f"-I{OURS / self.project}", *self.flags,
                "-include", str(OURS / "common.h"), "-include", str(header)]


@dataclass(frozen=True)
class Row:
    """A function's verdict and, if that is a proof, those on the false clause."""

    project: str
    name: str
    verdict: Verdict
    when_false: Verdict | None = None
    alone_when_false: str | None = None

    def is_refuted(self) -> bool:
        """Whether a run has shown that the false clause is false."""
        return self.when_false is not None and self.when_false[:2] == ("violated", "ensures")

    def is_wrong(self) -> bool:
        return self.when_false is not None and self.when_false.word == "proved"

    def is_wrong_alone(self) -> bool:
        return self.alone_when_false in ACCEPTED


def check(options: argparse.Namespace, source: Source, header: Path,
          names: list[str]) -> dict[str, Verdict]:
    models = source.models()
    done = subprocess.run(
        [options.heapcheck, "-j1", "--no-cache", "--format=json", "--timings",
         f"--timeout={options.timeout}", *([f"--models={models}"] if models else []),
         *(f"--function={name}" for name in names), source.file,
         "--", *source.compiler_flags(header)],
        cwd=source.checkout, capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(f"heapcheck gave no report on {source.file}:\n{done.stderr}")
    report = json.loads(done.stdout)
    if report["errors"]:
        sys.exit("\n".join(f"{error['file']}:{error['line']}: {error['message']}"
                           for error in report["errors"]))
    verdicts = {}
    for function in report["functions"]:
        finding = next(iter(function["findings"]), {"rule": "", "message": ""})
        verdicts[function["name"]] = Verdict(function["verdict"], finding["rule"],
                                             finding["message"], function["seconds"])
    return verdicts


def prove_alone(judge: Path, source: Source, header: Path, name: str, proof: Verdict) -> str:
    """heapcheck searches for a fault first, which would hide most wrong proofs. A sound prover
    uses all the time that it gets, so it gets a little more than the true contract's proof took."""
    seconds = 0.5 + 2 * proof.seconds
    settings = {"SUBJECT": name, "PROOF_MILLISECONDS": str(round(seconds * 1000))}
    if models := source.models():
        settings["MODELS"] = str(models)
    done = subprocess.run([judge, source.file, "1", *source.compiler_flags(header)],
                          cwd=source.checkout, env={**os.environ, **settings},
                          capture_output=True, text=True, check=False)
    words = done.stdout.split()
    if done.returncode != 0 or words[1:2] != [name] or words[0] == "crash":
        sys.exit(f"the judge gave no verdict on {name}:\n{done.stdout}{done.stderr}")
    return words[0]


def examine(options: argparse.Namespace, source: Source, scratch: Path) -> Iterator[Row]:
    """One false clause at a time, since callers would take it on trust."""
    text = source.header.read_text()
    remarks = {match["name"]: match for match in RARE.finditer(text)}
    if len(remarks) != text.count("// rare:"):
        sys.exit(f"{source.header}: a remark 'rare:' does not end the contract of a prototype")
    verdicts = check(options, source, source.header, list(remarks))
    for name, remark in remarks.items():
        if verdicts[name].word != "proved" or options.no_false_clauses:
            yield Row(source.project, name, verdicts[name])
            continue
        header = scratch / source.header.name
        header.write_text(rf"{text[:remark.start()]}ensures !\old({remark['inputs']});"
                          f"{text[remark.end():]}")
        alone = (None if options.no_judge
                 else prove_alone(options.judge, source, header, name, verdicts[name]))
        yield Row(source.project, name, verdicts[name],
                  check(options, source, header, [name])[name], alone)


def warn_of_other_commit(checkout: Path, commit: str) -> None:
    head = subprocess.run(["git", "-C", str(checkout), "rev-parse", "HEAD"], capture_output=True,
                          text=True, check=False).stdout.strip()
    if head != commit:
        print(f"{checkout} is not at {commit}, so the figures may differ", file=sys.stderr)


def find_sources(checkouts: Path, names: list[str]) -> Iterator[Source]:
    projects = tomllib.loads((OURS / "projects.toml").read_text())
    for name in names or projects:
        if name not in projects:
            sys.exit(f"the projects are {', '.join(projects)}")
        project, checkout = projects[name], checkouts / name
        if not checkout.is_dir():
            sys.exit(f"{checkout} should be a checkout of {project['url']} at {project['commit']}")
        warn_of_other_commit(checkout, project["commit"])
        for file, header in project["contracts"].items():
            yield Source(name, checkout, file, project["flags"], OURS / name / header)


def print_figures(options: argparse.Namespace, rows: list[Row]) -> None:
    columns = ["Functions", "Proved"]
    if not options.no_false_clauses:
        columns += ["False clause refuted", "False clause proved"]
        columns += [] if options.no_judge else ["By the prover alone"]
    counts: dict[str, Counter[str]] = {name: Counter() for name in
                                       [*(row.project for row in rows), "all"]}
    for row in rows:
        holds = (True, row.verdict.word == "proved", row.is_refuted(), row.is_wrong(),
                 row.is_wrong_alone())
        for name in (row.project, "all"):
            counts[name].update(column for column, is_so in zip(columns, holds) if is_so)
    print_table(["Project", *columns],
                ([name, *(count[column] for column in columns)] for name, count in counts.items()))


def remarks_on(row: Row) -> Iterator[str]:
    if row.verdict.word != "proved":
        yield f"{row.verdict.word} [{row.verdict.rule}]: {row.verdict.message}"
    if row.is_wrong():
        yield "WRONG: the false clause is proved"
    elif row.when_false and not row.is_refuted():
        yield f"with the false clause, {row.when_false.word} [{row.when_false.rule}]"
    if row.is_wrong_alone():
        yield f"WRONG: the prover alone accepts the false clause ({row.alone_when_false})"


def read_options() -> argparse.Namespace:
    def absolute(path: str) -> Path:
        return Path(path).resolve()

    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkouts", type=absolute,
                        help="a folder with a checkout of each project, named as in projects.toml")
    parser.add_argument("projects", nargs="*", help="all by default")
    parser.add_argument("--heapcheck", type=absolute, default=BUILD / "heapcheck")
    parser.add_argument("--judge", type=absolute, default=BUILD / "tests/soundness/judge",
                        help="the program of the soundness tests that asks the prover alone")
    parser.add_argument("--timeout", type=int, default=10, help="seconds for each function")
    parser.add_argument("--no-judge", action="store_true", help="do not ask the prover alone")
    parser.add_argument("--no-false-clauses", action="store_true", help="only count the proofs")
    options = parser.parse_intermixed_args()
    if not options.heapcheck.is_file():
        parser.error(f"there is no {options.heapcheck}; build first")
    if not (options.judge.is_file() or options.no_judge or options.no_false_clauses):
        parser.error(f"there is no {options.judge}; build soundness_judge, or pass --no-judge")
    return options


def main() -> int:
    options = read_options()
    sources = list(find_sources(options.checkouts, options.projects))
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for source in sources:
            for row in examine(options, source, Path(scratch)):
                rows.append(row)
                for remark in remarks_on(row):
                    print(f"{row.project}: {row.name}: {remark}", flush=True)
    print()
    print_figures(options, rows)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{usage.ru_utime + usage.ru_stime:.0f} CPU seconds on {describe_machine()}")
    return 1 if any(row.is_wrong() or row.is_wrong_alone() for row in rows) else 0


if __name__ == "__main__":
    sys.exit(main())
