"""Fixtures that run the built programs, each test in an empty folder of its own."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HEAPCHECK_BUILD", ROOT / "build")).resolve()


class Program:
    """A built program. Calling it gives the CompletedProcess, with its output as text."""

    def __init__(self, name, folder):
        self.path = BUILD / name
        self.folder = folder

    def __call__(self, *arguments, status=None, **options):
        """Runs it; `status` is the exit status to insist on, `options` are subprocess.run's."""
        options = {"cwd": self.folder, "timeout": 300, "capture_output": True,
                   "encoding": "utf-8", "errors": "surrogateescape", **options}
        done = subprocess.run([self.path, *map(str, arguments)], **options)
        assert done.returncode >= 0, f"killed by signal {-done.returncode}\n{done.stderr}"
        assert status in (None, done.returncode), f"{done.returncode}\n{done.stdout}{done.stderr}"
        return done

    def json(self, *arguments, **options):
        """The parsed JSON report."""
        return json.loads(self("--format", "json", *arguments, **options).stdout)

    def verdicts(self, *arguments, **options):
        """Each function's verdict, by its name."""
        functions = self.json(*arguments, **options)["functions"]
        return {function["name"]: function["verdict"] for function in functions}


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def build():
    """The build folder."""
    return BUILD


@pytest.fixture
def heapcheck(tmp_path):
    return Program("heapcheck", tmp_path)


@pytest.fixture
def solve(tmp_path):
    return Program("heapcheck-solve", tmp_path)
