"""A user's git repository with a small CMake project whose contracts hold."""

import os
import shutil
import subprocess
from pathlib import Path

DATA = Path(__file__).parent / "data"


def run(*command, status=0, env=None, timeout=120, **options):
    """Runs a command that must end with `status`, and gives all that it wrote."""
    done = subprocess.run([*map(str, command)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          env={**os.environ, **(env or {})}, encoding="utf-8", errors="replace",
                          stdin=subprocess.DEVNULL, timeout=timeout, **options)
    assert done.returncode == status, done.stdout
    return done.stdout


class Repository:
    def __init__(self, folder):
        self.folder = folder
        self.git("init", "-q", "-b", "main")
        self.commit()

    def run(self, *command, **options):
        return run(*command, cwd=self.folder, **options)

    def git(self, *arguments, **options):
        return self.run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
                        "-c", "commit.gpgsign=false", *arguments, **options)

    def commit(self, **options):
        self.git("add", "-A")
        return self.git("commit", "-q", "-m", "Change", **options)

    def edit(self, name, old, new):
        path = self.folder / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


class Project(Repository):
    def __init__(self, folder):
        shutil.copytree(DATA / "project", folder)
        (folder / ".gitignore").write_text("/build/\n/.heapcheck/\n/heapcheck-reports/\n")
        super().__init__(folder)

    def configure(self, *options):
        self.run("cmake", "-S", ".", "-B", "build", "-DCMAKE_C_COMPILER_FORCED=ON", *options)

    def break_pop(self):
        """Makes `pop` read its node after freeing it, on line 12."""
        self.edit("pop.c", "return rest;", "return top->next;")

    def break_push(self):
        self.edit("push.c", "item->next = top;", "item->next = item;")
