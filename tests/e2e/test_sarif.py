"""SARIF as Microsoft's validator sees it."""

import json
import shutil

from project import DATA, run


def problems(root, folder):
    """What the validator finds in the folder's logs, as (file name, rule)."""
    tool = root / "tests/node_modules/.bin/sarif-multitool"
    assert tool.exists(), "scripts/test installs the validator"
    # The configuration turns off the one rule that would use the network.
    shutil.copy(DATA / "reports/sarif-rules.json", folder)
    run(tool, "validate", *[log.name for log in folder.glob("*.sarif")],
        "--config", "sarif-rules.json", "--output", "verdict.json", cwd=folder)
    results = json.loads((folder / "verdict.json").read_text())["runs"][0]["results"]
    return {(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].split("/")[-1],
             result["ruleId"]) for result in results}


def test_logs_are_valid(heapcheck, root, tmp_path):
    inside = tmp_path / "a folder"
    inside.mkdir()
    for name in ("a folder/caf\udce9 #1 [x].c", "outside.c"):
        shutil.copy(DATA / "reports/mixed.c", tmp_path / name)
    (inside / "broken.c").write_text("/*@ requires; */ int f(void) { return 0; }\n")
    (inside / "empty.c").write_text("int x;\n")

    def log(name, *arguments, status):
        heapcheck("--format", "sarif", "-o", tmp_path / name, *arguments, cwd=inside, status=status)
        return json.loads((tmp_path / name).read_text())

    full = log("full.sarif", ".", "../outside.c", "missing.c", status=2)
    log("empty.sarif", "empty.c", status=0)
    heapcheck("../outside.c", "--write-baseline", "baseline.json", cwd=inside)
    known = log("known.sarif", "../outside.c", "--baseline", "baseline.json", status=0)
    assert {result["baselineState"] for result in known["runs"][0]["results"]} == {"unchanged"}

    results = full["runs"][0]["results"]
    assert len({str(result["partialFingerprints"]) for result in results}) == len(results) == 6
    assert not full["runs"][0]["invocations"][0]["executionSuccessful"]
    for result in results:
        assert ("codeFlows" in result) == (result["level"] == "error")

    results[0]["ruleIndex"] = 1000
    (tmp_path / "spoilt.sarif").write_text(json.dumps(full))
    # The validator skips a log that it cannot load in silence. Its one piece of advice, that the
    # tool should name a home page, shows that it has read each.
    read = {(log.name, "SARIF2005") for log in tmp_path.glob("*.sarif")}
    assert problems(root, tmp_path) == read | {("spoilt.sarif", "SARIF1009")}
