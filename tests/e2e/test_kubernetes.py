"""The manifests are validated, and their kits unpacked as a cluster would. No cluster runs them."""

import re
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import pytest
import yaml

from blockpost.line.transport.kit import read_kit
from blockpost.orchestrator.deploy import kubernetes
from tests.commandline import blockpost, saved
from tests.e2e.machines import deployed, four_posts
from tests.support import line, train

VERSION = "1.33"


def manifests(kits):
    return [*sorted(kits.glob("kubernetes/*.yaml")), kits / "results.yaml"]


def objects(kits):
    found = [each for file in manifests(kits) for each in yaml.safe_load_all(file.read_text())]
    named = {(each["kind"], each["metadata"]["name"]): each for each in found}
    assert len(named) == len(found)
    return named


def validate(*files):
    command = [Path(sys.executable).with_name("kubernetes-validate"), "--strict", "-k", VERSION, *files]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)


@pytest.mark.parametrize("flags", [("--speed", "60"), ("--exercise", "localhost")], ids=["run", "exercise"])
def test_the_manifests_validate_against_their_schemas(tmp_path, flags):
    kits = deployed(four_posts(), tmp_path, "kubernetes", *flags)

    done = validate(*manifests(kits))

    assert done.returncode == 0, done.stdout
    assert done.stdout.count("passed for resource") == len(objects(kits)) == 20


def test_a_misspelt_key_does_not_validate(tmp_path):
    file = deployed(four_posts(), tmp_path, "kubernetes") / "kubernetes/orchestrator.yaml"
    file.write_text(file.read_text().replace("runAsNonRoot", "runAsNotRoot"))

    done = validate(file)

    assert done.returncode == 1
    assert "runAsNotRoot" in done.stdout


def test_each_address_leads_through_a_service_to_the_pod_with_that_post_s_kit(tmp_path):
    found = objects(deployed(four_posts(), tmp_path, "kubernetes"))
    templates = [each["spec"]["template"] for (kind, _), each in found.items() if kind == "StatefulSet"]

    def kit_of(template):
        [container], volumes = template["spec"]["containers"], template["spec"]["volumes"]
        mounted = {each["mountPath"]: each["name"] for each in container["volumeMounts"]}
        by_name = {each["name"]: each for each in volumes}
        claim = by_name[mounted["/data"]]["persistentVolumeClaim"]["claimName"]
        assert found.pop(("PersistentVolumeClaim", claim))
        secret = by_name[mounted[container["args"][1]]]["secret"]["secretName"]
        (tmp_path / secret).mkdir()
        for name, data in found["Secret", secret]["data"].items():
            (tmp_path / secret / name).write_bytes(b64decode(data))
        return read_kit(tmp_path / secret)

    job = found["Job", "kits-orchestrator"]["spec"]
    remotes = kit_of(job["template"]).posts

    assert (job["backoffLimit"], job["template"]["spec"]["restartPolicy"]) == (0, "Never")
    assert list(remotes) == list("ABCD")
    for post, remote in remotes.items():
        service = found["Service", remote.address.partition(":")[0]]["spec"]
        [kit] = [kit_of(each) for each in templates if each["metadata"]["labels"] == service["selector"]]
        ports = [f":{each['port']}" for each in service["ports"]]
        assert kit.post == post
        assert all(map(str.endswith, (kit.listen, kit.keeper, remote.address, remote.keeper), 2 * ports))


@pytest.mark.parametrize("folder", ["1920", "Gare de l'Est, " * 5, "線路"])
def test_names_are_those_that_a_cluster_takes(tmp_path, folder):
    """The schemas do not hold these rules."""
    ids = [f"A_VERY_LONG_NAME_OF_A_POST_{number}" for number in (1, 2)]
    scenario = line("sncb-telephone", ids, train("2", *ids, "06:00"))

    blockpost("deploy", saved(scenario, tmp_path), "--target", "kubernetes", "--out", tmp_path / folder)

    names = {name for _, name in objects(tmp_path / folder)}
    assert len(names) == 4
    assert [name for name in names if not re.fullmatch("[a-z][a-z0-9-]{0,50}[a-z0-9]", name)] == []


def test_a_scenario_too_large_for_a_secret_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(kubernetes, "SECRET_BYTES_MAX", 4_000)
    file = saved(four_posts(briefing="Long. " * 500), tmp_path)

    result = blockpost("deploy", file, "--target", "kubernetes", "--out", tmp_path / "kits")

    assert result.status == 2
    assert "the kit of orchestrator has" in result.err
