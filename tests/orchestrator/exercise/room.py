"""An exercise under trio, with pages that are plain WebSocket clients."""

import json
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

import trio
from wsproto import ConnectionType, WSConnection
from wsproto import events as ws

from blockpost.orchestrator.exercise import Exercise, Request, Script
from tests.support import Run, line, train

PATIENCE_S = 3_600
"""These tests run on a clock that jumps, so this is soon over."""


def single_line(*items, **keys):
    return line("sncb-telephone-single", "AB", train("1", "A", "B", "06:00"), *items, km=3, **keys)


class Page:
    def __init__(self, stream, link, headers):
        self.state = {}
        self.events = []
        self.messages = []
        self.closed = None
        """The close code, or the status of a refused handshake."""
        self._stream, self._url = stream, urlsplit(link)
        self._headers = {"host": self._url.netloc, "origin": link.partition("/#")[0], **headers}
        self._socket = WSConnection(ConnectionType.CLIENT)
        self._lock = trio.Lock()

    async def run(self, name):
        origin = [("origin", self._headers["origin"])] if self._headers["origin"] else []
        await self._write(ws.Request(self._headers["host"], "/live", extra_headers=origin))
        text = ""
        async with self._stream:
            while self.closed is None and (data := await self._read()):
                self._socket.receive_data(data)
                for event in self._socket.events():
                    if isinstance(event, ws.AcceptConnection):
                        await self.send(token=self._url.fragment, name=name)
                    elif isinstance(event, ws.TextMessage):
                        text += event.data
                        if event.message_finished:
                            await self._take(json.loads(text))
                            text = ""
                    elif isinstance(event, ws.RejectConnection | ws.CloseConnection):
                        self.closed = getattr(event, "status_code", None) or event.code
        self.closed = self.closed or "lost"

    async def _read(self):
        try:
            return await self._stream.receive_some()
        except (trio.BrokenResourceError, trio.ClosedResourceError):
            return b""

    async def _take(self, news):
        self.messages.append(news)
        self.state |= news
        self.events = ([] if news.get("anew") else self.events) + news.get("events", [])
        await self.say("")

    async def _write(self, event):
        async with self._lock:
            try:
                await self._stream.send_all(self._socket.send(event))
            except (trio.BrokenResourceError, trio.ClosedResourceError):
                self.closed = self.closed or "lost"

    async def say(self, text):
        if self.closed is None:
            await self._write(ws.Message(text))

    async def send(self, **message):
        await self.say(json.dumps(message))

    async def error(self, **message):
        """Send something that must be refused, and give the reason."""
        self.state.pop("error", None)
        await self.send(**message)
        return await until(lambda: self.state.get("error"))

    async def order(self, **message):
        self.state.pop("done", None)
        self.state.pop("error", None)
        await self.send(**message)
        await until(lambda: self.state.get("done") or self.state.get("error"))
        assert "error" not in self.state

    async def close(self):
        await self._stream.aclose()


async def until(condition):
    with trio.fail_after(PATIENCE_S):
        while not (result := condition()):  # noqa: ASYNC110
            await trio.sleep(0.05)
    return result


class Room:
    def __init__(self, exercise, nursery):
        self.exercise, self._nursery = exercise, nursery

    @property
    def take(self):
        return self.exercise.take

    def of(self, kind, **fields):
        return Run(self.take.events, None).of(kind, **fields)

    async def open(self, link, name="", context=None, **headers):
        stream = await trio.open_tcp_stream("127.0.0.1", urlsplit(link).port)
        if context:
            stream = trio.SSLStream(stream, context, server_hostname="127.0.0.1", https_compatible=True)
        page = Page(stream, link, headers)
        self._nursery.start_soon(page.run, name)
        await until(lambda: page.state or page.closed)
        return page

    async def desk(self, role="instructor"):
        return await self.open(self.exercise.link(role))

    async def sit(self, post, name):
        page = await self.open(self.exercise.seats[post].link())
        await page.send(do="take-over", text=name)
        await until(lambda: page.state["view"]["holder"] == name)
        return page

    async def follow_guide(self, page, done):
        with trio.fail_after(PATIENCE_S):
            while not done():
                if page.state["advice"]:
                    await page.send(**page.state["advice"]["move"])
                await trio.sleep(0.2)


@asynccontextmanager
async def held(script, out, **request):
    """The exercise is finished, and its record written, on leaving."""
    script = script if isinstance(script, Script) else Script.fresh(script)
    exercise = Exercise(script, Request(**{"engine": "memory", "out": out, "speed": 20, **request}))
    opened = trio.Event()
    exercise.on_open = opened.set
    async with trio.open_nursery() as pages:
        async with trio.open_nursery() as nursery:
            nursery.start_soon(exercise.run)
            await opened.wait()
            yield Room(exercise, pages)
            exercise.close()
        pages.cancel_scope.cancel()
