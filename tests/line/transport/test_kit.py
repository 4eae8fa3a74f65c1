import json

import pytest

from blockpost.line.errors import BadInput
from blockpost.line.transport.identity import tls_name
from blockpost.line.transport.kit import Kit, read_kit, split_address, write_kit
from blockpost.orchestrator.engines.grpc.kits import remote_at, write_kits
from tests.support import line


@pytest.fixture
def kits(tmp_path):
    remotes = {"A": remote_at("box-a.example:7400"), "B": remote_at("127.0.0.1:7401")}
    write_kits(line("sncb-telephone"), tmp_path, remotes)
    return tmp_path


def test_kits_are_private_and_each_has_its_own_key(kits):
    files = [path for path in kits.rglob("*") if path.is_file()]

    assert {path.stat().st_mode & 0o777 for path in files} == {0o600}
    assert len({path.read_bytes() for path in files if b"PRIVATE KEY" in path.read_bytes()}) == 3


def test_a_post_listens_on_every_interface_unless_it_is_on_loopback(kits):
    a, b = read_kit(kits / "posts/A"), read_kit(kits / "posts/B")

    assert (a.listen, a.keeper, b.listen) == ("0.0.0.0:7400", "0.0.0.0:8400", "127.0.0.1:7401")


def test_a_keeper_on_another_posts_port_is_refused(tmp_path):
    with pytest.raises(BadInput, match="the keeper of A and post B would both listen on h:8400"):
        write_kits(line("sncb-telephone"), tmp_path, {"A": remote_at("h:7400"), "B": remote_at("h:8400")})


def test_a_newer_format_is_refused(kits):
    (kits / "posts/A/kit.json").write_text(json.dumps({"format": 2, "novelty": True}))

    with pytest.raises(BadInput, match="format 2, and this Blockpost reads format 1"):
        read_kit(kits / "posts/A")


def test_a_key_that_was_cut_short_is_named(kits):
    key = kits / "posts/A/key.pem"
    key.write_bytes(key.read_bytes()[:60])

    with pytest.raises(BadInput, match=r"key\.pem is not a whole PEM file"):
        read_kit(kits / "posts/A")


def test_a_secret_does_not_stand_in_for_certificates_off_loopback(tmp_path):
    write_kit(tmp_path, Kit(line="l", post="A", identity="a", listen="0.0.0.0:7400", secret="s"))

    with pytest.raises(BadInput, match="needs certificates"):
        read_kit(tmp_path)


def test_ids_that_dns_would_confuse_have_different_names():
    assert len({tls_name(post) for post in ("a-1", "A-1", "a_1", "a1")}) == 4


@pytest.mark.parametrize("address", ["host", "host:0", "host:65536", "::1:80", "a b:80"])
def test_what_is_not_an_address_is_refused(address):
    with pytest.raises(BadInput, match="is not an address"):
        split_address(address)
