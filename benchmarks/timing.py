"""What all benchmarks share: timing whole processes against each other, and printing the figures.

Commands that are to be compared take turns, so that a change in the machine's load hits them alike.
"""

import os
import platform
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("HEAPCHECK_BUILD", ROOT / "build")).resolve()

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measurement:
    """One run of a command, with the processes that it waited for."""

    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak resident size of its largest process
    status: int  # negative for a signal
    output: str
    timed_out: bool = False


def measure(command: Command, cwd: Path | None = None, timeout: float = 3600) -> Measurement:
    """Runs the command once. Its standard error is dropped."""
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=subprocess.DEVNULL)
        timer = threading.Timer(timeout, os.kill, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Measurement(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024,
                           process.returncode, output.read().decode(errors="replace"),
                           seconds >= timeout)


def shared_size(process: int) -> int:
    """The kilobytes of a process and its descendants, with each shared page counted once."""
    try:
        sizes = Path(f"/proc/{process}/smaps_rollup").read_text().partition("\nPss:")[2].split()
        children = [int(child) for listing in Path(f"/proc/{process}/task").glob("*/children")
                    for child in listing.read_text().split()]
    except OSError:  # it has just ended
        return 0
    return (int(sizes[0]) if sizes else 0) + sum(map(shared_size, children))


def with_all_memory(run: Callable[[], Measurement]) -> Measurement:
    """The run, with the peak of all its processes together if that is more than the largest's."""
    done, peak = threading.Event(), 0

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.25):
            children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
            peak = max(peak, sum(shared_size(int(child)) for child in children))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = run()
    finally:
        done.set()
        watcher.join()
    return replace(result, megabytes=max(result.megabytes, peak / 1024))


def total(parts: Iterable[Measurement]) -> Measurement:
    """Runs that were made one after another, as one."""
    runs = list(parts)
    return Measurement(sum(run.seconds for run in runs), sum(run.cpu_seconds for run in runs),
                       max(run.megabytes for run in runs),
                       max((run.status for run in runs), key=abs),
                       "".join(run.output for run in runs), any(run.timed_out for run in runs))


def take_turns(rivals: Mapping[str, Callable[[], Measurement]],
               rounds: int) -> dict[str, Measurement]:
    """Runs each rival once a round, and gives each one's run of median time."""
    runs: dict[str, list[Measurement]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            runs[name].append(rival())
    return {name: sorted(runs[name], key=lambda run: run.seconds)[(rounds - 1) // 2]
            for name in rivals}


def geometric_mean(ratios: Iterable[float]) -> float:
    return statistics.geometric_mean(ratios)


def find_clang() -> str:
    for name in ("clang-19", "clang-18", "clang-17", "clang-16", "clang"):
        if shutil.which(name):
            return name
    sys.exit("clang is not installed")


def describe_machine() -> str:
    """The processor, its cores and the present load: what a figure must be read against."""
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return (f"{models[0] if models else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"load average {os.getloadavg()[0]:.1f}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, ready for docs/benchmarks.md."""
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    print()
