"""Who is calling: the names in certificates, the headers of a call, and channels that carry both."""

import hashlib
import re

import grpc

from blockpost.line.transport import PROTOCOL
from blockpost.line.transport.kit import Kit, Tls
from blockpost.line.transport.options import CHANNEL, Options

ORCHESTRATOR = "orchestrator.blockpost.invalid"

PROTOCOL_HEADER = "blockpost-protocol"
LINE_HEADER = "blockpost-line"
CALLER_HEADER = "blockpost-caller"
RUN_HEADER = "blockpost-run"
SECRET_HEADER = "blockpost-secret"

Headers = tuple[tuple[str, str], ...]


def tls_name(post: str) -> str:
    """A post's identity. DNS names ignore case and have no underscore, so a digest keeps ids apart."""
    readable = re.sub("[^a-z0-9]", "", post.lower())[:32] or "post"
    return f"{readable}-{hashlib.sha256(post.encode()).hexdigest()[:12]}.post.blockpost.invalid"


def headers(kit: Kit, run: str = "") -> Headers:
    pairs = (
        (PROTOCOL_HEADER, str(PROTOCOL)),
        (LINE_HEADER, kit.line),
        (CALLER_HEADER, kit.identity),
        (RUN_HEADER, run),
        (SECRET_HEADER, kit.secret),
    )
    return tuple((key, value) for key, value in pairs if value)


def dial(kit: Kit, address: str, identity: str, options: Options = CHANNEL) -> grpc.Channel:
    """A channel to whoever has that identity. Certificates name no host, so a post can move."""
    # With no scheme, gRPC would read a host named "unix" or "dns" as one.
    target = f"dns:///{address}"
    if not isinstance(kit.tls, Tls):
        return grpc.insecure_channel(target, options)
    credentials = grpc.ssl_channel_credentials(kit.tls.authority, kit.tls.key, kit.tls.certificate)
    return grpc.secure_channel(target, credentials, (*options, ("grpc.ssl_target_name_override", identity)))


def status_of(error: grpc.RpcError) -> tuple[grpc.StatusCode, str]:
    return error.code(), error.details() or ""
