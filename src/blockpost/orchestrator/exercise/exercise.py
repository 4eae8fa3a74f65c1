"""An exercise from its first link to its debrief. The links stay the same from one take to the next."""

import hmac
import shlex
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec
import trio
from msgspec.structs import replace
from starlette.requests import Request as PageRequest
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.scenario.times import parse_clock
from blockpost.orchestrator import debrief, report
from blockpost.orchestrator.exercise import board, orders
from blockpost.orchestrator.exercise.doors import doors
from blockpost.orchestrator.exercise.request import Request
from blockpost.orchestrator.exercise.script import Script
from blockpost.orchestrator.exercise.seats import Seat, new_tokens
from blockpost.orchestrator.exercise.take import Take
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.post.panel import web
from blockpost.post.panel.visitors import Visitor, Visitors

EVENTS_PER_MESSAGE = 2_000
REST_S = 0.1
STATIC = {**web.static_files(str(__package__)), "fr/0-debrief.json": files(debrief) / "french.json"}
"""The debrief's French covers what trains and the checker say. It comes first, so that ours prevails."""
_DEBRIEF_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'none'"
)


class Exercise:
    take: Take

    def __init__(self, script: Script, request: Request, say: Callable[[str], None] = lambda _: None) -> None:
        self.door, panels = doors(script.scenario, request)
        self.seats = {post: Seat(door) for post, door in panels.items()}
        self.debrief: Path | None = None
        self.on_open: Callable[[], None] = lambda: None
        """Called when a take is ready for its players, and `on_finish` when its debrief is written."""
        self.on_finish: Callable[[], None] = lambda: None
        self._request, self._say = request, say
        self._next: Script | None = script.at(script.notes.at)
        self._takes = 0
        self._closing = False
        self._asked = trio.Event()
        self._line: tuple[tuple[int, int], msgspec.Raw] | None = None
        self._tokens = new_tokens("instructor", "observer")
        self._debrief_token = new_tokens("debrief")["debrief"]
        self._visitors = Visitors(self._tokens, self._state, self._hear, lambda: None, rest_s=REST_S)

    def link(self, role: str = "instructor") -> str:
        return f"{self.door.origin}/#{self._tokens[role]}"

    @property
    def idle(self) -> bool:
        """The take is over, and the instructor has asked neither to close nor to go back."""
        return self.take.summary is not None and not self._closing and self._next is None

    def close(self) -> None:
        """Finish the take in hand, and make `run` return."""
        self._closing, self._next = True, None
        self._wind_up()

    async def run(self) -> None:
        with web.listen(self.door.listen, self.door.port) as listener:
            self.door = replace(self.door, port=listener.getsockname()[1])
            routes = [Route("/debrief/{token}", self._send_debrief)]
            site = web.site(STATIC, "desk.html", self._visitors.visit, routes)
            async with trio.open_nursery() as nursery:
                nursery.start_soon(web.serve_site, site, listener, self.door)
                while not self._closing:
                    if self._next is None:
                        self._asked = trio.Event()
                        await self._asked.wait()
                    else:
                        await self._play(self._next)
                nursery.cancel_scope.cancel()

    async def _play(self, script: Script) -> None:
        request, self._next, self.debrief = self._request, None, None
        speed = self.take.speed if self._takes else request.speed
        with RunFolder(
            request.folder(first=not self._takes), script.scenario, engine=request.engine
        ) as folder:
            self._takes += 1
            self.take = Take(script, folder, self.seats, request, speed)
            self.take.changed = self._visitors.refresh
            for visitor in self._visitors.present:
                visitor.cursor = 0
            await self.take.run(self._say, self._opened, lambda: self._next is not None)
        await trio.to_thread.run_sync(report.write, folder.path)
        self.debrief = await trio.to_thread.run_sync(debrief.write, folder.path)
        self._visitors.refresh()
        self.on_finish()

    def _opened(self) -> None:
        if self._closing:
            self._wind_up()
        else:
            self.on_open()

    def _wind_up(self) -> None:
        self._asked.set()
        if self._takes and self.take.live:
            self.take.session.stop()

    def obey(self, order: orders.Order) -> None:
        take = self.take
        if isinstance(order, orders.Close):
            self.close()
        elif take.phase == "replaying":
            raise BadInput("The exercise is still being wound forward.")
        elif isinstance(order, orders.Back):
            t = parse_clock(order.to)
            if t > take.clock.t:
                raise BadInput("That time has not come yet.")
            self._next = take.script().at(t)
            self._wind_up()
        elif take.live:
            order.carry_out(take)
        else:
            raise BadInput("The exercise is over.")
        self._visitors.refresh()

    def _hear(self, visitor: Visitor, text: str) -> None:
        if visitor.role != "instructor":
            raise BadInput("This link only watches.")
        order = msgspec.json.decode(text, type=orders.Order)
        try:
            self.obey(order)
        except CannotRun as error:
            raise BadInput(str(error)) from None
        visitor.tell(done=order.__struct_config__.tag)

    def _state(self, visitor: Visitor) -> dict[str, Any]:
        take, instructs = self.take, visitor.role == "instructor"
        events = take.events[visitor.cursor : visitor.cursor + EVENTS_PER_MESSAGE]
        if events or not visitor.cursor:
            shown = [event for event in events if not isinstance(event, board.UNSHOWN)]
            visitor.tell(events=shown, anew=not visitor.cursor, hurry=len(events) == EVENTS_PER_MESSAGE)
            visitor.cursor += len(events)
        layout = take.simulation.layout
        if self._line is None or self._line[0] != (self._takes, len(layout.trains)):
            self._line = (
                (self._takes, len(layout.trains)),
                msgspec.Raw(msgspec.json.encode(board.line(layout))),
            )
        return {
            "line": self._line[1],
            "clock": take.clock,
            "seats": board.seats(take, trio.current_time(), links=instructs),
            "down": list(take.simulation.down),
            "faults": [board.fault(fault) for fault in take.simulation.scenario.faults],
            "upcoming": [board.fault(fault) for fault in take.notes.upcoming],
            "terms": {
                "level": take.notes.level,
                "guide": take.notes.guide,
                "absence_s": self._request.absence_s,
            },
            "watch": self.link("observer"),
            "resume": self.resume_command() if instructs else "",
            "verdict": take.summary and take.summary.verdict,
            "debrief": self.debrief and f"/debrief/{self._debrief_token}",
        }

    def resume_command(self) -> str:
        kit = self._request.kit_folder
        return shlex.join(
            ["blockpost", "exercise", str(self.take.folder.path), *(("--kit", str(kit)) if kit else ())]
        )

    async def _send_debrief(self, request: PageRequest) -> Response:
        offered = request.path_params["token"].encode(errors="replace")
        if self.debrief is None or not hmac.compare_digest(offered, self._debrief_token.encode()):
            return PlainTextResponse("There is no such page.\n", 404)
        page = await trio.Path(self.debrief).read_bytes()
        return Response(page, media_type="text/html", headers={"content-security-policy": _DEBRIEF_POLICY})
