"""`heapcheck scan`. Each module of data/scan has model-labelled bugs, which -DMENDED takes out."""

import json
import re
import shutil
import subprocess

import pytest

from conftest import ROOT

MODULES = sorted(path.name for path in (ROOT / "tests/e2e/data/scan").glob("*.c"))
LABEL = re.compile(r"// expect: violated ([\w-]+)\n[^(]*?(\w+)\(")


def copy(tmp_path, *names):
    for name in names:
        shutil.copy(ROOT / "tests/e2e/data/scan" / name, tmp_path)


def rules(report):
    return {function["name"]: [finding["rule"] for finding in function["findings"]]
            for function in report["functions"]}


def run(reproducer, *flags):
    program = reproducer.with_suffix("")
    subprocess.run(["cc", "-fsanitize=address", *flags, reproducer, "-o", program], check=True)
    return subprocess.run([program], capture_output=True, text=True, timeout=60).returncode


@pytest.mark.parametrize("name", MODULES)
def test_blames_the_buggy_function_and_no_other(heapcheck, tmp_path, name):
    copy(tmp_path, name)
    labels = {function: [rule] for rule, function in LABEL.findall((tmp_path / name).read_text())}
    assert rules(heapcheck.json("scan", "--no-cache", name, status=int(bool(labels)))) == labels
    if labels:
        assert rules(heapcheck.json("scan", "--no-cache", name, "--", "-DMENDED", status=0)) == {}


@pytest.mark.parametrize("name", ["deque.c", "outbox.c", "rota.c", "timers.c", "wordtree.c"])
def test_a_reproducer_fails_until_the_bug_is_mended(heapcheck, tmp_path, name):
    copy(tmp_path, name)
    heapcheck("scan", "--no-cache", "--reproducers", "out", name, status=1)
    (reproducer,) = (tmp_path / "out").glob("*.c")
    assert run(reproducer) != 0
    assert run(reproducer, "-DMENDED") == 0


def test_the_story_starts_with_the_calls_and_the_finding_shows_the_invariant(heapcheck, tmp_path):
    copy(tmp_path, "playlist.c")
    (function,) = heapcheck.json("scan", status=1)["functions"]
    (finding,) = function["findings"]
    steps = [step["message"] for step in finding["story"]]
    assert steps[0] == "playlist_create() returns list"
    assert steps.index("'playlist_insert_after' is entered") == 3
    assert "'dlist(list->head, next, prev) && is_last(list->tail, list->head, next)'" in \
        json.dumps(finding["notes"])


def test_objects_come_from_the_constructors_of_other_files(heapcheck, tmp_path):
    (tmp_path / "name.c").write_text("""#include <stdlib.h>
struct name { int uses; char *text; };
struct name *name_new(void) { struct name *n = calloc(1, sizeof *n); if (n) n->uses = 1; return n; }
void name_drop(struct name *n) { if (--n->uses == 0) free(n); }
""")
    (tmp_path / "user.c").write_text("""struct name { int uses; char *text; };
struct name *name_new(void);
void name_drop(struct name *);
struct name *renew(struct name *old) { name_drop(old); return old->text ? 0 : name_new(); }
""")
    assert rules(heapcheck.json("scan", status=1)) == {"renew": ["use-after-free"]}


def test_a_baseline_outlasts_an_edit_and_a_check_does_not_share_its_results(heapcheck, tmp_path):
    copy(tmp_path, "rota.c")
    assert heapcheck.verdicts(status=0) == {}
    cold = heapcheck("scan", status=1).stdout
    assert cold.endswith("3 functions scanned: 1 violated\n")
    assert heapcheck("scan", status=1).stdout == cold
    assert heapcheck.verdicts(status=0) == {}
    heapcheck("scan", "--write-baseline", "known.json", status=0)
    source = tmp_path / "rota.c"
    source.write_text(source.read_text().replace(
        "int rota_add", "int rota_idle(struct rota *r) { return !r->current; }\n\nint rota_add"))
    assert "0 new findings" in heapcheck("scan", "--baseline", "known.json", status=0).stdout


