"""What `heapcheck suggest` does to files: the diff, --write, and what it leaves alone."""

import os
import re
import subprocess

import pytest

from snippets import NODE, write

CUT = "void cut(struct node *p)\n{\n    p->next = 0;\n}\n"
SOURCE = NODE + "\n" + CUT
ANNOTATION = re.compile(rb"/\*@.*?\*/(?:\r\n|\r|\n)", re.S)


def git(folder, *arguments, **options):
    return subprocess.run(["git", *arguments], cwd=folder, check=True, **options)


def diff_of(heapcheck, *arguments, **options):
    """As bytes, since text mode would change its line ends."""
    return heapcheck("suggest", *arguments, status=0, encoding=None, errors=None, **options).stdout


SPELLINGS = {
    "plain.c": SOURCE.encode(),
    "crlf.c": SOURCE.replace("\n", "\r\n").encode(),
    "cr.c": SOURCE.replace("\n", "\r").encode(),
    "bom.c": b"\xef\xbb\xbfvoid zero(int *p) { *p = 0; }\n",
    "latin-1.c": ("/* déjà vu */\n" + SOURCE).encode("latin-1"),
    "no last line end.c": (NODE + "void cut(struct node *p) { p->next = 0; }").encode(),
    "one-line.c": SOURCE.replace("\n", " ").encode(),
    'sub/"naïve"\\.c': SOURCE.encode(),
}


def test_the_diff_and_write_add_the_same_comments_and_nothing_else(heapcheck, tmp_path):
    patched, written = tmp_path / "patched", tmp_path / "written"
    write(patched, SPELLINGS)
    write(written, SPELLINGS)
    diff = diff_of(heapcheck, cwd=patched)
    assert all((patched / name).read_bytes() == text for name, text in SPELLINGS.items())
    git(patched, "init", "-q")
    git(patched, "apply", "--whitespace=nowarn", input=diff)
    assert diff_of(heapcheck, "--write", cwd=written) == b""

    for name, original in SPELLINGS.items():
        text = (written / name).read_bytes()
        assert text == (patched / name).read_bytes(), name
        assert text.count(b"/*@") == 1, name
        assert ANNOTATION.sub(b"", text) == original, name
    assert set(re.findall(rb"\r?\n|\r", (written / "crlf.c").read_bytes())) == {b"\r\n"}
    assert b"\n" not in (written / "cr.c").read_bytes()
    assert (written / "bom.c").read_bytes().startswith(b"\xef\xbb\xbf/*@")
    assert heapcheck.json(cwd=written, status=0)["summary"]["proved"] == len(SPELLINGS)


def test_a_diff_for_files_above_says_where_it_applies(heapcheck, tmp_path):
    write(tmp_path, {"src/a.c": SOURCE, "build/empty": ""})
    git(tmp_path, "init", "-q")
    done = heapcheck("suggest", "../src/a.c", "-o", "../a.diff", cwd=tmp_path / "build", status=0)
    assert f"apply the diff in {tmp_path}\n" in done.stderr
    git(tmp_path, "apply", "a.diff")
    assert heapcheck.verdicts("src") == {"cut": "proved"}


def test_comments_follow_the_files_indentation(heapcheck, tmp_path):
    tabs = "/* Cuts. */\nvoid\ncut(struct node *p)\n{\n\tp->next = 0;\n}\n"
    write(tmp_path, {"tabs.c": NODE + tabs,
                     "margin.c": NODE + "  void cut(struct node *p) { p->next = 0; }\n"})
    heapcheck("suggest", "--write", status=0)
    assert re.search(r"/\* Cuts. \*/\n/\*@\n(\t\w.*;\n)+\*/\nvoid\ncut",
                     (tmp_path / "tabs.c").read_text())
    assert re.search(r"\n  /\*@ requires .*;\n(      \w.*;\n)+  \*/\n  void cut",
                     (tmp_path / "margin.c").read_text())


def test_write_replaces_the_file_behind_a_link_and_keeps_its_mode(heapcheck, tmp_path):
    write(tmp_path, {"real/a.c": SOURCE})
    file = tmp_path / "real/a.c"
    file.chmod(0o640)
    (tmp_path / "link.c").symlink_to(file)
    with file.open() as earlier_reader:
        heapcheck("suggest", "--write", "link.c", status=0)
        assert earlier_reader.read() == SOURCE
    assert "/*@" in file.read_text() and (tmp_path / "link.c").is_symlink()
    assert file.stat().st_mode & 0o777 == 0o640
    assert os.listdir(file.parent) == ["a.c"]


@pytest.mark.parametrize("mode", [0o444, 0o400])
def test_a_read_only_file_is_left_alone(heapcheck, tmp_path, mode):
    write(tmp_path, {"a.c": SOURCE, "b.c": SOURCE})
    (tmp_path / "a.c").chmod(mode)
    done = heapcheck("suggest", "--write", status=2)
    assert "a.c: error: the file is read-only" in done.stderr
    assert "1 proved contract written" in done.stderr
    assert (tmp_path / "a.c").read_text() == SOURCE and "/*@" in (tmp_path / "b.c").read_text()
    assert b"+++ b/a.c" in diff_of(heapcheck)


