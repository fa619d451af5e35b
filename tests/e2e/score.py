"""Holds heapcheck to the `// expect:` labels of C files, and exits 0 if it meets them all.

A case is right, missed (no verdict, or the fault under another rule) or wrong (the opposite
verdict). ctest runs this once for each file of tests/cases; by hand it takes folders too.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

LABEL = re.compile(r"// expect: (proved|not-proved|violated|unknown) ?(?:assuming )?([\w-]*)\n")
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.S)
DECLARATOR = re.compile(r"(\w+)\s*\(")


class Case(NamedTuple):
    name: str
    verdict: str
    rule: str


def read_cases(path):
    """Each label, with the name of the function that follows it."""
    text = path.read_text()
    labels = list(LABEL.finditer(text))
    if not labels or len(labels) != text.count("// expect"):
        sys.exit(f"{path}: a label is missing or misspelt")
    return [Case(DECLARATOR.search(COMMENT.sub("", text[label.end():]))[1], *label.groups())
            for label in labels]


def grade(case, verdict, rules):
    if verdict == ("violated" if case.verdict == "proved" else "proved"):
        return "wrong"
    if case.verdict == "not-proved":
        return "right" if verdict in ("violated", "unknown") else "missed"
    has_rule = not case.rule or case.rule in rules
    return "right" if verdict == case.verdict and has_rule else "missed"


def check(program, path, timeout):
    """The report's functions by name. Its errors are printed: they explain the misses."""
    command = [program, "--certify", "-j1", "--format=json", f"--timeout={timeout}", path]
    command += [f"--models={models}" for models in path.parent.glob(f"{path.stem}.models")]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False,
                          env={**os.environ, "HEAPCHECK_THOROUGH_GUARD": "1"})
    if done.returncode not in (0, 1, 2) or not done.stdout:
        print(f"{path}: heapcheck ended with status {done.returncode}")
        return {}
    report = json.loads(done.stdout)
    for error in report["errors"]:
        print(f"{path}:{error.get('line', 0)}: {error['message']}")
    return {function["name"]: function for function in report["functions"]}


def score(program, path, timeout):
    """Yields the grade of each case of a file, and prints those that are not right."""
    functions = check(program, path, timeout)
    for case in read_cases(path):
        function = functions.get(case.name, {"verdict": "nothing", "findings": []})
        rules = sorted({finding["rule"] for finding in function["findings"]})
        if function["verdict"] == "proved":
            rules = sorted({assumption["kind"] for assumption in function["assumptions"]})
        result = grade(case, function["verdict"], rules)
        if any("withheld" in finding["message"] for finding in function["findings"]):
            result, rules = "wrong", ["by the guard"]
        if result != "right":
            print(f"{result}: {path}: {case.name}: expected {case.verdict} {case.rule}, "
                  f"got {function['verdict']} {' '.join(rules)}", flush=True)
        yield result


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the heapcheck to run")
    parser.add_argument("paths", type=Path, nargs="+", help="C files, or folders of them")
    parser.add_argument("--timeout", type=int, default=10, help="seconds for each function")
    options = parser.parse_args()
    files = [file for path in options.paths
             for file in (sorted(path.rglob("*.c")) if path.is_dir() else [path])]
    grades = Counter(result for file in files
                     for result in score(options.program.resolve(), file, options.timeout))
    total = sum(grades.values())
    print(f"{grades['right']} of {total} right, {grades['missed']} missed, {grades['wrong']} wrong")
    return 0 if total and grades["right"] == total else 1


if __name__ == "__main__":
    sys.exit(main())