def test_shards_of_the_gate_share_the_files(heapcheck, root, tmp_path):
    copy(tmp_path, "rota.c", "stack.c")
    env = {"PATH": "/usr/bin:/bin", "HEAPCHECK": heapcheck.path, "HEAPCHECK_ARGS": "scan"}
    logs = [subprocess.run([root / "integrations/gate"], cwd=tmp_path, capture_output=True,
                           text=True, env=env | {"HEAPCHECK_SHARD": shard})
            for shard in ("1/2", "2/2", "")]
    assert [log.returncode for log in logs] == [0, 0, 1]
    assert (logs[0].stdout + logs[1].stdout).count(": error: ") == 2
    reports = tmp_path / "heapcheck-reports"
    (sarif,) = json.loads((reports / "heapcheck.sarif").read_text())["runs"]
    assert [result["ruleId"] for result in sarif["results"]] == ["type-invariant", "use-after-free"]
    assert len(json.loads((reports / "code-quality.json").read_text())) == 2
    assert "rota_retire" in (reports / "heapcheck.html").read_text()


def test_says_what_it_could_not_call(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text("struct s;\nint use(struct s *);\n"
                                  "int wrap(struct s *s) { return use(s); }\n")
    assert "no input with which 'wrap'" in heapcheck("scan", "--show-skipped", status=0).stdout


def test_options(heapcheck, tmp_path):
    copy(tmp_path, "document.c")
    heapcheck("scan", "--assume-alloc-succeeds", status=0)
    heapcheck("scan", "--function", "element_new", status=0)
    heapcheck("scan", "--function", "element_copy", status=1)
    assert "did you mean 'element_new'" in heapcheck("scan", "--function", "element_nw",
                                                     status=2).stdout
    assert "does not apply to 'heapcheck scan'" in heapcheck("scan", "--strict", status=2).stderr


def test_a_bare_run_names_the_structures_and_the_next_step(heapcheck, tmp_path):
    copy(tmp_path, "pool.c", "playlist.c")
    for _ in "cold", "warm":
        assert "linked structures: struct Track, struct connection; 'heapcheck scan'" in \
            heapcheck(status=0).stderr


def test_the_file_that_makes_a_structure_also_fills_it(heapcheck, tmp_path):
    copy(tmp_path, "playlist.c")
    (tmp_path / "skip.c").write_text("""#include <stdlib.h>
typedef struct Track { struct Track *prev, *next; int id; } Track;
typedef struct { Track *head, *tail; } Playlist;
void skip(Playlist *list) {
    Track *first = list->head;
    if (!first) return;
    list->head = first->next;
    if (list->head) list->head->prev = NULL;
    free(first);
}
""")
    report = heapcheck.json("scan", "--reproducers", "out", "--", "-DMENDED", status=1)
    assert rules(report) == {"skip": ["type-invariant"]}
    (reproducer,) = (tmp_path / "out").glob("*.c")
    assert run(reproducer, "-DMENDED") != 0
    source = tmp_path / "skip.c"
    source.write_text(source.read_text().replace("= NULL;", "= NULL; else list->tail = NULL;"))
    assert run(reproducer, "-DMENDED") == 0


def test_a_reproducer_fails_an_allocation_that_goes_through_a_hook(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text("""#include <stdlib.h>
struct pair { void *left, *right; };
static void *(*allocate)(size_t) = malloc;
struct pair *pair_new(void) {
    struct pair *p = allocate(sizeof *p);
    return p && (p->left = allocate(4)) ? p : NULL;
}
""")
    assert rules(heapcheck.json("scan", "--reproducers", "out", status=1)) == {"pair_new": ["leak"]}
    assert run(tmp_path / "out/pair_new.c") != 0
