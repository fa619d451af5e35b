"""Writes an HTML report, and has page.mjs use it in headless Chromium."""

import shutil
from pathlib import Path

from project import DATA, run


def test_the_page_works_in_a_browser(heapcheck, tmp_path):
    shutil.copy(DATA / "reports/mixed.c", tmp_path / "<b>&amp;.c")
    (tmp_path / "broken.c").write_text("#error <img src=x>\n/*@ ensures 1; */ void f(void) {}\n")
    heapcheck("<b>&amp;.c", "--function", "second_of", "--write-baseline", "baseline.json")
    heapcheck("--baseline", "baseline.json", "--format", "html", "-o", "report.html", status=2)
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    assert browser, "scripts/test installs Chromium"
    run("node", Path(__file__).with_name("page.mjs"),
        env={"REPORT": (tmp_path / "report.html").as_uri(), "CHROMIUM": browser})
