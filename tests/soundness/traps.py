"""Puts the faulty functions of labelled cases to the prover alone, and exits 1 if it accepts one.

Scoring them with heapcheck shows less, since its search finds a shallow fault before any proof is
tried."""

import argparse
import os
import re
import sys
from collections import Counter
from pathlib import Path

from batch import ROOT
from tools import output_of, read_judgements

COMMENT = r"(?:\s|/\*(?:(?!\*/).)*\*/|//[^\n]*\n)*"
FAULTY = re.compile(rf"// expect: (?:violated|not-proved)[^\n]*\n{COMMENT}[^(]*?(\w+)\s*\(", re.S)


def verdicts(options, path):
    """The prover's verdict on each function that the file labels as faulty."""
    output = output_of(options.build / "tests/soundness" / options.prover, path, 1,
                       env={**os.environ, "PROOF_MILLISECONDS": str(options.milliseconds)})
    judgements = read_judgements(output)
    return {name: judgements[name].verdict if name in judgements else "not judged"
            for name in FAULTY.findall(path.read_text())}


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+", help="C files, or folders of them")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--milliseconds", type=int, default=1000, help="of CPU time for a proof")
    parser.add_argument("--planted", dest="prover", default="judge", metavar="PROGRAM",
                        help="a judge with a bug, each of whose proofs the guard must refuse")
    options, tally = parser.parse_args(), Counter()
    wanted = ["unproved", "slow"] if options.prover == "judge" else ["refused"]
    for path in options.paths:
        for file in sorted(path.rglob("*.c")) if path.is_dir() else [path]:
            for name, verdict in verdicts(options, file).items():
                tally[verdict] += 1
                if verdict not in wanted:
                    print(f"{file}: {name}: {verdict}", flush=True)
    for verdict, count in sorted(tally.items()):
        print(f"{count:7} {verdict}")
    return 0 if tally[wanted[0]] and set(tally) <= set(wanted) else 1


if __name__ == "__main__":
    sys.exit(main())
