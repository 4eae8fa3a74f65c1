import json
import ssl
from hashlib import sha256
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

import pytest
import trio

from blockpost.line.errors import BadInput
from blockpost.line.transport.kit import Kit, Remote
from blockpost.orchestrator.exercise import Request
from blockpost.orchestrator.exercise.doors import doors, fingerprint
from blockpost.post.panel.visitors import FULL, PAGES_MAX, WRONG_TOKEN
from tests.orchestrator.exercise.room import held, single_line, until


def with_token(link, other):
    return link.partition("#")[0] + "#" + other.partition("#")[2]


async def get(link, path="/", context=None, **headers):
    def fetch():
        address = ("127.0.0.1", urlsplit(link).port)
        connection = HTTPSConnection(*address, context=context) if context else HTTPConnection(*address)
        try:
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            return response.status, dict(response.getheaders()), response.read()
        finally:
            connection.close()

    return await trio.to_thread.run_sync(fetch)


async def test_a_token_opens_only_its_own_door(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        a, b, desk = room.exercise.seats["A"].link(), room.exercise.seats["B"].link(), room.exercise.link()
        wrong = [with_token(b, a), with_token(desk, a), with_token(a, desk), a[:-1], with_token(a, "#")]
        for link in wrong:
            page = await room.open(link)
            assert (page.closed, page.messages) == (WRONG_TOKEN, [])

        assert (await room.open(a)).state["role"] == "signaller"
        assert len(urlsplit(a).fragment) >= 24


async def test_observers_only_watch_and_are_given_no_other_link(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        seat = room.exercise.seats["A"]
        panel, desk = await room.open(seat.link("observer")), await room.desk("observer")

        assert await panel.error(do="take-over", text="Eve") == "This link only watches."
        assert await desk.error(do="pace", running=True) == "This link only watches."
        shown = json.dumps([panel.messages, desk.messages])
        assert seat.tokens["signaller"] not in shown
        assert urlsplit(room.exercise.link()).fragment not in shown


async def test_observers_cannot_crowd_a_signaller_out(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        seat = room.exercise.seats["A"]
        pages = [await room.open(seat.link("observer")) for _ in range(PAGES_MAX + 1)]

        assert [page.closed for page in pages[-2:]] == [None, FULL]
        await room.sit("A", "Ada")


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://elsewhere.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"origin": None},
        {"host": "rebound.example", "origin": "http://rebound.example"},
    ],
)
async def test_another_host_or_origin_is_refused_even_with_the_token(jumping, tmp_path, headers):
    async with held(single_line(), tmp_path) as room:
        for link in (room.exercise.link(), room.exercise.seats["A"].link()):
            assert (await room.open(link, **headers)).closed == 403


async def test_only_the_pages_own_files_are_served_and_they_may_load_nothing_else(tmp_path):
    async with held(single_line(), tmp_path) as room:
        link = room.exercise.seats["A"].link()
        status, headers, _ = await get(link)

        assert (status, headers["content-security-policy"][:19]) == (200, "default-src 'self';")
        assert (await get(link, host="rebound.example"))[0] == 403
        assert (await get(link, origin="http://elsewhere.example"))[0] == 403
        for path in ("/../web.py", "/%2e%2e/web.py", "/desk.js", "/faces"):
            assert (await get(link, path))[0] == 404


async def test_the_debrief_needs_its_own_secret_address(tmp_path):
    async with held(single_line(), tmp_path) as room:
        desk = await room.desk()
        await desk.order(do="finish")
        path = await until(lambda: desk.state["debrief"])

        assert (await get(room.exercise.link(), path))[2] == (tmp_path / "debrief.html").read_bytes()
        assert (await get(room.exercise.link(), path[:-1]))[0] == 404


async def test_with_tls_every_page_is_served_under_the_printed_certificate(tmp_path):
    async with held(single_line(), tmp_path, tls=True) as room:
        pem = room.exercise.door.pem
        trusting = ssl.create_default_context(cadata=pem[pem.index("-----BEGIN CERT") :])
        trusting.verify_flags &= ~ssl.VERIFY_X509_STRICT
        for link in (room.exercise.link(), room.exercise.seats["A"].link()):
            assert link.startswith("https://127.0.0.1:")
            with pytest.raises(ssl.SSLCertVerificationError):
                await get(link, context=ssl.create_default_context())
            with pytest.raises(ConnectionError):
                await get(link)
            assert (await get(link, context=trusting))[0] == 200
            assert (await room.open(link, context=trusting)).state["clock"]["phase"] == "ready"
        served = await trio.to_thread.run_sync(ssl.get_server_certificate, ("127.0.0.1", urlsplit(link).port))

        assert sha256(ssl.PEM_cert_to_DER_cert(served)).hexdigest() == fingerprint(pem)


def test_a_certificate_of_ones_own_is_used_and_a_bad_one_is_named(tmp_path):
    pem, file = doors(single_line(), Request(tls=True))[0].pem, tmp_path / "own.pem"
    with pytest.raises(BadInput, match=r"own\.pem: No such file"):
        doors(single_line(), Request(certificate=file))
    file.write_text(pem[pem.index("-----BEGIN CERT") :])
    with pytest.raises(BadInput, match=r"own\.pem: expected an unencrypted private key"):
        doors(single_line(), Request(certificate=file))
    file.write_text(pem)

    assert doors(single_line(), Request(certificate=file))[1]["A"].pem == pem


def test_pages_stay_on_loopback_unless_asked_even_with_a_kit():
    remotes = {"A": Remote("a.example:7400"), "B": Remote("b.example:7400")}
    kit = Kit(line="", identity="", posts=remotes)

    def places(**keys):
        desk, panels = doors(single_line(), Request(port=9000, **keys))
        return [(door.listen, door.origin) for door in (desk, *panels.values())]

    assert places() == places(kit=kit) == [("127.0.0.1", f"http://127.0.0.1:{9000 + n}") for n in range(3)]
    assert places(kit=kit, listen="0.0.0.0", host="desk.example") == [
        ("0.0.0.0", "http://desk.example:9000"),
        ("0.0.0.0", "http://a.example:9001"),
        ("0.0.0.0", "http://b.example:9002"),
    ]
    assert places(kit=kit, listen="0.0.0.0", host="one", forwarded=True)[2] == ("0.0.0.0", "http://one:9002")
