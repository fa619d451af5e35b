"""scripts/run on machines that lack things. Stand-ins play the package manager and the build."""

import shutil

import pytest

from project import run

ORDINARY_TOOLS = "bash dirname readlink mkdir grep rm nproc env flock touch cp".split()
FAKE_CMAKE = """
    [ "$1" = --build ] || exit 0
    cp "$PATH/program" "$2/heapcheck"
"""


class Machine:
    def __init__(self, root, folder):
        self.folder = folder
        shutil.copytree(root / "scripts", folder / "check out/scripts")
        (folder / "bin").mkdir()
        for tool in ORDINARY_TOOLS:
            (folder / "bin" / tool).symlink_to(shutil.which(tool))
        for tool in ("cc", "pkg-config", "ninja"):
            self.add(tool, "")
        self.add("cmake", FAKE_CMAKE)
        self.add("program", 'printf "%s|" "$PWD" "$@"; exit 1')
        self.add("id", "echo 0")
        self.add("dpkg-query", "echo installed libc6-dev; echo config-files libb2-dev")
        self.add("apt-get", f'echo "$*" >>"{folder}/apt.log"')

    def add(self, name, script):
        path = self.folder / "bin" / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def remove(self, *names):
        for name in names:
            (self.folder / "bin" / name).unlink()

    def run(self, *arguments, status):
        return run("check out/scripts/run", *arguments, cwd=self.folder, status=status,
                   env={"PATH": str(self.folder / "bin")})


@pytest.fixture
def machine(root, tmp_path):
    return Machine(root, tmp_path)


def test_it_installs_what_is_missing_and_passes_everything_on(machine):
    assert machine.run("two words", "*", status=1).endswith(f"{machine.folder}|two words|*|")
    installed = (machine.folder / "apt.log").read_text().split()
    assert {"libb2-dev", "libsqlite3-dev"} <= set(installed)
    assert not {"libc6-dev", "cmake", "libcmocka-dev", "chromium"} & set(installed)


def test_without_rights_it_names_the_packages_and_stops(machine):
    machine.add("id", "echo 1000")
    said = machine.run(status=2)
    assert "needs root" in said and "libb2-dev" in said and "libc6-dev" not in said
    assert not (machine.folder / "apt.log").exists()


def test_when_apt_fails_it_names_the_packages_and_stops(machine):
    machine.add("apt-get", "exit 100")
    assert "libb2-dev" in machine.run(status=2).splitlines()[-1]


def test_without_apt_it_builds_if_it_can_and_else_names_the_packages(machine):
    machine.remove("apt-get", "dpkg-query")
    machine.run(status=1)
    machine.add("cmake", "exit 1")
    assert "libb2-dev" in machine.run(status=2)
    machine.remove("cmake")
    assert "no apt-get" in machine.run(status=2)
