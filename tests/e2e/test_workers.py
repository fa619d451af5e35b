"""Workers: their number does not show, and their misfortunes stay their own."""

import errno
import json
import os
import pty
import re
import signal
import subprocess
import time

import pytest

from snippets import NODE, correct, faulty, unmodelled, write

WALK = """
/*@ requires list(p, next); ensures \\result == NULL; */
static inline struct node *walk(struct node *p) { while (p) p = p->next; return p; }
"""


def eventually(attempt):
    """What the attempt gives, once it gives something."""
    deadline = time.monotonic() + 120
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def open_if_read(pipe):
    try:
        return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
    except OSError as error:
        assert error.errno == errno.ENXIO
        return None


def has_lost_its_readers(descriptor):
    try:
        return not os.write(descriptor, b" ")
    except BrokenPipeError:
        return True


def test_the_number_of_workers_does_not_show(heapcheck, tmp_path):
    write(tmp_path, {"list.h": NODE + WALK, "broken.c": "?"})
    write(tmp_path, {f"{name}.c": '#include "list.h"\n' + correct() + faulty() + unmodelled()
                     for name in "abc"})
    one, many = (heapcheck("--format=json", f"-j{jobs}", "--cache", f"{jobs}.db", status=2).stdout
                 for jobs in (1, 6))
    assert one == many and one.count('"walk"') == 1


def test_a_file_that_crashes_the_compiler_costs_only_itself(heapcheck, tmp_path):
    write(tmp_path, {"a.c": "#pragma clang __debug crash\n" + NODE + correct("lost"),
                     "b.c": NODE + correct()})
    report = heapcheck.json("-j1", status=2)
    assert {error["file"] for error in report["errors"]} == {"a.c"}
    assert [function["name"] for function in report["functions"]] == ["clear"]


def test_a_function_that_runs_out_of_memory_costs_only_itself(heapcheck, build, tmp_path):
    if "HEAPCHECK_SANITIZE:BOOL=ON" in (build / "CMakeCache.txt").read_text():
        pytest.skip("AddressSanitizer cannot run under a limit on memory")
    hungry = ("/*@ requires ring(p, next); ensures ring(\\result, next); */\n"
              f"struct node *hungry(struct node *p) {{ {'p = p->next; ' * 300} return p; }}\n")
    write(tmp_path, {"a.c": NODE + correct("before") + hungry + correct("after") + faulty()})
    done = heapcheck("--format=json", "-j1", "--memory-limit=32", "--timeout=200", status=1)
    functions = json.loads(done.stdout)["functions"]
    assert [function["verdict"] for function in functions] == [
        "proved", "unknown", "proved", "violated"]
    assert re.search("out of memory|within 32 MB", functions[1]["findings"][0]["message"])
    assert done.stderr == "" and "functions:    3" in heapcheck("cache", "stats").stdout


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_ends_every_process_and_keeps_what_was_solved(heapcheck, tmp_path, stop):
    write(tmp_path, {"a.c": NODE + correct(), "b.c": '#include "pipe.h"\n' + NODE + correct()})
    os.mkfifo(tmp_path / "pipe.h")  # reading it never ends
    with subprocess.Popen([heapcheck.path, "-j1"], cwd=tmp_path, stderr=subprocess.PIPE) as run:
        try:
            pipe = eventually(lambda: open_if_read(tmp_path / "pipe.h"))
        finally:
            run.send_signal(stop)
        status = run.wait(timeout=120)
        if stop != signal.SIGKILL:
            assert status == 128 + stop and b"interrupted" in run.stderr.read()
    eventually(lambda: has_lost_its_readers(pipe))
    os.close(pipe)
    assert "files:        1" in heapcheck("cache", "stats").stdout


def test_only_a_terminal_sees_colour(heapcheck, tmp_path):
    def on_a_terminal(**variables):
        screen, terminal = pty.openpty()
        heapcheck("--no-progress", capture_output=False, stdout=terminal, status=1,
                  env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables})
        os.close(terminal)
        with open(screen, "rb", buffering=0) as shown:
            return shown.read(4096)

    write(tmp_path, {"a.c": NODE + faulty()})
    assert "\033" not in heapcheck(status=1).stdout
    assert b"\033[1;31merror" in on_a_terminal()
    assert b"\033" not in on_a_terminal(NO_COLOR="1")


def test_only_a_terminal_sees_progress(heapcheck, tmp_path):
    write(tmp_path, {"a.c": "", "b.c": ""})
    assert "of 2 files" not in heapcheck("--no-cache").stderr
    screen, terminal = pty.openpty()
    heapcheck(capture_output=False, stdout=subprocess.DEVNULL, stderr=terminal,
              env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    progress, _, after = shown.rpartition("\r\033[K")
    assert "0 of 2 files" in progress and "of 2 files" not in after
