"""The samples are as their README says: all is proved but the functions under a BUG comment."""

import re
import subprocess

import pytest

# For each wrong function: its file, the rule that it breaks, and an edit that mends it.
BUGS = {
    "move_last_to_front": (
        "linked_list.c", "ensures",
        "while (last->next != NULL)\n        last = last->next;\n    last->next = head;",
        "struct node *before = head; while (before->next->next) before = before->next;"
        "last = before->next; before->next = NULL; last->next = head;"),
    "job_cancel_all": (
        "job_queue.c", "use-after-free",
        "TAILQ_FOREACH (job, queue, link) {\n        if (job->owner",
        "for (struct job *next = TAILQ_FIRST(queue); (job = next);) {"
        "next = TAILQ_NEXT(job, link); if (job->owner"),
    "cache_evict": (
        "lru_cache.c", "null-deref",
        "cache->oldest->older = NULL;",
        "if (cache->oldest) cache->oldest->older = NULL; else cache->newest = NULL;"),
    "queue_truncate": (
        "counted_queue.c", "ensures", "free(dropped);", "free(dropped); q->length--;"),
    "tree_add": ("search_tree.c", "leak", "return 0;", "return free(leaf), 0;"),
}
QUICK = ("--no-cache", "--timeout=120")


def test_only_the_marked_functions_fail(heapcheck, root):
    report = heapcheck.json(*QUICK, root / "samples", status=1)
    failures = {function["name"]: [finding["rule"] for finding in function["findings"]]
                for function in report["functions"] if function["verdict"] != "proved"}
    assert failures == {name: [bug[1]] for name, bug in BUGS.items()}
    assert report["summary"]["violated"] == len(BUGS)
    marks = sum(file.read_text().count("/* BUG") for file in root.glob("samples/**/*.c"))
    assert marks == len(BUGS)


@pytest.mark.parametrize("name", BUGS)
def test_a_mended_sample_is_proved(heapcheck, root, tmp_path, name):
    file, _, wrong, right = BUGS[name]
    source = (root / "samples" / file).read_text()
    assert source.count(wrong) == 1
    (tmp_path / file).write_text(source.replace(wrong, right))
    assert heapcheck.verdicts(*QUICK, "--function", name, file) == {name: "proved"}


@pytest.mark.parametrize("header, operation", [
    ("sys/queue.h", r"#define ((?:S?LIST|S?TAILQ)_\w+)\("),
    ("urcu/list.h", r"(?:#define|void|int) (cds_list_\w+|CDS_INIT_LIST_HEAD)\("),
])
def test_every_operation_without_a_loop_is_a_sample(root, header, operation):
    text = subprocess.run(["cc", "-E", "-dD", "-xc", "-"], input=f"#include <{header}>\n",
                          capture_output=True, text=True, check=True).stdout
    loops = r"FOREACH|for_each|^(SLIST|STAILQ)_REMOVE$"
    operations = {name for name in re.findall(operation, text) if not re.search(loops, name)}
    used = "".join(file.read_text() for file in root.glob("samples/macros/*.c"))
    assert len(operations) > 10
    assert {name for name in operations if f"{name}(" not in used} == set()


def test_the_manual_shows_a_sample_as_it_is_reported(heapcheck, root):
    example = re.search(r"```\n(samples/.*?)```", (root / "docs/violations.md").read_text(), re.S)
    done = heapcheck(*QUICK, "--function=move_last_to_front", "samples/linked_list.c", cwd=root)
    assert example[1] in done.stdout
