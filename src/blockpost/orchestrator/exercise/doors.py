"""Where the desk and each panel are served, and under which certificate."""

import ipaddress
import socket
import ssl
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from hashlib import sha256

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from blockpost.line.errors import BadInput
from blockpost.line.scenario.schema import Scenario
from blockpost.line.transport.kit import split_address
from blockpost.orchestrator.exercise.request import Request
from blockpost.post.panel import web
from blockpost.post.panel.notes import Door

_EVERY_INTERFACE = ("0.0.0.0", "::")
_BEGIN, _END = "-----BEGIN CERTIFICATE-----", "-----END CERTIFICATE-----"
_PORT_MAX = 65_535


def doors(scenario: Scenario, request: Request) -> tuple[Door, dict[str, Door]]:
    """The desk's door and each post's. A post that runs another program has no panel."""
    listen, port = request.listen, request.port
    posts = [post.id for post in scenario.posts if not post.command]
    if port + len(posts) > _PORT_MAX:
        raise BadInput(
            f"--port: the desk and the panels need {len(posts) + 1} ports in a row, up to {_PORT_MAX}"
        )
    here = request.host or (socket.gethostname() if listen in _EVERY_INTERFACE else listen)
    places = dict.fromkeys(posts, (listen, here))
    if request.kit and not web.is_loopback(listen):
        anywhere = "::" if ":" in listen else "0.0.0.0"
        for post, remote in request.kit.posts.items():
            if post in places:
                places[post] = anywhere, here if request.forwarded else split_address(remote.address)[0]
    pem = _certificate(request, [here, *(host for _, host in places.values())])
    panels = {
        post: Door(interface, port and port + number, host, pem)
        for number, (post, (interface, host)) in enumerate(places.items(), 1)
    }
    return Door(listen, port, here, pem), panels


def fingerprint(pem: str) -> str:
    """The SHA-256 of the first certificate, as a browser shows it."""
    first = pem[pem.index(_BEGIN) : pem.index(_END) + len(_END)]
    return sha256(ssl.PEM_cert_to_DER_cert(first)).hexdigest()


def _certificate(request: Request, hosts: Iterable[str]) -> str:
    if request.certificate is None:
        return _self_signed(dict.fromkeys(hosts)) if request.tls else ""
    try:
        pem = request.certificate.read_text("utf-8", errors="replace")
        web.tls_context(pem)
    except OSError as error:
        raise BadInput(f"{request.certificate}: {error.strerror}") from None
    except BadInput as error:
        raise BadInput(f"{request.certificate}: {error}") from None
    return pem


def _self_signed(hosts: Iterable[str]) -> str:
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "Blockpost exercise")])
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=2))
        .not_valid_after(now + timedelta(days=30))
        .add_extension(x509.SubjectAlternativeName(map(_general_name, hosts)), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    as_pem = serialization.Encoding.PEM
    private = key.private_bytes(as_pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return (private + certificate.public_bytes(as_pem)).decode()


def _general_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)
