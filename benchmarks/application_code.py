#!/usr/bin/env python3
"""Checks application functions of whole projects with no models, for docs/real-code.md.

Each project is a configured checkout in CHECKOUTS with a compile_commands.json at its top, and is
only read. The files that get contracts are copied, and the copies take their place in the database.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

from timing import BUILD, print_table

OURS = Path(__file__).resolve().parent / "application_code"
ENTRY = re.compile(r"^== (\S+) (\w+)\n(.*?)(?=^== |\Z)", re.M | re.S)


def annotate(text: str, name: str, contract: str) -> str:
    """The contract goes after the last blank line, comment or brace before the definition."""
    head = re.search(rf"^(?:\w[^;{{}}()\n]*\n)?(?:\w[^;{{}}()\n]*)?\b{name}\([^;{{}}]*\)\n{{",
                     text, re.M)
    if not head:
        sys.exit(f"no definition of {name} was found")
    return f"{text[:head.start()]}/*@ {contract.strip()} */\n{text[head.start():]}"


def prepare(checkout: Path, work: Path) -> tuple[list[Path], list[str]]:
    """Writes the copies and their database. Gives the copies, and the functions' names."""
    texts: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for file, name, contract in ENTRY.findall((OURS / f"{checkout.name}.contracts").read_text()):
        texts[file].append((name, contract))
    database = json.loads((checkout / "compile_commands.json").read_text())
    for file, contracts in texts.items():
        original, copy = checkout / file, work / file
        text = original.read_text(errors="surrogateescape")
        for name, contract in contracts:
            text = annotate(text, name, contract)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, errors="surrogateescape")
        for entry in database:
            if Path(entry["directory"], entry["file"]) == original:
                words = entry.pop("arguments", None) or entry.pop("command").split()
                entry["arguments"] = [word for word in words if not word.endswith(".c")]
                entry["arguments"] += ["-iquote", str(original.parent), str(copy)]
                entry["file"] = str(copy)
    (work / "compile_commands.json").write_text(json.dumps(database))
    return [work / file for file in texts], [name for each in texts.values() for name, _ in each]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", type=Path)
    parser.add_argument("work", type=Path, help="for the copies, the caches and the reports")
    parser.add_argument("projects", nargs="*",
                        default=sorted(path.stem for path in OURS.glob("*.contracts")))
    parser.add_argument("--heapcheck", default=BUILD / "heapcheck")
    parser.add_argument("--timeout", default="10")
    options = parser.parse_args()
    rows = []
    for project in options.projects:
        work = (options.work / project).resolve()
        copies, names = prepare((options.checkouts / project).resolve(), work)
        done = subprocess.run([options.heapcheck, "-j1", "--format=json", "-p", work,
                               f"--timeout={options.timeout}",
                               *(f"--function={name}" for name in names), *copies],
                              cwd=work, stdout=subprocess.PIPE, text=True, check=False)
        (work / "report.json").write_text(done.stdout)
        found = {each["name"]: each for each in json.loads(done.stdout)["functions"]}
        for name in names:
            function = found.get(name, {"verdict": "error", "findings": []})
            rules = [finding["rule"] for finding in function["findings"]]
            rows.append([project, name, function["verdict"], " ".join(rules)])
    print_table(["Project", "Function", "Verdict", "Rule"], rows)
    print(", ".join(f"{count} {word}" for word, count in Counter(row[2] for row in rows).items()))


if __name__ == "__main__":
    main()
