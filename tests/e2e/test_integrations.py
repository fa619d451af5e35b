"""The hook, the Action and the jobs. No CI service is at hand, so their shell steps are taken from
the shipped files and run as the service would run them."""

import json
import os
import re
import shutil
from urllib.parse import unquote

import pytest
import yaml

from project import Project, Repository, run
from snippets import NODE, faulty, write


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


def use_action(root, project, temporary, inputs, status, workspace=None):
    action = yaml.safe_load((root / "action.yml").read_text())
    assert set(inputs) <= set(action["inputs"])
    values = {f"inputs.{name}": inputs.get(name, about["default"])
              for name, about in action["inputs"].items()} | {"runner.temp": temporary}

    def expanded(text):
        return re.sub(r"\$\{\{ (\S+) \}\}", lambda match: str(values.get(match[1], "")), text)

    (step,) = [step for step in action["runs"]["steps"] if "run" in step]
    assert "${{" not in step["run"], "an input in the script itself would be run as shell"
    env = {name: expanded(value) for name, value in step["env"].items()}
    workspace = workspace or project.folder
    temporary.mkdir(exist_ok=True)
    log = run("bash", "-eo", "pipefail", "-c", step["run"], status=status,
              cwd=workspace / expanded(step["working-directory"]),
              env={**env, "GITHUB_ACTION_PATH": str(root), "GITHUB_WORKSPACE": str(workspace),
                   "GITHUB_OUTPUT": str(temporary / "outputs")})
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


@pytest.mark.parametrize("checkout, folder, has_git", [
    (".", 'lib/"naïve" & 100%|\\x', True), ("main", "lib", True), ("main", ".", True),
    (".", "lib", False)])
def test_the_action_gives_paths_that_github_finds(root, heapcheck, tmp_path, checkout, folder,
                                                  has_git):
    """Code scanning takes a relative URI from the top of the checkout, whatever its base says. The
    runner takes a matched file from the folder of `fromPath`, or else from the workspace."""
    workspace = tmp_path / "workspace"
    top = workspace / checkout
    write(top / folder, {"src/a.c": NODE + faulty()})
    if has_git:
        Repository(top)
    inputs = {"executable": heapcheck.path, "working-directory": f"{checkout}/{folder}"}
    log, paths = use_action(root, None, tmp_path / "temp", inputs, status=1, workspace=workspace)

    (sarif,) = json.load(open(paths[-1]))["runs"]
    uris = re.findall(r'"uri": "([^"]*)"', json.dumps(sarif["results"]))
    assert {unquote(uri) for uri in uris} == {os.path.normpath(f"{folder}/src/a.c")}
    assert sarif["originalUriBaseIds"]["SRCROOT"]["uri"] == top.as_uri() + "/"
    assert (tmp_path / "temp/outputs").read_text() == f"checkout={top}\n"

    with open(re.search(r"^::add-matcher::(.*)$", log, re.MULTILINE)[1]) as file:
        (matcher,) = json.load(file)["problemMatcher"]
    (pattern,) = matcher["pattern"]
    matched = re.search(pattern["regexp"], log, re.MULTILINE)[pattern["file"]]
    assert (workspace / os.path.dirname(matcher.get("fromPath", "")) / matched).is_file()


def test_no_action_is_of_a_version_that_needs_node_20(root):
    first_on_node_24 = {"actions/cache": 5, "actions/checkout": 5, "actions/download-artifact": 7,
                        "actions/upload-artifact": 6, "github/codeql-action": 4}
    for name in "action.yml", "integrations/github/sharded.yml", "docs/ci.md":
        uses = re.findall(r"uses: ([\w-]+/[\w-]+)\S*@v(\d+)", (root / name).read_text())
        assert uses and all(int(major) >= first_on_node_24[action] for action, major in uses), uses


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


@pytest.fixture
def jobs(root):
    return yaml.safe_load((root / "integrations/gitlab/heapcheck.yml").read_text())


@pytest.fixture
def run_job(jobs, project, upstream, heapcheck, tmp_path):
    """Runs a GitLab job with these global variables, over which the job's own take precedence."""
    def start(status, job=".heapcheck", before_script=":", **variables):
        env = {"CI_PROJECT_DIR": str(project.folder), "TMPDIR": str(tmp_path),
               "HEAPCHECK_URL": upstream.as_uri(), "HEAPCHECK": str(heapcheck.path),
               "HEAPCHECK_ARGS": "-- -Iinclude", **variables,
               **jobs[".heapcheck"].get("variables", {}), **jobs[job].get("variables", {})}
        script = "\n".join([before_script, *jobs[".heapcheck"]["script"]])
        return project.run("bash", "-ec", script, env=env, status=status)
    return start


@pytest.mark.parametrize("job", [".heapcheck", ".heapcheck-shard"])
def test_a_gitlab_job_takes_the_global_ref(run_job, tmp_path, job):
    write(tmp_path / "tagged", {"integrations/gate": "#!/bin/sh\necho this is the tag\n"})
    (tmp_path / "tagged/integrations/gate").chmod(0o755)
    tagged = Repository(tmp_path / "tagged")
    tagged.git("tag", "v1")
    tagged.edit("integrations/gate", "the tag", "the branch")
    tagged.commit()
    variables = {"HEAPCHECK_URL": tagged.folder.as_uri(), "CI_NODE_TOTAL": "1"}
    assert "this is the tag" in run_job(0, job, **variables, HEAPCHECK_REF="v1")
    assert "this is the branch" in run_job(0, job, **variables)


def test_a_gitlab_job_in_a_subfolder_gives_paths_from_the_top(jobs, run_job, project):
    gate = jobs[".heapcheck"]
    write(project.folder, {'a "b"/in.c': NODE + faulty(), "out.c": NODE + faulty("other")})
    run_job(1, before_script="""cd 'a "b"'""", HEAPCHECK_ARGS="in.c ../out.c")
    issues = json.loads((project.folder / gate["artifacts"]["reports"]["codequality"]).read_text())
    assert {issue["location"]["path"] for issue in issues} == {'a "b"/in.c', "out.c"}
    assert os.listdir(project.folder / gate["cache"]["paths"][0]) == ["cache.db"]


def test_the_gitlab_jobs(jobs, run_job, project):
    gate, shard = jobs[".heapcheck"], jobs[".heapcheck-shard"]
    assert shard["allow_failure"], "a lost shard would keep the last job from running"
    project.break_pop()
    run_job(0, ".heapcheck-shard", CI_NODE_INDEX="1", CI_NODE_TOTAL="1")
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
