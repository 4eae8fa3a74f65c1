"""A kit: the folder from which a post, or the orchestrator of remote posts, learns who it is."""

import hashlib
import ipaddress
import os
import re
from pathlib import Path

import msgspec
from msgspec import Struct

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.scenario.schema import Scenario

FORMAT = 1
KIT_FILE = "kit.json"
AUTHORITY_FILE, CERTIFICATE_FILE, KEY_FILE = "ca.pem", "cert.pem", "key.pem"

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([A-Za-z0-9_.-]+)):([0-9]{1,5})")


class Remote(Struct, frozen=True, forbid_unknown_fields=True):
    """Where the orchestrator and the other posts reach a post."""

    address: str
    keeper: str = ""


class Tls(Struct, frozen=True):
    authority: bytes
    certificate: bytes
    key: bytes


class Kit(Struct, kw_only=True, forbid_unknown_fields=True):
    format: int = FORMAT
    line: str
    """The digest of the posts and sections. Peers with another are refused."""
    name: str = ""
    post: str = ""
    """Empty in the orchestrator's kit."""
    identity: str
    listen: str = ""
    keeper: str = ""
    command: tuple[str, ...] = ()
    secret: str = ""
    """Stands in for certificates, on loopback only."""
    posts: dict[str, Remote] = {}
    tls: Tls | msgspec.UnsetType = msgspec.UNSET
    """Kept in files of its own, never in kit.json."""


class _Versioned(Struct):
    format: int


def line_digest(scenario: Scenario) -> str:
    """Names the line as built. Trains, faults and addresses can change without changing it."""
    posts = sorted((post.id, float(post.km)) for post in scenario.posts)
    sections = sorted((section.from_, section.to, section.system) for section in scenario.sections)
    return hashlib.sha256(msgspec.json.encode([posts, sections])).hexdigest()[:16]


def split_address(address: str) -> tuple[str, int]:
    match = _ADDRESS.fullmatch(address)
    if match is None or not 0 < int(match[3]) < 65_536:
        raise BadInput(f'"{address}" is not an address: write host:port, such as "post-a.example:7400"')
    return match[1] or match[2], int(match[3])


def join_address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def on_loopback(address: str) -> bool:
    host = split_address(address)[0]
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def read_kit(folder: Path) -> Kit:
    path = folder / KIT_FILE
    text = _read(path)
    try:
        version = msgspec.json.decode(text, type=_Versioned).format
        if version != FORMAT:
            raise BadInput(f"it has format {version}, and this Blockpost reads format {FORMAT}")
        kit = msgspec.json.decode(text, type=Kit)
        _check_addresses(kit)
    except (msgspec.DecodeError, UnicodeError, BadInput) as error:
        raise BadInput(f"{path}: {error}") from None
    if not kit.secret:
        kit.tls = Tls(*(_read_pem(folder / name) for name in (AUTHORITY_FILE, CERTIFICATE_FILE, KEY_FILE)))
    return kit


def _check_addresses(kit: Kit) -> None:
    if kit.post and not kit.listen:
        raise BadInput('a post\'s kit needs "listen"')
    remotes = (address for remote in kit.posts.values() for address in (remote.address, remote.keeper))
    for address in filter(None, (kit.listen, kit.keeper, *remotes)):
        if not on_loopback(address) and kit.secret:
            raise BadInput(f"{address} is off loopback, which needs certificates: use `blockpost deploy`")


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}. A kit is a folder written by `blockpost deploy`") from None


def _read_pem(path: Path) -> bytes:
    text = _read(path)
    if b"-----BEGIN " not in text or b"-----END " not in text:
        raise BadInput(f"{path} is not a whole PEM file: copy the kit again")
    return text


def write_kit(folder: Path, kit: Kit) -> None:
    """Write a kit that only this user can read."""
    public = msgspec.structs.replace(kit, tls=msgspec.UNSET)
    write_private(folder / KIT_FILE, msgspec.json.format(msgspec.json.encode(public)) + b"\n")
    if isinstance(kit.tls, Tls):
        write_private(folder / AUTHORITY_FILE, kit.tls.authority)
        write_private(folder / CERTIFICATE_FILE, kit.tls.certificate)
        write_private(folder / KEY_FILE, kit.tls.key)


def write_private(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(data)
    except OSError as error:
        raise CannotRun(f"cannot write {path}: {error.strerror}") from None
