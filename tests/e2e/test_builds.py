"""Compile databases as real builds write them, and sources as real editors save them."""

import os

import pytest

from project import Project, run
from snippets import NODE, correct, correct_if, faulty, write, write_database

BOTH_PROVED = {"pop": "proved", "push": "proved"}


def test_meson(heapcheck, tmp_path):
    project = Project(tmp_path / "project")
    write(project.folder, {"meson.build":
                           "project('stack', 'c', default_options: ['werror=true'])\n"
                           "library('stack', 'pop.c', 'push.c', include_directories: 'include')\n"})
    project.run("meson", "setup", "out")
    assert heapcheck.verdicts("-p", "out", cwd=project.folder, status=0) == BOTH_PROVED


def test_bear(heapcheck, tmp_path):
    project = Project(tmp_path / "project")
    project.run("bear", "--", "make", "pop.o", "push.o", "CFLAGS=-Iinclude -O2 -MMD",
                env={"no_proxy": "*"})
    assert heapcheck.verdicts(cwd=project.folder, status=0) == BOTH_PROVED


def test_a_gcc_release_build_works_and_none_of_its_files_are_written(heapcheck, tmp_path):
    write(tmp_path, {
        "src/a.c": '#include <stddef.h>\n#include <string.h>\n#include "node.h"\n'
                   + correct_if("defined NDEBUG && FROM_FILE && FROM_ALL")
                   + "int old(void) { int unused; return undeclared(); }\n",
        "src/b.cpp": "class c {};", "src/c.S": "nop", "include/node.h": NODE,
        "build/flags.rsp": "-DFROM_FILE -I../include",
        "build/all.h": "#define FROM_ALL 1", "build/all.h.gch": "gpch, as gcc writes it"})
    write_database(tmp_path, [
        ("../src/a.c", "ccache gcc @flags.rsp -O2 -D_FORTIFY_SOURCE=2 -DNDEBUG -Wall -Werror "
                       "-Wlogical-op -fconserve-stack -mindirect-branch=thunk -include all.h "
                       "-fplugin=./p.so -Xclang -load -Xclang ./p.so -save-temps -MD -MF a.d "
                       "-o a.o '-DX=$(touch x)' ; touch y"),
        ("../src/b.cpp", "g++"), ("../src/c.S", "gcc")])
    before = set(tmp_path.rglob("*"))
    assert heapcheck.verdicts("--no-cache", status=0) == {"clear": "proved"}
    assert set(tmp_path.rglob("*")) == before


def test_each_way_of_compiling_a_file_is_checked(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + "/*@ requires \\valid(p); */\nvoid clear(struct node *p)\n"
                                   "{ (sizeof p == 4 ? 0 : p)->next = 0; }\n"})
    write_database(tmp_path, [("../a.c", "cc -m64")])
    assert heapcheck.verdicts("a.c") == {"clear": "proved"}
    write_database(tmp_path, [("../a.c", "cc -m64"), ("../a.c", "cc -m32"), ("../a.c", "cc -m64")])
    assert [function["verdict"] for function in heapcheck.json()["functions"]] == ["violated"]


def test_a_target_without_its_c_library_is_told_so(heapcheck, tmp_path):
    write(tmp_path, {"a.c": "#include <stdlib.h>\n" + NODE + correct(), "libc/stdlib.h": ""})
    write_database(tmp_path, [("../a.c", "arm-none-eabi-gcc --sysroot=empty")])
    assert "the target's C library is missing" in heapcheck(status=2).stdout
    assert heapcheck.verdicts("--", "-isystem", "libc") == {"clear": "proved"}


def test_paths_choose_among_the_database_and_flags_add_to_it(heapcheck, tmp_path):
    write(tmp_path, {"lib/a.c": correct_if("BUILT"), "lib/unbuilt.c": "?", "b.c": "?",
                     "lib/c.h": correct_if("BUILT", "in_header"), "node.h": NODE})
    write_database(tmp_path, [("../lib/a.c", "cc -DBUILT"), ("../b.c", "cc")])
    assert heapcheck.verdicts("-p", "build", "lib", "lib/c.h", "--", "-include", "node.h",
                              status=0) == {"clear": "proved", "in_header": "proved"}


def test_a_stale_database_costs_only_its_stale_entries(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct(), "b.c": ""})
    write_database(tmp_path, [("../a.c", "cc"), ("../b.c", "cc @gone.rsp"), ("../gone.c", "cc")])
    report = heapcheck.json(status=2)
    assert report["summary"]["proved"] == 1
    messages = {error["file"]: error["message"] for error in report["errors"]}
    assert "gone.rsp" in messages["b.c"] and "build first" in messages["gone.c"]


def test_encodings_and_odd_names_change_no_verdict_or_line(heapcheck, tmp_path):
    text = "/* café */ " + NODE + faulty()
    files = {
        "plain.c": text.encode(),
        "-dash $(x) 'q\" <b>&%s;*.c": text.encode("utf-8-sig"),
        "naïve dir/line\nbreak\\.c": text.replace("\n", "\r\n").encode(),
        os.fsdecode(b"caf\xe9.c"): text.replace(" ", "\t").encode("latin-1"),
        "@at.c": text.encode(),
    }
    write(tmp_path, files)
    findings = [finding for function in heapcheck.json(status=1)["functions"]
                for finding in function["findings"]]
    assert len({finding["file"] for finding in findings}) == len(files)
    assert {(finding["rule"], finding["line"], finding["column"]) for finding in findings} == {
        ("null-deref", 3, faulty().splitlines()[1].index("= 0") + 1)}


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le"])
def test_utf16_is_named(heapcheck, tmp_path, encoding):
    write(tmp_path, {"a.c": (NODE + correct()).encode(encoding)})
    assert "UTF-16" in heapcheck(status=2).stdout


def test_it_runs_through_a_link(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct()})
    (tmp_path / "link").symlink_to(heapcheck.path)
    assert "1 proved" in run("./link", cwd=tmp_path)
