"""integrations/gate believes no cache that came with the change, and reports whatever state its
caches are in."""

import json
import shutil

import pytest

from project import Repository, run
from snippets import NODE, correct, faulty, write

CACHE = ".heapcheck/cache.db"
SHARD = "heapcheck-reports/shards/1.db"
# git's own switch for its tests, since only root could give the files away.
OTHER_OWNER = {"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1", "GIT_CONFIG_GLOBAL": "/dev/null",
               "GIT_CONFIG_NOSYSTEM": "1"}


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "top/sub", {"a.c": NODE + correct() + faulty()})
    return tmp_path / "top/sub"


@pytest.fixture
def gate(root, heapcheck, folder):
    def start(status, arguments="", shard="", **env):
        return run(root / "integrations/gate", cwd=folder, status=status, env={
            "HEAPCHECK": str(heapcheck.path), "HEAPCHECK_ARGS": arguments,
            "HEAPCHECK_SHARD": shard, **env})
    return start


def link(path, target):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.symlink_to(target)


def verdict_and_hits(gate, folder, arguments="", **env):
    """Runs the last job, and gives its log and whether it had nothing to solve."""
    log = gate(1, f"--also json:report.json {arguments}", **env)
    (issue,) = json.loads((folder / "heapcheck-reports/code-quality.json").read_text())
    assert issue["check_name"] == "null-deref"
    summary = json.loads((folder / "report.json").read_text())["summary"]
    assert summary["proved"] == 1
    return log, summary["cache_hits"] == summary["obligations"]


@pytest.mark.parametrize("file, links, arguments", [
    (CACHE, {}, ""),
    (SHARD, {}, ""),
    (CACHE + "-journal", {}, ""),
    ("data/cache.db", {".heapcheck": "data"}, ""),
    ("../data/x", {CACHE: "../../data/x"}, ""),
    ("data/shards/1.db", {"heapcheck-reports": "data"}, ""),
    ("../../outside/cache.db", {".heapcheck": "../../outside"}, ""),
    ("mine.db", {}, "--cache mine.db"),
    (":(x)[a].db", {}, "--cache=:(x)[a].db"),
])
@pytest.mark.parametrize("env", [{}, OTHER_OWNER], ids=["own", "another user's"])
def test_a_committed_cache_is_refused(gate, folder, file, links, arguments, env):
    write(folder, {file: ""})
    for name, target in links.items():
        link(folder / name, target)
    Repository(folder.parent)
    assert "is committed" in gate(2, arguments, **env)
    assert "is committed" in gate(2, arguments, "1/2", **env)


def test_a_committed_cache_is_refused_behind_a_link_that_the_job_made(gate, folder):
    write(folder, {"data/cache.db": ""})
    Repository(folder.parent)
    link(folder / ".heapcheck", "data")
    assert "sub/data/cache.db is committed" in gate(2)


def test_a_cache_in_a_submodule_is_refused(gate, folder):
    write(folder, {CACHE: ""})
    Repository(folder / ".heapcheck")
    Repository(folder.parent)
    assert "cache.db is committed" in gate(2)


def test_a_cache_that_is_not_committed_is_used(gate, folder, tmp_path):
    Repository(folder.parent)
    (tmp_path / "kept").mkdir()
    link(folder / ".heapcheck", tmp_path / "kept")
    verdict_and_hits(gate, folder, **OTHER_OWNER)
    log, is_warm = verdict_and_hits(gate, folder, **OTHER_OWNER)
    assert is_warm and "heapcheck: warning" not in log


def test_no_cache_is_believed_where_git_cannot_tell(gate, folder):
    verdict_and_hits(gate, folder)
    Repository(folder.parent)
    (folder.parent / ".git/index").write_text("damaged")
    log, is_warm = verdict_and_hits(gate, folder)
    assert not is_warm and "git cannot tell" in log


def spoil(path, damage):
    whole = path.read_bytes()
    path.write_bytes({"noise": b"noise" * 1000, "cut short": whole[:5000], "empty": b"",
                      "bad pages": whole[:4096] + b"\xff" * (len(whole) - 4096),
                      "other version": whole[:60] + b"\0\0\0\x63" + whole[64:]}[damage])


@pytest.mark.parametrize("damage", ["noise", "cut short", "empty", "bad pages", "other version"])
def test_damage_to_a_cache_or_a_shard_costs_only_time(gate, folder, damage):
    gate(0, shard="1/1")
    spoil(folder / CACHE, damage)
    gate(0, shard="1/1")
    (folder / CACHE).write_bytes((folder / SHARD).read_bytes())
    spoil(folder / CACHE, damage)
    _, is_warm = verdict_and_hits(gate, folder)
    assert is_warm == (damage != "other version")

    shutil.rmtree(folder / ".heapcheck")
    shutil.copy(folder / SHARD, folder / "heapcheck-reports/shards/2.db")
    spoil(folder / SHARD, damage)
    log, is_warm = verdict_and_hits(gate, folder)
    assert is_warm and f"heapcheck: warning: {SHARD} " in log


def test_no_cache_is_neither_read_nor_written(gate, folder):
    log = gate(0, "--no-cache", "1/1")
    assert "[null-deref]" in log and "hands nothing on" in log
    assert not list(folder.rglob("*.db"))

    gate(0, shard="1/1")
    (folder / CACHE).unlink()
    assert not verdict_and_hits(gate, folder, "--no-cache")[1]
    assert not (folder / CACHE).exists()


def test_a_cache_in_the_arguments_is_the_one_that_takes_the_shards(gate, folder):
    gate(0, "--cache first.db", "1/1")
    assert verdict_and_hits(gate, folder, "--cache second.db")[1]
    assert not (folder / CACHE).exists()


@pytest.mark.parametrize("shard", ["3/2", "0/2", "1", "1/", "../1/2"])
def test_a_shard_that_is_none_is_an_error(gate, shard):
    assert "the shard must be I/N" in gate(2, shard=shard)
