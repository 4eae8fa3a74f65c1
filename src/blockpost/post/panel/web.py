"""What the panels and the desk have in common as web servers.

The pages themselves are public and empty. Everything about an exercise travels on one WebSocket, whose
first message must hold a token. A link carries its token after the `#`, so it is in no request line.
"""

import ipaddress
import logging
import socket
import ssl
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import cache, partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast
from urllib.parse import urlsplit

import hypercorn.trio
import msgspec
import structlog
from hypercorn.config import Config, Sockets
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocket

from blockpost.line.errors import BadInput, CannotRun
from blockpost.post.panel.notes import Door

MESSAGE_BYTES_MAX = 8_192
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = {
    "content-security-policy": _POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": "no-store",
}
_log = structlog.get_logger()


def is_loopback(host: str) -> bool:
    return host == "localhost" or (_is_address(host) and ipaddress.ip_address(host).is_loopback)


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        raise CannotRun(f"cannot serve pages on {host}, port {port}: {error}") from None


def tls_context(pem: str) -> ssl.SSLContext:
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    # The ssl module reads keys only from files.
    with TemporaryDirectory() as private:
        path = Path(private, "pages.pem")
        path.write_text(pem, encoding="utf-8")
        try:
            context.load_cert_chain(path, password="")
        except ssl.SSLError:
            raise BadInput("expected an unencrypted private key and its certificate, as PEM") from None
    return context


class Guard:
    """Refuses a Host that is not ours, which defeats DNS rebinding, and any other site's Origin."""

    def __init__(self, app: ASGIApp, door: Door) -> None:
        self._app = app
        self._door = door

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        objection = "" if scope["type"] == "lifespan" else self._objection(scope)
        if not objection:
            await self._app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse(objection, 403)(scope, receive, send_with_headers)

    def _objection(self, scope: Scope) -> str:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._is_ours(host):
            return "This page is not served under that name. Use the link as it was printed.\n"
        ours = f"{'https' if self._door.pem else 'http'}://{host}"
        if origin != ours and (origin is not None or scope["type"] == "websocket"):
            return "Other sites may not use this page.\n"
        return ""

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit("//" + host).hostname or ""
        except ValueError:
            return False
        if name == self._door.host.lower() or is_loopback(name):
            return True
        return _is_address(name) and not is_loopback(self._door.listen)


def _walk(folder: Traversable, prefix: str = "") -> dict[str, Traversable]:
    found: dict[str, Traversable] = {}
    for entry in folder.iterdir():
        found |= _walk(entry, f"{prefix}{entry.name}/") if entry.is_dir() else {prefix + entry.name: entry}
    return found


@cache
def static_files(*packages: str) -> Mapping[str, Traversable]:
    """The panel's files and those of `packages`, by path. Nothing else can be asked for."""
    folders = (files(package) / "static" for package in ("blockpost.post.panel", *packages))
    return {path: entry for folder in folders for path, entry in _walk(folder).items()}


def french(static: Mapping[str, Traversable]) -> dict[str, str]:
    books = (entry.read_bytes() for path, entry in sorted(static.items()) if path.startswith("fr/"))
    return {k: text for book in books for k, text in msgspec.json.decode(book, type=dict[str, str]).items()}


def site(
    static: Mapping[str, Traversable],
    page: str,
    visit: Callable[[WebSocket], Awaitable[None]],
    more: Sequence[BaseRoute] = (),
) -> ASGIApp:
    async def file(request: Request) -> Response:
        path = request.path_params["path"] or page
        media_type = _TYPES.get(path.rpartition(".")[2])
        if path == "french.json":
            return Response(msgspec.json.encode(french(static)), media_type="application/json")
        if path not in static or media_type is None:
            return PlainTextResponse("There is no such page.\n", 404)
        return Response(static[path].read_bytes(), media_type=media_type)

    return Starlette(routes=[WebSocketRoute("/live", visit), *more, Route("/{path:path}", file)])


class _Config(Config):
    graceful_timeout = 0
    include_server_header = False
    websocket_max_message_size = MESSAGE_BYTES_MAX

    def __init__(self, listener: socket.socket, context: ssl.SSLContext | None) -> None:
        super().__init__()
        self.errorlog = logging.getLogger("blockpost.pages")
        self.errorlog.setLevel(logging.WARNING)
        self._listener, self._context = listener, context

    def create_sockets(self) -> Sockets:
        return Sockets([self._listener], [], []) if self._context else Sockets([], [self._listener], [])

    def create_ssl_context(self) -> ssl.SSLContext | None:
        return self._context


async def serve_site(app: ASGIApp, listener: socket.socket, door: Door) -> None:
    """Serve until cancelled. The caller closes `listener`."""
    context = tls_context(door.pem) if door.pem else None
    run = partial(hypercorn.trio.serve, cast(Any, Guard(app, door)), mode="asgi")
    while True:
        with listener.dup() as own:
            try:
                await run(_Config(own, context))
            except* Exception as errors:
                # Hypercorn lets one connection's failure end the server. Pages reconnect by themselves.
                _log.warning("pages restarted", error=repr(errors.exceptions[0]))