@pytest.mark.parametrize("paths", [["src/a.c"], ["src", "other"]], ids=["one name", "both"])
def test_hard_links_stay_one_file(heapcheck, tmp_path, paths):
    write(tmp_path, {"src/a.c": SOURCE, "other/empty": ""})
    os.link(tmp_path / "src/a.c", tmp_path / "other/b.c")
    assert "1 proved contract written" in heapcheck("suggest", "--write", *paths, status=0).stderr
    assert (tmp_path / "src/a.c").samefile(tmp_path / "other/b.c")
    assert (tmp_path / "other/b.c").read_text().count("/*@") == 1
    assert os.listdir(tmp_path / "src") == ["a.c"]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_and_the_group_stay(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE, "baseline.json": ""})
    files = [tmp_path / "a.c", tmp_path / "baseline.json"]
    for file in files:
        os.chown(file, 1234, 5678)
        file.chmod(0o2754)
    heapcheck("suggest", "--write", status=0)
    heapcheck("--write-baseline", "baseline.json", status=0)
    assert "/*@" in files[0].read_text() and "findings" in files[1].read_text()
    for status in map(os.stat, files):
        assert (status.st_uid, status.st_gid, status.st_mode & 0o7777) == (1234, 5678, 0o2754)


def test_extended_attributes_stay(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE})
    try:
        os.setxattr(tmp_path / "a.c", "user.origin", b"vendor")
    except OSError:
        pytest.skip("this file system has none")
    heapcheck("suggest", "--write", status=0)
    assert "/*@" in (tmp_path / "a.c").read_text()
    assert os.getxattr(tmp_path / "a.c", "user.origin") == b"vendor"


def test_a_file_that_changes_meanwhile_keeps_the_change(heapcheck, tmp_path):
    """The change is made while clang reads a header, which is a pipe only that once."""
    source = '#include "gate.h"\n' + SOURCE
    write(tmp_path, {"a.c": source, "empty": ""})
    os.mkfifo(tmp_path / "gate.h")
    with subprocess.Popen([heapcheck.path, "suggest", "--write", "a.c"], cwd=tmp_path,
                          stderr=subprocess.PIPE, text=True) as process:
        with open(tmp_path / "gate.h", "w"):
            os.replace(tmp_path / "empty", tmp_path / "gate.h")
            write(tmp_path, {"empty": source + "int typed;\n"})
            os.replace(tmp_path / "empty", tmp_path / "a.c")
        assert "a.c: error: the file changed" in process.communicate()[1]
    assert process.returncode == 2 and (tmp_path / "a.c").read_text() == source + "int typed;\n"


def test_a_write_that_fails_leaves_the_file_whole(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE})

    def occupy_the_temporary_name():
        os.mkdir(tmp_path / f".heapcheck-{os.getpid()}.tmp")

    done = heapcheck("suggest", "--write", preexec_fn=occupy_the_temporary_name, status=2)
    assert "a.c: error: cannot write the file" in done.stderr
    assert "0 proved contracts written" in done.stderr
    assert (tmp_path / "a.c").read_text() == SOURCE


def test_a_second_write_changes_nothing(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE + "void crash(void) { struct node *p = 0; cut(p); }\n"})
    heapcheck("suggest", "--write", status=0)
    before = (tmp_path / "a.c").stat()
    assert "0 proved contracts written" in heapcheck("suggest", "--write", status=0).stderr
    after = (tmp_path / "a.c").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_contracts_that_exist_are_left_alone(heapcheck, tmp_path):
    kept = (NODE + '#include "a.h"\n'
            + "/*@ requires true; */\n" + CUT.replace("cut", "wrong")
            + "/*@ require p; */\n" + CUT.replace("cut", "misspelt")
            + CUT.replace("cut", "declared"))
    write(tmp_path, {"a.c": kept + CUT,
                     "a.h": "/*@ requires \\valid(p); */\nvoid declared(struct node *p);\n"})
    done = heapcheck("suggest", "--write", status=2)
    assert "1 proved contract written" in done.stderr and "requires" in done.stderr
    text = (tmp_path / "a.c").read_text()
    assert text.startswith(kept + "/*@") and text.endswith("*/\n" + CUT)


@pytest.mark.parametrize("bad", [(SOURCE + "int broken(\n").encode(), SOURCE.encode("utf-16")],
                         ids=["syntax", "utf-16"])
def test_a_file_that_does_not_compile_is_left_alone(heapcheck, tmp_path, bad):
    write(tmp_path, {"bad.c": bad, "good.c": SOURCE})
    assert re.search(r"^bad\.c.* error: ", heapcheck("suggest", "--write", status=2).stderr, re.M)
    assert (tmp_path / "bad.c").read_bytes() == bad
    assert heapcheck.verdicts("good.c") == {"cut": "proved"}


def test_findings_give_the_lines_of_the_written_file(heapcheck, tmp_path):
    crash = "void crash(struct node *p) { p->next = 0; p->next->next = 0; }"
    write(tmp_path, {"a.c": SOURCE + crash + "\n"})
    done = heapcheck("suggest", "--write", status=0)
    line = (tmp_path / "a.c").read_text().splitlines().index(crash) + 1
    assert f"{line} | {crash}" in done.stderr
    assert set(re.findall(r"(?:a\.c:|line )(\d+):", done.stderr)) == {str(line)}


def test_function_picks_what_is_studied(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE + CUT.replace("cut", "trim")})
    done = heapcheck("suggest", "--write", "--function=trim", "--function=cutt", status=2)
    assert "did you mean 'cut'?" in done.stderr
    assert heapcheck.verdicts() == {"trim": "proved"}


def test_a_plain_run_that_finds_no_contract_points_to_suggest(heapcheck, tmp_path):
    write(tmp_path, {"a.c": SOURCE})
    assert "'heapcheck suggest'" in heapcheck(status=0).stderr
    assert "needs a reader" in heapcheck("suggest", "--write", status=0).stderr
    assert "suggest" not in heapcheck(status=0).stderr
