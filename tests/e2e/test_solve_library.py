"""The solver's library, installed and used from outside the checkout."""

import re
import shlex

import pytest
from project import run


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    run("cmake", "--install", build, "--component", "library", "--prefix", folder)
    return folder


def test_the_example_builds_with_pkg_config(prefix, build, tmp_path):
    cache = (build / "CMakeCache.txt").read_text()
    compiler = re.search(r"^CMAKE_C_COMPILER:\w+=(.*)", cache, re.MULTILINE)[1]
    sanitizers = ["-fsanitize=address,undefined"] * ("HEAPCHECK_SANITIZE:BOOL=ON" in cache)
    [description], [example] = prefix.rglob("heapcheck-solver.pc"), prefix.rglob("example.c")
    flags = run("pkg-config", "--cflags", "--libs", "heapcheck-solver",
                env={"PKG_CONFIG_PATH": str(description.parent)})
    run(compiler, "-std=c99", "-Wall", "-Wpedantic", "-Werror", *sanitizers, example,
        *shlex.split(flags), "-o", tmp_path / "example")
    output = run(tmp_path / "example", env={"LD_LIBRARY_PATH": str(description.parents[1])})
    assert output == "sat\nunsat\nunsat\n"


def symbols(prefix, which):
    [library] = prefix.rglob("libheapcheck-solver.so")
    lines = run("nm", "--dynamic", "--without-symbol-versions", which, library).splitlines()
    return {line.split()[-1] for line in lines}


def test_it_exports_what_its_one_header_declares(prefix):
    [header] = prefix.rglob("*.h")
    declared = set(re.findall(r"\b(heapcheck_\w+)\(", header.read_text()))
    assert symbols(prefix, "--defined-only") == declared


def test_it_neither_prints_nor_exits(prefix):
    used = symbols(prefix, "--undefined-only")
    assert "malloc" in used
    assert not used & {"stdout", "stderr", "printf", "puts", "write", "exit", "_exit", "signal"}
