"""The package, installed outside the checkout.

Each install goes in a new environment that borrows this one's libraries, so that nothing is fetched.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(what, folder):
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    python = folder / "env/bin/python"
    [packages] = folder.glob("env/lib/python*/site-packages")
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    options = ("--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--no-compile")
    call(python, "-m", "pip", "install", *options, what, cwd=folder)
    assert str(packages) in call(python, "-c", "import blockpost; print(blockpost.__file__)", cwd=folder)
    return folder / "env/bin"


def test_the_documented_fixture_examples_pass_with_the_wheel_installed(tmp_path):
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=ROOT)
    programs = install(next(tmp_path.glob("*.whl")), tmp_path)
    project = tmp_path / "project"
    project.mkdir()
    for number, code in enumerate(
        re.findall(r"```python\n(.*?)```", (ROOT / "docs/pytest.md").read_text(), re.S)
    ):
        (project / f"test_example_{number}.py").write_text(code)

    assert "3 passed" in call(programs / "python", "-m", "pytest", cwd=project)


def test_the_demo_runs_when_installed_from_a_git_url(tmp_path):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    programs = install(f"git+{ROOT.as_uri()}", tmp_path)

    output = call(programs / "blockpost", "demo", cwd=tmp_path)

    assert "<svg" in (tmp_path / re.search(r"Report: (.+)", output)[1]).read_text()
