"""The image, built with no registry, and Compose projects that leave nothing behind."""

import os
import platform
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
import yaml

from blockpost.orchestrator.deploy.compose import program
from tests.commandline import saved
from tests.e2e.machines import call, four_posts, need, running, unique_name
from tests.e2e.test_install import ROOT, install


def need_engine():
    need("docker")
    for command in (["docker", "version"], [*program().split(), "version"]):
        if subprocess.run(command, capture_output=True, check=False).returncode:
            pytest.skip(f"`{' '.join(command)}` fails: this needs a Docker engine and Compose")


@contextmanager
def built_image(folder):
    """As a user builds it who has only the wheel. Every layer inherits a label, by which it is removed."""
    need("debootstrap", "apt-get", root=True)
    name = unique_name()
    try:
        _import_base(f"{name}:base", name, folder / "root")
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
        blockpost = install(next(folder.glob("*.whl")), folder) / "blockpost"
        flags = ("--target", "compose", "--out", "kits", "--image", name)
        call(blockpost, "deploy", saved(four_posts(), folder), *flags, cwd=folder)
        _download_wheels(f"{name}:base", folder / "kits/image")
        environment = {**os.environ, "BASE": f"{name}:base"}
        call(*program().split(), "build", "--force-rm", cwd=folder / "kits", env=environment)
        yield name
    finally:
        _remove_images(name)


def _import_base(tag, label, root):
    """From the Debian release and the mirror that this machine uses."""
    suite = platform.freedesktop_os_release()["VERSION_CODENAME"]
    query = ("--no-release-info", "--format", "$(REPO_URI)", f"Release: {suite}", "Identifier: Packages")
    mirror = call("apt-get", "indextargets", *query).split()[0]
    # Whatever debootstrap mounts goes with its namespace, however it ends.
    options = ("--variant=minbase", "--include=python3,python3-venv")
    call("unshare", "--mount", "debootstrap", *options, suite, root, mirror)
    archive = root.with_suffix(".tar")
    call("tar", "--create", "--file", archive, "--directory", root, "--exclude=*.deb", ".")
    shutil.rmtree(root)
    call("docker", "import", "--change", f"LABEL {label}=1", archive, tag)
    archive.unlink()


def _download_wheels(base, context):
    python = call("docker", "run", "--rm", "--network=none", base, "python3", "--version").split()[1]
    options = ("--only-binary=:all:", f"--python-version={python}", "--dest=wheels")
    call(sys.executable, "-m", "pip", "download", *options, "--requirement=requirements.txt", cwd=context)


def _remove_images(label):
    """Newest first. An image takes its untagged parents with it, so the list is read again each time."""
    while images := call("docker", "images", "--quiet", "--filter", f"label={label}").split():
        call("docker", "rmi", "--force", images[0])


class Project:
    def __init__(self, folder):
        self.folder, self.name = folder, unique_name()
        self.network = f"{self.name}_default"
        self._compose = (*program().split(), "--project-name", self.name)
        services = yaml.safe_load((folder / "compose.yaml").read_text())["services"]
        # The name of a container that is down must not be looked up outside.
        override = {"services": {name: {"dns": ["127.0.0.1"]} for name in services}}
        (folder / "compose.override.yaml").write_text(yaml.safe_dump(override))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if containers := self._containers():
            call("docker", "rm", "--force", *containers)
        self.compose("down", "--volumes")

    def compose(self, *arguments):
        return call(*self._compose, *arguments, cwd=self.folder)

    def start(self, *arguments):
        return running([*self._compose, *arguments], self.folder.parent / "compose.log", cwd=self.folder)

    def container(self, service):
        [container] = self._containers("--filter", f"label=com.docker.compose.service={service}")
        return container

    def inspect(self, service, field):
        return call("docker", "inspect", "--format", f"{{{{{field}}}}}", self.container(service)).strip()

    def _containers(self, *filters):
        ours = f"label=com.docker.compose.project={self.name}"
        return call("docker", "ps", "--all", "--quiet", "--filter", ours, *filters).split()
