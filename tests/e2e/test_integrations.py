"""The hook, the Action and the jobs. No CI service is at hand, so their shell steps are taken from
the shipped files and run as the service would run them."""

import json
import os
import re
import shutil

import pytest
import yaml

from project import Project, Repository


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture(scope="module")
def upstream(root, tmp_path_factory):
    """A git repository of heapcheck as it now stands, committed or not."""
    folder = tmp_path_factory.mktemp("upstream") / "heapcheck"
    needless = shutil.ignore_patterns(".git", "build", "build-*", "tests", ".mypy_cache")
    shutil.copytree(root, folder, ignore=needless)
    return Repository(folder).folder


def test_the_pre_commit_hook_stops_a_commit(project, upstream, build, tmp_path):
    (project.folder / ".pre-commit-config.yaml").write_text(json.dumps({"repos": [{
        "repo": str(upstream), "rev": "main",
        "hooks": [{"id": "heapcheck", "args": ["--", "-Iinclude"]}]}]}))
    env = {"PATH": f"{build}:{os.environ['PATH']}", "PRE_COMMIT_HOME": str(tmp_path / "hooks")}
    project.run("pre-commit", "install", env=env)
    project.edit("pop.c", "rest", "others")
    assert "Passed" in project.commit(env=env)
    project.edit("pop.c", "others", "rest")
    project.break_pop()
    assert "[use-after-free]" in project.commit(env=env, status=1)


def use_action(root, project, temporary, inputs, status):
    action = yaml.safe_load((root / "action.yml").read_text())
    assert set(inputs) <= set(action["inputs"])
    values = {f"inputs.{name}": inputs.get(name, about["default"])
              for name, about in action["inputs"].items()} | {"runner.temp": temporary}

    def expanded(text):
        return re.sub(r"\$\{\{ (\S+) \}\}", lambda match: str(values.get(match[1], "")), text)

    (step,) = [step for step in action["runs"]["steps"] if "run" in step]
    assert "${{" not in step["run"], "an input in the script itself would be run as shell"
    env = {name: expanded(value) for name, value in step["env"].items()}
    log = project.run("bash", "-eo", "pipefail", "-c", step["run"], status=status,
                      env={**env, "GITHUB_ACTION_PATH": str(root)})
    paths = [expanded(step["with"].get("path") or step["with"]["sarif_file"])
             for step in action["runs"]["steps"] if "uses" in step]
    return log, paths


def test_the_action_fails_and_annotates(root, project, heapcheck, tmp_path):
    project.break_pop()
    inputs = {"executable": heapcheck.path, "args": "-- -Iinclude '-DWORDS=a $(touch b) *'"}
    log, paths = use_action(root, project, tmp_path, inputs, status=1)
    assert not (project.folder / "b").exists()
    assert json.load(open(paths[-1]))["runs"][0]["results"][0]["ruleId"] == "use-after-free"

    with open(re.search(r"^::add-matcher::(.*)$", log, re.MULTILINE)[1]) as matcher:
        (pattern,) = json.load(matcher)["problemMatcher"][0]["pattern"]
    (match,) = re.finditer(pattern["regexp"], log, re.MULTILINE)
    assert [match[pattern[part]] for part in ("file", "line", "severity", "code")] == \
        ["pop.c", "12", "error", "use-after-free"]


def test_after_the_shards_nothing_is_left_to_solve(root, project, heapcheck, tmp_path):
    jobs = yaml.safe_load((root / "integrations/github/sharded.yml").read_text())["jobs"]
    project.configure("-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    shards = jobs["shard"]["strategy"]["matrix"]["shard"]
    for index in shards:
        inputs = {"executable": heapcheck.path, "shard": f"{index}/{len(shards)}"}
        use_action(root, project, tmp_path / f"machine {index}", inputs, status=0)
        shutil.copytree(tmp_path / f"machine {index}/heapcheck-reports",
                        tmp_path / "heapcheck-reports", dirs_exist_ok=True)

    inputs = {**jobs["gate"]["steps"][-1]["with"], "executable": heapcheck.path}
    inputs["args"] += " --format json -o report.json"
    use_action(root, project, tmp_path, inputs, status=0)
    summary = json.loads((project.folder / "report.json").read_text())["summary"]
    assert summary["proved"] == 2 and summary["cache_hits"] == summary["obligations"] > 0


def test_the_gitlab_jobs(root, project, upstream, heapcheck, tmp_path):
    jobs = yaml.safe_load((root / "integrations/gitlab/heapcheck.yml").read_text())
    gate, shard = jobs[".heapcheck"], jobs[".heapcheck-shard"]

    def run_job(status, **variables):
        env = {**gate["variables"], "HEAPCHECK_URL": upstream.as_uri(), "TMPDIR": str(tmp_path),
               "HEAPCHECK": str(heapcheck.path), "HEAPCHECK_ARGS": "-- -Iinclude", **variables}
        return project.run("bash", "-ec", "\n".join(gate["script"]), env=env, status=status)

    project.break_pop()
    run_job(0, **shard["variables"], CI_NODE_INDEX="1", CI_NODE_TOTAL="1")
    assert os.listdir(project.folder / shard["artifacts"]["paths"][0]) == ["1.db"]
    run_job(1)
    assert (project.folder / gate["artifacts"]["paths"][0]).exists()
    report = project.folder / gate["artifacts"]["reports"]["codequality"]
    (issue,) = json.loads(report.read_text())
    assert (issue["check_name"], issue["severity"]) == ("use-after-free", "critical")

    project.git("add", "--force", gate["cache"]["paths"][0])
    assert "cache.db is committed" in run_job(2)


@pytest.mark.parametrize("prebuilt", [True, pytest.param(False, marks=pytest.mark.skipif(
    "HEAPCHECK_SLOW_TESTS" not in os.environ, reason="it builds heapcheck once more"))])
def test_cmake_fetches_it_from_a_git_url(project, upstream, heapcheck, prebuilt):
    project.edit("CMakeLists.txt", "PRIVATE include)", f"""PRIVATE include)
        include(FetchContent)
        FetchContent_Declare(heapcheck GIT_REPOSITORY {upstream.as_uri()} GIT_TAG main
                             SOURCE_SUBDIR integrations/cmake)
        FetchContent_MakeAvailable(heapcheck)
        heapcheck_add_check(contracts ALL)""")
    project.configure(*[f"-DHEAPCHECK_EXECUTABLE={heapcheck.path}"] * prebuilt)
    assert "2 proved" in project.run("cmake", "--build", "build", timeout=900)
