"""What is installed works away from the checkout, and its help agrees with the programs."""

import re

import pytest

from project import DATA, Project, run

PROGRAMS = ["heapcheck", "heapcheck-solve"]


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """An installation that has been moved since."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def long_options(text):
    return set(re.findall(r"--([a-z][a-z-]*)", text))


@pytest.mark.parametrize("program", PROGRAMS)
def test_man_page_and_completions_know_each_option(prefix, program):
    options = long_options(run(prefix / "bin" / program, "--help"))
    page = prefix / f"share/man/man1/{program}.1"
    run("mandoc", "-Tlint", "-Wwarning", page)
    assert set(re.findall(r"^\.It .*Fl -([a-z-]+)", page.read_text(), re.MULTILINE)) == options

    zsh = (prefix / "share/zsh/site-functions/_heapcheck").read_text().split("\nfi\n", 1)
    assert long_options(zsh[program == "heapcheck"]) == options
    assert long_options(complete_in_fish(prefix, f"{program} --")) == options


def complete_in_fish(prefix, line):
    script = prefix / f"share/fish/vendor_completions.d/{line.split()[0]}.fish"
    return run("fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", script, line)


def complete_in_bash(prefix, line):
    script = """
        source /usr/share/bash-completion/bash_completion; source "$1"
        COMP_LINE=$2 COMP_POINT=${#2}; read -ra COMP_WORDS <<<"$2"
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        PATH=$3:$PATH _heapcheck heapcheck 2>/dev/null; echo "${COMPREPLY[@]}"
    """
    return run("bash", "-c", script, "-", prefix / "share/bash-completion/completions/heapcheck",
               line, prefix / "bin", cwd=DATA / "project")


def complete_in_zsh(prefix, line):
    """zsh completes only in its line editor, so this types into one on a pseudo-terminal."""
    script = r"""
        zmodload zsh/zpty; zpty shell zsh -f -i
        zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -u -D"
        zpty -w shell 'show() { print "<" "got:${BUFFER}:end" }; zle -N show; bindkey "^X" show'
        zpty -w shell 'print rea""dy'; zpty -r shell seen '*ready*'
        zpty -n -w shell "$2"$'\t\C-x'; zpty -r shell seen '*< got:*:end*'
        zpty -d shell; print -r -- ${${seen##*< got:}%%:end*}
    """
    completed = run("zsh", "-f", "-c", script, "-", prefix / "share/zsh/site-functions", line,
                    cwd=DATA / "project", env={"TERM": "vt100"})
    return completed.split()[-1]


@pytest.mark.parametrize("complete", [complete_in_bash, complete_in_zsh, complete_in_fish])
def test_shells_complete(prefix, complete):
    for line, word in [("heapcheck --show-i", "--show-invariants"),
                       ("heapcheck --format sa", "sarif"), ("heapcheck cache mer", "merge")]:
        assert complete(prefix, line).split()[0] == word


def test_find_package_adds_a_check_target(prefix, tmp_path):
    project = Project(tmp_path / "project")
    project.edit("CMakeLists.txt", "PRIVATE include)", """PRIVATE include)
        find_package(heapcheck 0.1 REQUIRED)
        enable_testing()
        heapcheck_add_check(contracts TEST ARGS --require-contracts)""")
    project.configure(f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "2 proved" in project.run("cmake", "--build", "build", "--target", "contracts")
    project.break_pop()
    failure = project.run("ctest", "--test-dir", "build", "--output-on-failure", status=8)
    assert "[use-after-free]" in failure


def test_the_debian_package_works_on_its_own(build, root, tmp_path):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("heapcheck_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    for name in (r"\bclang-\d+", r"libclang1-\d+", r"libllvm\d+", "libsqlite3-0", "libjansson4"):
        assert re.search(name, depends)

    run("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    assert (usr / "share/zsh/vendor-completions/_heapcheck").exists()
    for binary in [*usr.glob("bin/*"), *usr.glob("lib/**/*.so")]:
        assert str(root) not in run("readelf", "--dynamic", binary)
    project = Project(tmp_path / "project")
    assert "2 proved" in project.run(usr / "bin/heapcheck", "--", "-Iinclude")
    (tmp_path / "query.contact").write_text("C(a, b) & a=0")
    assert run(usr / "bin/heapcheck-solve", tmp_path / "query.contact") == "unsat\n"
