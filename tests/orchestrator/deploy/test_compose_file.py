import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from blockpost.orchestrator.deploy.compose import program
from tests.commandline import blockpost, saved
from tests.support import line, train

ROOT = Path(__file__).resolve().parents[3]


def composed(folder, *flags, **keys):
    scenario = line("sncb-telephone", "AbC", train("2", "A", "C", "06:00"), **keys)
    result = blockpost("deploy", saved(scenario, folder), "--target=compose", "--out", folder / "out", *flags)
    assert result.status == 0, result.err
    return yaml.safe_load((folder / "out/compose.yaml").read_text()), result.err


def test_each_container_gets_its_own_kit_and_no_other(tmp_path):
    file, _ = composed(tmp_path)

    kits = {
        name: {os.path.split(file["secrets"][each["source"]]["file"])[0] for each in service["secrets"]}
        for name, service in file["services"].items()
    }
    assert kits == {
        **{f"post-{post.lower()}": {f"./posts/{post}"} for post in "ABC"},
        "orchestrator": {"./orchestrator"},
    }
    assert not any("ports" in service for service in file["services"].values())


def test_containers_run_as_the_user_who_owns_the_kits(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1234)
    monkeypatch.setattr(os, "getegid", lambda: 56)

    file, _ = composed(tmp_path)

    assert {service["user"] for service in file["services"].values()} == {"${BLOCKPOST_USER:-1234:56}"}


def test_a_foreign_post_wants_an_image_of_its_own_and_has_no_panel(tmp_path):
    foreign = {"B": {"command": ("ruby", "post.rb")}, "C": {"address": "box:7400"}}
    _, warnings = composed(tmp_path, post=foreign)
    assert "--image B=NAME" in warnings
    assert 'the address of "C" is not used' in warnings

    file, warnings = composed(tmp_path, "--image=ours", "--image=B=ruby", "--exercise=hall", post=foreign)

    assert "--image" not in warnings
    assert [(each["image"], each.get("ports")) for each in file["services"].values()] == [
        ("ours", ["7301:7301"]),
        ("ruby", None),
        ("ours", ["7302:7302"]),
        ("ours", ["7300:7300"]),
    ]
    assert "--tls" in file["services"]["orchestrator"]["command"]


def test_the_image_s_folder_is_this_blockpost_with_its_dependencies(tmp_path):
    composed(tmp_path)
    image = tmp_path / "out/image"

    theirs, ours = (tomllib.loads((each / "pyproject.toml").read_text())["project"] for each in (image, ROOT))
    assert sorted(theirs["dependencies"]) == sorted(ours["dependencies"])
    assert theirs["scripts"] == ours["scripts"]
    assert (image / "Dockerfile").read_text() == (ROOT / "Dockerfile").read_text()
    where = [sys.executable, "-c", "import blockpost.post.panel as p; print(p.__file__)"]
    assert str(image) in subprocess.check_output(where, cwd=image / "src", text=True)


@pytest.mark.parametrize(
    ("statuses", "expected"),
    [
        ({"docker": 0, "docker-compose": 0}, "docker compose"),
        ({"docker": 1, "docker-compose": 0}, "docker-compose"),
        ({"docker-compose": 0}, "docker-compose"),
        ({}, "docker compose"),
    ],
)
def test_the_instructions_name_the_compose_that_is_installed(tmp_path, monkeypatch, statuses, expected):
    for name, status in statuses.items():
        (tmp_path / name).write_text(f"#!/bin/sh\nexit {status}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))

    assert program() == expected
