"""Whatever a run passes over is counted in its summary, and can be listed with the reason."""

import os

from snippets import NODE, correct, faulty, write, write_database


def skipped(heapcheck, *arguments):
    """As (kind, file, reason), the same from a cold and from a warm run."""
    cold, warm = heapcheck.json(*arguments), heapcheck.json(*arguments)
    assert cold["skipped"] == warm["skipped"] and cold["summary"]["skipped"] == len(cold["skipped"])
    return [(skip["kind"], skip["file"], skip["message"]) for skip in cold["skipped"]]


def assert_skips(found, wanted):
    assert [skip[:2] for skip in found] == [skip[:2] for skip in wanted]
    for (_, _, reason), (_, _, words) in zip(found, wanted):
        assert words in reason


def test_an_option_of_intels_is_no_language(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct(), "b.c": NODE + faulty()})
    write_database(tmp_path, [("../a.c", "icx"), ("../b.c", "icx -xHost")])
    assert heapcheck.verdicts("--require-contracts", status=1)["crash"] == "violated"


def test_a_run_that_skips_nothing_says_nothing_of_it(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + faulty(), ".git/x.c": "", ".hidden/notes": "", "plain.h": ""})
    heapcheck("--reproducers", "out")
    assert skipped(heapcheck) == [] and "skipped" not in heapcheck().stdout


def test_entries_of_the_database_and_files_that_it_lacks(heapcheck, tmp_path):
    write(tmp_path, {"a.c": '#include "part.c"\n#include "used.h"\n', "part.c": NODE,
                     "used.h": correct("used"), "lib/unused.h": correct("unused"),
                     "lib/unbuilt.c": "", "lib/b.c": "", "c.cpp": "", "d.S": ""})
    write_database(tmp_path, [("../a.c", "cc"), ("../a.c", "cc -O2"), ("../lib/b.c", "g++"),
                              ("../c.cpp", "cc"), ("../d.S", "cc")])
    in_lib = [("entry", "lib/b.c", "as c++"), ("file", "lib/unbuilt.c", "database"),
              ("file", "lib/unused.h", "includes")]
    assert_skips(skipped(heapcheck), [("entry", "a.c", "entry 2 of the compile database repeats"),
                                      ("entry", "c.cpp", "not C"), ("entry", "d.S", "not C"),
                                      *in_lib])
    assert_skips(skipped(heapcheck, "a.c"), [("entry", "a.c", "repeats")])
    summary = heapcheck(status=0).stdout
    assert summary.endswith("assumed; 6 skipped (see --show-skipped)\n")
    listed = heapcheck("--show-skipped", status=0).stdout
    assert "lib/b.c: note: skipped: entry 3 of" in listed and listed.count("note: skipped") == 6


def test_what_a_search_of_folders_leaves_out(heapcheck, tmp_path):
    write(tmp_path, {"src/a.c": "", "src/.b.c": "", "src/.old/deep/c.c": "", "other/d.c": "",
                     "src/node_modules/e.c": ""})
    (tmp_path / "src/link").symlink_to("../other")
    (tmp_path / "src/gone.c").symlink_to("nowhere")
    os.mkfifo(tmp_path / "src/pipe.c")
    assert_skips(skipped(heapcheck, "src"), [
        ("file", "src/.b.c", "hidden"), ("folder", "src/.old", "hidden"),
        ("file", "src/gone.c", "no regular file"), ("folder", "src/link", "link"),
        ("folder", "src/node_modules", "build tools"), ("file", "src/pipe.c", "no regular file")])


def test_other_shards_and_other_functions(heapcheck, tmp_path):
    write(tmp_path, {f"{name}.c": NODE + correct(name) for name in "abcdef"})
    others = [skip[1] for shard in ("1/2", "2/2") for skip in skipped(heapcheck, "--shard", shard)]
    assert sorted(others) == [f"{name}.c" for name in "abcdef"]
    assert_skips(skipped(heapcheck, "a.c", "b.c", "--function", "a"),
                 [("function", "b.c", "--function does not name 'b'")])


def test_a_contract_that_no_way_of_compiling_reads(heapcheck, tmp_path):
    write(tmp_path, {"a.c": f"{NODE}#ifdef A\n{correct('a')}#endif\n#ifdef B\n{faulty()}#endif\n"})
    write_database(tmp_path, [("../a.c", "cc"), ("../a.c", "cc -DA")])
    assert_skips(skipped(heapcheck), [("annotation", "a.c", "preprocessor")])
    assert heapcheck.json(status=0)["skipped"][0]["line"] == 7


def test_a_flag_that_is_not_followed_is_a_warning_too(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct(), "b.c": ""})
    write_database(tmp_path, [(name, "gcc -fplan9-extensions") for name in ("../a.c", "../b.c")])
    assert_skips(skipped(heapcheck), [("flag", "a.c", "-fplan9-extensions")])
    warnings = heapcheck("--", "-fopenacc", status=0).stderr
    assert warnings.count("'-fplan9-extensions'") == warnings.count("'-fopenacc'") == 1
