"""--timeout counts a function's own CPU time, and does not hide why it cannot be proved."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from snippets import NODE, correct, write

REVERSE = """
/*@ requires list(p, next); ensures list(\\result, next); */
struct node *reverse%d(struct node *p) {
    struct node *r = 0;
    while (p) { struct node *n = p->next; p->next = r; r = p; p = n; }
    return r;
}
"""
OBSTACLES = {
    "pthread_exit(p);": "a call of 'pthread_exit'",
    "helper(p);": "a call of 'pthread_exit'",
    '__asm__("nop" : "+r"(p));': "assembly",
}
CALLEES = """
void pthread_exit(void *);
static void helper(struct node *p) { pthread_exit(p); }
"""


def slow(statement):
    return (f"{NODE}{CALLEES}/*@ requires ring(p, next); ensures ring(\\result, next); */\n"
            f"struct node *slow(struct node *p) {{ {'p = p->next; ' * 150}\n"
            f"{statement} return p; }}\n")


def descendants(process):
    try:
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    except OSError:
        return []
    return [each for child in map(int, children) for each in (child, *descendants(child))]


def signal_workers(run, number):
    """Each worker for a file leads a process group."""
    for process in descendants(run.pid):
        try:
            os.killpg(process, number)
        except ProcessLookupError:
            pass


def start_checking(heapcheck, *arguments):
    """Returns once a proof is under way."""
    run = subprocess.Popen([heapcheck.path, "--format=json", "--no-cache", "-j1", *arguments,
                            "--dump-formulas=formulas"], cwd=heapcheck.folder,
                           stdout=subprocess.PIPE)
    while run.poll() is None and not list(heapcheck.folder.glob("formulas/*.smt2")):
        time.sleep(0.002)
    return run


def test_a_pause_changes_no_verdict(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + "".join(REVERSE % i for i in range(8))})
    with start_checking(heapcheck, "--timeout=2") as run:
        signal_workers(run, signal.SIGSTOP)
        time.sleep(5)
        signal_workers(run, signal.SIGCONT)
        functions = json.load(run.stdout)["functions"]
    assert [function["verdict"] for function in functions] == ["proved"] * 8


@pytest.mark.parametrize("statement", OBSTACLES)
def test_a_timeout_does_not_hide_a_known_cause(heapcheck, tmp_path, statement):
    write(tmp_path, {"a.c": slow(statement)})
    [finding] = heapcheck.json("--timeout=1e-9", status=1)["functions"][0]["findings"]
    assert finding["rule"] == "unsupported" and OBSTACLES[statement] in finding["message"]
    assert "ran out of time" in json.dumps(finding)
    assert "functions:    0" in heapcheck("cache", "stats").stdout


def test_nor_does_the_timer_that_ends_a_worker(heapcheck, tmp_path):
    quick = "/*@ requires \\valid(p); */ void quick(struct node *p) { p->next = 0; }\n"
    write(tmp_path, {"a.c": NODE + quick + slow("pthread_exit(p);").replace(NODE, "")})
    with start_checking(heapcheck, "--timeout=200") as run:
        worker = descendants(run.pid)[-1]
        busy_from = ticks_used(worker) + 10
        while ticks_used(worker) < busy_from:
            time.sleep(0.01)
        os.kill(worker, signal.SIGPROF)
        [finding] = json.load(run.stdout)["functions"][1]["findings"]
    assert finding["rule"] == "unsupported" and "'pthread_exit'" in finding["message"]


def test_clang_does_not_wait_for_a_pipe_that_has_been_read(heapcheck, tmp_path):
    write(tmp_path, {"a.c": '#include "pipe.h"\n' + correct()})
    os.mkfifo(tmp_path / "pipe.h")
    with subprocess.Popen(["tee", "pipe.h"], cwd=tmp_path, stdin=subprocess.PIPE) as writer:
        writer.stdin.write(NODE.encode())
        writer.stdin.close()
        assert heapcheck.verdicts("a.c") == {"clear": "proved"}


def ticks_used(process):
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return int(fields[11]) + int(fields[12])
