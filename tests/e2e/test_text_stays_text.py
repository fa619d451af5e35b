"""Users' names and source are never obeyed, and no output takes the place of another file."""

import json
import os
import re
import subprocess

import pytest
from project import Repository, run

NODE = "#include <stdlib.h>\nstruct node { struct node *next; int key; };\n"
FAULTY = "//@ ensures 1;\nint key(struct node *n) { return n->key; }"
MENDED = "//@ ensures 1;\nint key(struct node *n) { return n != NULL; }"
COMMANDS = "##[error]a ##vso[task.complete]b #\u200b#[group]c"
NAMES = ["::error::x.c", " \u3000::error::x.c", "##[error]x.c", "x\n::error::y.c",
         "x\r::error::y.c"]


def commands_in(*outputs):
    """The lines that GitHub's or Azure's runner would obey."""
    lines = re.split("[\r\n]", "\n".join(outputs).replace("\u200b", ""))
    return [line for line in lines
            if line.lstrip().startswith("::") or "##[" in line or "##vso[" in line]


@pytest.fixture
def hostile(tmp_path):
    for name in NAMES:
        (tmp_path / name).write_text(f"{NODE}{FAULTY} /* {COMMANDS} */\n")
    (tmp_path / "broken.c").write_text(f"#error {COMMANDS}\n{NODE}{FAULTY}\n")


@pytest.mark.parametrize("arguments", [
    [], ["--color", "always"], ["--format", "json"], ["--format", "sarif"], ["--format", "gitlab"],
    ["--format", "html"], ["--dump-program"], ["suggest"], [f"--{COMMANDS}"],
    ["-o", "x\n::error::y/z"], ["--function", COMMANDS], ["--baseline", "::error::x"],
    ["cache", "merge", "x\n::error::y"],
], ids=lambda arguments: re.sub(r"\W+", "-", " ".join(arguments)))
def test_nothing_becomes_a_command_in_a_log(heapcheck, hostile, arguments):
    done = heapcheck(*arguments, status=2)
    assert "error" in done.stdout + done.stderr and not commands_in(done.stdout, done.stderr)


