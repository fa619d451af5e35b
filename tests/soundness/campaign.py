"""Tries to catch heapcheck out with random programs, and exits 1 if it does.

  proofs       holds the prover, on its own, against the search of all small heaps
  samples      the same, but only on mutants of the samples and the labelled cases
  runs         holds the interpreter's runs against native runs under AddressSanitizer
  reproducers  compiles and runs the reproducers of violations, each of which must fail

Work comes in batches, one for each seed. Findings are shrunk and written out. Ctrl-C prints the
counts so far, and the seed to go on from."""

import argparse
import itertools
import signal
import sys
import tempfile
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from batch import ROOT, Batch
from shrink import shrink
from tools import Tools

SHRUNK = 2  # findings of a batch; the others are mostly the same again


def shrunk(tools, finding):
    def still_failing(functions):
        found = finding.examine(tools.compilable(finding.unit.holding(functions)))
        return [function for function, what in found.items() if what == finding.complaint]

    return shrink(finding.function, still_failing)


def run_batch(options, seed):
    """Its counts, and for each finding the name and the text of a file that shows it."""
    with tempfile.TemporaryDirectory() as scratch:
        batch = Batch(Tools(options.build.resolve(), Path(scratch)), seed)
        getattr(batch, options.subject)()
        files = {}
        for index, finding in enumerate(batch.findings):
            is_shrunk = index < SHRUNK and not options.no_shrink
            function = shrunk(batch.tools, finding) if is_shrunk else finding.function
            files[f"seed{seed}_{index}.c"] = (finding.unit.preamble,
                                              f"/* {finding.complaint} */\n{function.text()}")
        return batch.tally, files


def batches(options):
    """In the order of their seeds, so that the outcome does not depend on the number of jobs."""
    with ThreadPoolExecutor(options.jobs) as pool:
        started = deque()
        for seed in itertools.count(options.seed):
            started.append(pool.submit(run_batch, options, seed))
            if len(started) == options.jobs:
                yield started.popleft().result()


def read_options():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("subject", choices=("proofs", "samples", "runs", "reproducers"))
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--seed", type=int, default=0, help="of the first batch")
    parser.add_argument("--programs", type=int, default=1000, help="at least so many")
    parser.add_argument("--findings", type=Path, help="a folder; BUILD/findings by default")
    parser.add_argument("-j", "--jobs", type=int, default=1)
    parser.add_argument("--no-shrink", action="store_true")
    return parser.parse_args()


def main():
    options, tally = read_options(), Counter()
    folder, seed = options.findings or options.build / "findings", options.seed
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        for counts, files in batches(options):
            tally.update(counts)
            seed += 1
            for name, (preamble, function) in files.items():
                folder.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(f"{preamble}\n{function}")
                print(f"{folder / name}:\n{function}", flush=True)
            if tally["programs"] >= options.programs:
                break
    except KeyboardInterrupt:
        print(f"interrupted; go on with --seed {seed}")
    for name, count in sorted(tally.items()):
        print(f"{count:7} {name}")
    return 0 if tally["programs"] >= options.programs and not tally["findings"] else 1


if __name__ == "__main__":
    sys.exit(main())
