"""Follows docs/tutorial.md as a reader would, and holds each command to the output that it shows.

A `c` block is the file, a `diff` block an edit to it, and a `console` block commands with their
output, in which a line of `...` stands for any lines and `...` within a line for any text.
"""

import os
import re
import subprocess

import pytest

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def matches(shown, output):
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else
                      ".*".join(map(re.escape, line.split("..."))) + "\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, output) is not None


def edit(file, diff):
    def side(sign):
        return "".join(line[1:] for line in diff.splitlines(True) if line[0] in " " + sign)

    text = file.read_text()
    assert text.count(side("-")) == 1, f"the edit does not fit:\n{diff}\n{text}"
    file.write_text(text.replace(side("-"), side("+")))


def run(commands, folder, build):
    status = 0
    for command, shown in COMMAND.findall(commands):
        done = subprocess.run(["sh", "-c", f"(exit {status}); {command}"], cwd=folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300,
                              env={**os.environ, "PATH": f"{build}:{os.environ['PATH']}"})
        assert matches(shown, done.stdout), f"$ {command}\n{done.stdout}\nis not\n\n{shown}"
        status = done.returncode


def test_tutorial(root, build, tmp_path):
    file = tmp_path / "jobs.c"
    blocks = BLOCK.findall((root / "docs/tutorial.md").read_text())
    assert blocks[0][0] == "c" and "/*@" not in blocks[0][1]
    file.write_text(blocks[0][1])
    for kind, text in blocks[1:]:
        if kind == "diff":
            edit(file, text)
        else:
            assert kind == "console"
            run(text, tmp_path, build)


@pytest.mark.parametrize("shown, output, expected", [
    ("a\n...\nd\n", "a\nb\nc\nd\n", True),
    ("a ... d\n", "a b c d\n", True),
    ("a ... d\n", "a b\nc d\n", False),
    ("a\n", "a\nb\n", False),
    ("", "a\n", False),
])
def test_only_what_is_marked_may_be_left_out(shown, output, expected):
    assert matches(shown, output) == expected