def test_the_name_of_a_cache_is_no_command(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(NODE + MENDED)
    name = "##[error]\n::error::.db"
    heapcheck("--cache", name, status=0)
    for arguments in ["stats", "--cache", name], ["prune", "--cache", name], ["merge", name]:
        assert not commands_in(heapcheck("cache", *arguments, status=0).stdout)


def test_escapes_lose_nothing(heapcheck, hostile):
    report = heapcheck.json()
    assert sorted(each["file"] for each in report["functions"]) == sorted(NAMES)
    assert COMMANDS in report["errors"][0]["message"]


def test_the_caret_follows_what_is_spelt_out(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(NODE + FAULTY.replace("{", "{ /* ##[x] */"))
    quoted, caret = heapcheck(status=1).stdout.splitlines()[2:4]
    assert "##<U+005B>x]" in quoted and quoted[caret.index("^"):].startswith("key;")


def first_of(name):
    return f"struct node *{name}(struct node *n)\n{{\n    return n ? n->next : n;\n}}\n"


@pytest.mark.parametrize("apply", [["git", "apply"], ["patch", "-p1", "--fuzz=0", "-i"]])
def test_a_diff_leaves_commands_out_and_still_applies(heapcheck, tmp_path, apply):
    name = "##[error]x.c"
    source = (f"{NODE}/*\n  ::error::a */\n{first_of('one')}/* {COMMANDS} */\n{first_of('two')}\n"
              + first_of("three").replace("{", "{ /* ##[error] */")
              + first_of("four").replace(";", "; /* ##[error] */"))
    (tmp_path / name).write_text(source)
    Repository(tmp_path)
    diff = heapcheck("suggest", status=0).stdout
    assert not commands_in(diff)
    heapcheck("suggest", "--write", status=0)
    written = (tmp_path / name).read_text()
    assert written.count("ensures") >= 4
    (tmp_path / name).write_text(source)
    (tmp_path / "diff").write_text(diff)
    run(*apply, "diff", cwd=tmp_path)
    assert (tmp_path / name).read_text() == written


@pytest.mark.parametrize("service", ["GITHUB_ACTIONS", "TF_BUILD"])
def test_a_diff_that_must_quote_a_command_stays_out_of_the_log(heapcheck, tmp_path, service):
    (tmp_path / "a.c").write_text(NODE + first_of("one").replace(")", ") /* ##[error] */", 1))
    in_ci = {"env": {**os.environ, service: "true"}}
    done = heapcheck("suggest", status=2, **in_ci)
    assert not done.stdout and "with -o" in done.stderr
    heapcheck("suggest", "-o", "diff", status=0, **in_ci)
    assert "##[error]" in (tmp_path / "diff").read_text()


def test_a_replaced_line_keeps_the_context_that_git_needs(heapcheck, tmp_path):
    source = f"{NODE}int before; " + first_of("one").replace("{", "{ /* ##[error] */")
    (tmp_path / "a.c").write_text(source)
    Repository(tmp_path)
    heapcheck("suggest", "-o", "diff", status=0)
    assert "\n-int before;" in (tmp_path / "diff").read_text()
    run("git", "apply", "diff", cwd=tmp_path)


def test_sarif_doubles_braces(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(
        NODE + "//@ requires list(n, next); ensures nodes(n, next) == {n};\n"
        "void f(struct node *n) {}\n")
    (result,) = json.loads(heapcheck("--format", "sarif").stdout)["runs"][0]["results"]
    assert "== {{n}}" in result["message"]["text"]


def build_as_told(reproducer):
    """Runs the command in its heading, and gives the program."""
    command = re.search(r"^ \*     (cc .*) THIS_FILE$", reproducer.read_text(), re.M)[1]
    run("bash", "-c", f"{command} -Wall -Werror {reproducer.name} -o program",
        cwd=reproducer.parent)
    return reproducer.with_name("program")


@pytest.mark.parametrize("name", ['x.c"\n#error injected\n.c', "a\\b??/c*/d\">.c", 'a"b.c'],
                         ids=["newline", "trigraph", "quote"])
def test_a_reproducer_takes_any_name_and_flag(heapcheck, tmp_path, name):
    file = tmp_path / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.with_name("beside.h").write_text(NODE)
    start = '#include "beside.h"\n_Static_assert(sizeof TEXT == 21, "as it was given");\n'
    file.write_text(start + FAULTY)
    heapcheck("--reproducers", "out", name, "--", "-std=c11", '-DTEXT="*/ \'; touch ran; /*\t"',
              "-Ia??/\n#error injected", status=1)
    program = build_as_told(tmp_path / "out/key.c")
    faulty = subprocess.run([program], capture_output=True, text=True, timeout=120,
                            env={**os.environ, "ASAN_OPTIONS": "symbolize=0"})
    assert re.search("reproduced|AddressSanitizer", faulty.stderr), faulty.stderr
    file.write_text(start + MENDED)
    run(build_as_told(tmp_path / "out/key.c"))
    assert not (tmp_path / "out/ran").exists()


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def project(heapcheck, tmp_path):
    (tmp_path / "build").mkdir()
    (tmp_path / "build/compile_commands.json").write_text(
        json.dumps([{"directory": str(tmp_path), "file": "a.c", "command": "cc -c a.c"}]))
    for name, text in {"a.c": NODE + FAULTY, "old": "kept", "my.models": "# none\n",
                       "flags": "-DA\n", "b.h": "int b;\n"}.items():
        (tmp_path / name).write_text(text)
    heapcheck("--write-baseline", "base", "--cache", "db", status=0)
    for link, target in {"here": ".", "to-old": "old", "to-new": "new", "to-b": "b.h"}.items():
        (tmp_path / link).symlink_to(target)
    os.link(tmp_path / "old", tmp_path / "also-old")
    os.link(tmp_path / "a.c", tmp_path / "also-a")


@pytest.mark.parametrize("arguments", [
    "--also json:new --also sarif:new", "--also json:new --also sarif:build/../new",
    "-o new --also json:here/new", "-o to-new --also json:new", "-o old --also json:to-old",
    "-o also-old --write-baseline old", "--baseline base -o ./base", "-o also-a", "-o to-b",
    "--models my.models --also json:my.models", "-o build/compile_commands.json",
    "-p build --write-baseline build/compile_commands.json", "--cache db -o db",
    "--cache new -o new", "-o flags -- @flags", "--reproducers build -o build/key.c",
    "--dump-formulas new -o new", "suggest --models my.models -o my.models",
])
def test_outputs_that_clash_are_refused_before_anything_is_written(
        heapcheck, tmp_path, project, arguments):
    before = contents(tmp_path)
    done = heapcheck(*arguments.split(), status=2)
    assert re.search("the same file as|overwrite a C file", done.stderr)
    assert contents(tmp_path) == before


def test_a_redirected_report_counts_as_an_output(heapcheck, tmp_path, project):
    with open(tmp_path / "log", "w") as log:
        done = heapcheck("--also", "json:log", capture_output=False, stdout=log,
                         stderr=subprocess.PIPE, status=2)
    assert "the same file as" in done.stderr


def test_what_loses_nothing_is_no_clash(heapcheck, project):
    heapcheck("--baseline", "base", "--write-baseline", "base", status=0)
    heapcheck("-o", "/dev/null", "--also", "json:/dev/null", status=1)
    heapcheck("--reproducers", "build", "-o", "build/new", "--also", "json:new", status=1)
