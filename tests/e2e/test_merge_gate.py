"""The gate passes, a bug is committed, and it fails; in each format, and with a baseline."""

import json
import re

import pytest

from project import Project


def from_text(report):
    return re.findall(r"^(\S+):(\d+):\d+: error: .* \[(\S+)\]$", report, re.MULTILINE)


def from_json(report):
    return [(finding["file"], finding["line"], finding["rule"])
            for function in report["functions"] for finding in function["findings"]]


def from_sarif(log):
    places = [(result["locations"][0]["physicalLocation"], result["ruleId"])
              for result in log["runs"][0]["results"]]
    return [(place["artifactLocation"]["uri"], place["region"]["startLine"], rule)
            for place, rule in places]


def from_gitlab(issues):
    return [(issue["location"]["path"], issue["location"]["lines"]["begin"], issue["check_name"])
            for issue in issues]


def from_html(page):
    return from_json(json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["report"])


FINDINGS = {
    "text": lambda text: [(file, int(line), rule) for file, line, rule in from_text(text)],
    "json": lambda text: from_json(json.loads(text)),
    "sarif": lambda text: from_sarif(json.loads(text)),
    "gitlab": lambda text: from_gitlab(json.loads(text)),
    "html": from_html,
}


@pytest.fixture
def project(tmp_path, heapcheck):
    project = Project(tmp_path / "my project")
    project.configure("-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    heapcheck.folder = project.folder
    return project


def test_a_committed_bug_fails_the_gate_in_each_format(project, heapcheck):
    for name, findings in FINDINGS.items():
        assert findings(heapcheck("--require-contracts", "--format", name, status=0).stdout) == []
    project.break_pop()
    project.commit()
    for name, findings in FINDINGS.items():
        report = heapcheck("--format", name, status=1).stdout
        assert findings(report) == [("pop.c", 12, "use-after-free")], name


def test_a_baseline_outlasts_reformatting_but_not_a_new_bug(project, heapcheck):
    project.break_pop()
    heapcheck("--write-baseline", "baseline.json")
    accepted = (project.folder / "baseline.json").read_text()

    project.edit("pop.c", "#include <stdlib.h>", "/* A new heading. */\n\n#include <stdlib.h>")
    project.edit("pop.c", "    return top->next;", "\treturn /* the rest */\n\t\ttop -> next ;")
    assert "1 in the baseline" in heapcheck("--baseline", "baseline.json", status=0).stdout
    heapcheck("--write-baseline", "baseline.json")
    assert (project.folder / "baseline.json").read_text() == accepted

    project.break_push()
    report = heapcheck("--baseline", "baseline.json", status=1).stdout
    assert [(file, rule) for file, _, rule in from_text(report)] == [("push.c", "ensures")]


def test_a_baseline_in_utf16_is_refused_by_name(project, heapcheck):
    (project.folder / "baseline.json").write_text("{}", encoding="utf-16")
    done = heapcheck("--baseline", "baseline.json", status=2)
    assert "baseline.json: error: the baseline is UTF-16" in done.stdout + done.stderr
