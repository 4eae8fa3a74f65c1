import json
import socket
import stat

import pytest

from blockpost.line.transport.kit import Remote, read_kit
from blockpost.orchestrator.deploy.plan import service_names
from tests.commandline import blockpost, contents, saved, start
from tests.support import line, train


@pytest.fixture
def deploy(tmp_path):
    def deploy(*flags, target="hosts", posts="AbC", **keys):
        scenario = line("sncb-telephone", posts, train("2", "A", posts[-1], "06:00"), **keys)
        return blockpost("deploy", saved(scenario, tmp_path), "--target", target, "--out", out, *flags)

    out = deploy.out = tmp_path / "kits"
    return deploy


def addresses(out):
    return {post: remote.address for post, remote in read_kit(out / "orchestrator").posts.items()}


def test_a_flag_outranks_the_scenario_and_a_host_s_ports_are_shared_out(deploy):
    placed = {
        "A": {"address": "old:1"},
        "B": {"address": "box:7400"},
    }

    result = deploy("--address", "A=box", "--address", "C=[2001:db8::1]", post=placed)

    assert (result.status, result.err) == (0, "")
    assert addresses(deploy.out) == {"A": "box:7401", "B": "box:7400", "C": "[2001:db8::1]:7400"}
    assert read_kit(deploy.out / "orchestrator").posts["A"] == Remote("box:7401", "box:8401")
    assert "blockpost post posts/A  # on box, ports 7401, 8401" in result.out


def test_with_no_address_the_kits_are_for_one_machine(deploy):
    assert "for one machine" in deploy().err
    assert addresses(deploy.out) == {"A": "127.0.0.1:7400", "B": "127.0.0.1:7401", "C": "127.0.0.1:7402"}


def test_a_loopback_address_among_others_is_warned_of(deploy):
    assert 'cannot reach "A"' in deploy("--address=A=localhost", "--address=C=box", posts="AC").err


@pytest.mark.parametrize("target", ["hosts", "compose", "kubernetes"])
def test_every_file_with_a_key_is_private(deploy, target):
    assert deploy(target=target).status == 0
    private = [*deploy.out.rglob("*.pem"), *deploy.out.rglob("kit.json"), *deploy.out.rglob("kits.yaml")]
    assert len(private) == 16 + (target == "kubernetes")
    assert {stat.S_IMODE(file.stat().st_mode) for file in private} == {0o600}
    assert {stat.S_IMODE(kit.stat().st_mode) for kit in deploy.out.glob("posts/*")} == {0o700}


@pytest.mark.parametrize(
    ("target", "flags", "error"),
    [
        ("hosts", "--address A=box", 'no address for "B", "C"'),
        ("hosts", "--address box", "write the post's id, then ="),
        ("hosts", "--address a=box", 'is not a post. Did you mean "A"?'),
        ("hosts", "--address A=one --address A=two", "given twice for post A"),
        ("hosts", "--address A=x/y --address B=b --address C=c", "post A: "),
        ("hosts", "--address A=a:65000 --address B=b --address C=c", "no room for its keeper"),
        ("hosts", "--address A=b:8400 --address B=b --address C=c", "would both listen on b:8400"),
        ("hosts", "--image x", "--image is for"),
        ("compose", "--address A=box", "--address is for --target hosts"),
        ("compose", "--image ${HOME}", "write an image's name"),
        ("compose", "--image x --image y", "given twice"),
        ("compose", "--image Z=x", '"Z" is not a post'),
        ("compose", "--exercise box:80", "with no port"),
        ("compose", "--exercise box --speed 1000", "for an exercise"),
    ],
)
def test_bad_flags_are_refused_and_nothing_is_written(deploy, target, flags, error):
    result = deploy(*flags.split(), target=target)

    assert result.status == 2
    assert error in result.err
    assert not deploy.out.exists()


def test_deploying_again_replaces_its_own_files_and_keeps_the_user_s(deploy):
    deploy(target="compose")
    key = (deploy.out / "posts/A/key.pem").read_bytes()
    kept = ["posts/B/state/journal.sqlite", "runs/latest/summary.json", "image/wheels/one.whl"]
    for name in kept:
        (deploy.out / name).parent.mkdir(parents=True)
        (deploy.out / name).write_text("mine")

    assert deploy(posts="AC").status == 0

    written = json.loads((deploy.out / "deployment.json").read_text())["files"]
    assert set(contents(deploy.out)) == {*written, *kept, "deployment.json"}
    assert not {"compose.yaml", "posts/B/key.pem"} & set(written)
    assert not (deploy.out / "image/src").exists()
    assert (deploy.out / "posts/A/key.pem").read_bytes() != key


@pytest.mark.parametrize(
    ("again", "name", "text", "error"),
    [
        (False, "notes.txt", "mine", "other than an earlier deployment"),
        (True, "compose.yaml", "mine", "compose.yaml is not part of the earlier deployment"),
        (True, "deployment.json", '{"format": 2}', "has format 2"),
    ],
)
def test_a_folder_that_is_not_ours_is_left_alone(deploy, again, name, text, error):
    deploy() if again else deploy.out.mkdir()
    (deploy.out / name).write_text(text)
    before = contents(deploy.out)

    result = deploy(target="compose")

    assert (result.status, contents(deploy.out)) == (2, before)
    assert error in result.err


def test_a_listed_file_outside_the_folder_is_not_removed(deploy, tmp_path):
    deploy()
    (tmp_path / "mine").write_text("mine")
    listing = json.loads((deploy.out / "deployment.json").read_text())
    listing["files"].append("../mine")
    (deploy.out / "deployment.json").write_text(json.dumps(listing))

    assert deploy().status == 0
    assert (tmp_path / "mine").exists()


def test_a_file_is_not_taken_for_the_folder(deploy):
    deploy.out.write_text("mine")
    assert "is a file" in deploy().err


def test_ids_that_are_alike_get_different_service_names():
    names = service_names(["Le_Mans", "A", "a", "_", "x" * 30, "x" * 31])

    assert names["Le_Mans"] == "post-le-mans"
    assert len(set(names.values())) == 6
    assert max(map(len, names.values())) == 27


def test_a_post_whose_port_is_in_use_exits_with_3_and_names_it(deploy):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        deploy(f"--address=A=127.0.0.1:{port}", "--address=C=127.0.0.1", posts="AC")
        with start("post", deploy.out / "posts/A") as post:
            said = post.communicate()[0]

    assert post.returncode == 3
    assert f"port {port}" in said


@pytest.mark.parametrize(
    ("kit", "error"), [("orchestrator", "blockpost run"), ("posts", "A kit is a folder")]
)
def test_only_a_post_s_kit_starts_a_post(deploy, kit, error):
    deploy()
    result = blockpost("post", deploy.out / kit)

    assert result.status == 2
    assert error in result.err
