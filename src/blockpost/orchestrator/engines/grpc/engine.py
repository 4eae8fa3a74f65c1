"""Plays rounds on the posts' processes."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

import msgspec
import trio
from grpc import StatusCode

from blockpost.line.clock import hhmmss
from blockpost.line.errors import CannotRun
from blockpost.line.generated.control_pb2 import WorkRequest
from blockpost.line.generated.extras_pb2 import ObserveResponse
from blockpost.line.inputs import Heard, Input, Reply
from blockpost.line.messages import MOMENT_MS, WIRE_MS
from blockpost.line.network import NETWORK_KINDS
from blockpost.line.scenario.schema import Fault
from blockpost.line.transport import OBSERVE, codec
from blockpost.line.transport.kit import split_address
from blockpost.orchestrator.engines.grpc.answers import Answers
from blockpost.orchestrator.engines.grpc.contact import ANSWER_S, Contact
from blockpost.orchestrator.engines.grpc.homes import Home
from blockpost.orchestrator.engines.grpc.notes import Notes
from blockpost.orchestrator.engines.grpc.record import News, Played, Record
from blockpost.orchestrator.engines.grpc.stream import Ended
from blockpost.orchestrator.engines.grpc.voice import Voice
from blockpost.orchestrator.simulation import Round, Simulation
from blockpost.post.host.child import Condition

WIRE_WAIT_MS = 5_000
"""How long, by the wall clock, a post waits for a message that is due."""
CUT_WIRE_WAIT_MS = 500
"""The same, when the last message on that wire never came."""
REVIVAL_S = 60


class GrpcEngine:
    name = "grpc"

    def __init__(self, simulation: Simulation, homes: Mapping[str, Home], record: Record, voice: Voice):
        self.run = ""
        self.contacts = {
            post: Contact(home, Answers(simulation.layout, post), self._hear) for post, home in homes.items()
        }
        self.panels = Notes(self.contacts)
        self._simulation = simulation
        self._record = record
        self._voice = voice
        self._news: deque[tuple[str, bool]] = deque()
        self._faults: dict[int, Fault] = {}
        """The process and network faults in force."""
        self._networks: dict[str, codec.Fields] = {}
        self._due: dict[str, dict[int, int]] = {post: {} for post in homes}
        """The due time written on each post's latest messages, by their sequence."""
        self._cut: set[tuple[str, str]] = set()

    async def play(self, round_: Round) -> dict[str, Reply]:
        if round_.faults:
            await self._apply(round_)
        t, contacts = round_.t, self.contacts
        # All are made before any is sent, because a tick cannot follow its post's step.
        requests = [(post, *self._request(post, t, inputs)) for post, inputs in round_.steps.items()]
        for post, request, _ in requests:
            contacts[post].ask(request)
        answers: dict[str, bytes | None] = dict.fromkeys(round_.steps)
        for post, _, _ in requests:
            answers[post] = contacts[post].answer_now()
            if answers[post] is None:
                await self._await(answers, {post: wait_ms for post, _, wait_ms in requests})
                break
        replies = self._accept(round_, answers, self._voice)
        self._record.add(Played(t, answers))
        return replies

    async def view(self, post: str) -> dict[str, Any]:
        answer: bytes | Ended = Ended(StatusCode.UNAVAILABLE, "it is down")
        if self.contacts[post].stream:
            stream = self.contacts[post].call(OBSERVE, self.run)
            try:
                stream.send(b"")
                with trio.move_on_after(ANSWER_S):
                    answer = await stream.receive()
            finally:
                stream.close()
        if isinstance(answer, Ended):
            raise CannotRun(f"cannot look into post {post}: {answer.text}")
        return msgspec.json.decode(ObserveResponse.FromString(answer).view_json, type=dict[str, Any])

    def news(self) -> Iterator[tuple[str, bool]]:
        """Act on each item before asking for the next: the time of that is what a resumed run needs."""
        while self._news:
            post, back = self._news.popleft()
            yield post, back
            self._record.add(News(self._simulation.now, post, back))

    def pids(self) -> dict[str, int]:
        children = ((post, contact.home.child) for post, contact in self.contacts.items())
        return {post: child.pid for post, child in children if child and child.pid}

    def host(self, post: str) -> str:
        return split_address(self.contacts[post].home.address)[0]

    def tell(self, post: str, note: bytes) -> None:
        """Send a note to a post's panel. It is lost if the post is down."""
        self.panels.tell(post, note, self.run)

    async def heard(self) -> tuple[str, bytes]:
        """The next note from any panel, with its post."""
        return await self.panels.heard.receive()

    def replay(self, item: Played | News) -> None:
        """Put the simulation through something that an earlier orchestrator recorded."""
        simulation = self._simulation
        if isinstance(item, News):
            simulation.idle_until(item.t)
            (simulation.regain if item.back else simulation.lose)(item.post)
            return
        # A round with no steps and no faults never reaches an engine.
        while (t := simulation.next_time()) is not None and t <= item.t:
            round_ = simulation.begin(t)
            if round_.steps or round_.faults:
                if t != item.t or list(round_.steps) != list(item.answers):
                    break
                for post in self._note_faults(round_):
                    self.contacts[post].home.condition = self._condition(post)
                simulation.finish(self._accept(round_, item.answers, None))
                return
            simulation.finish({})
        raise self._record.damaged(f"the scenario, or Blockpost, now gives another run at {hhmmss(item.t)}")

    def _hear(self, contact: Contact, back: bool, why: str) -> None:
        self._news.append((contact.post, back))
        self.panels.hang_up(contact.post)
        when = hhmmss(max(self._simulation.now, self._simulation.layout.start))
        if back:
            self._voice.say(f"Post {contact.post} is back at {when}.")
        else:
            self._voice.say(f"Post {contact.post} is lost at {when}: {why}. The run goes on with it down.")

    # Scheduled faults.

    def _note_faults(self, round_: Round) -> list[str]:
        """Returns the posts whose processes are concerned."""
        for change in round_.faults:
            if change.active:
                self._faults[change.index] = change.fault
            else:
                del self._faults[change.index]
        if round_.faults:
            self._networks = {}
            seed = str(self._simulation.layout.scenario.seed)
            for index, fault in self._faults.items():
                for post in (fault.section or ()) if fault.kind in NETWORK_KINDS else ():
                    network = self._networks.setdefault(post, {"seed": seed, "faults": []})
                    network["faults"].append(
                        {"index": index, "fault": codec.fields_of(fault), "active": True}
                    )
        return sorted({each.fault.post for each in round_.faults if each.fault.kind not in NETWORK_KINDS})

    def _condition(self, post: str) -> Condition:
        kinds = {fault.kind for fault in self._faults.values() if fault.post == post}
        return Condition.KILLED if "kill" in kinds else Condition.FROZEN if kinds else Condition.RUNNING

    async def _apply(self, round_: Round) -> None:
        async def keep(contact: Contact, condition: Condition) -> None:
            self._voice.log.info("scheduled fault", post=contact.post, condition=condition.name.lower())
            self.panels.hang_up(contact.post)
            trouble = await contact.keep(condition)
            if condition is not Condition.RUNNING:
                if trouble:
                    self._voice.say_once(f"Post {contact.post} is left out, but not signalled: {trouble}.")
            elif not contact.lost:
                with trio.move_on_after(REVIVAL_S):
                    await contact.opened()
                if contact.stream is None:
                    contact.lose(f"it has not come back in {REVIVAL_S} s ({contact.trouble})")

        async with trio.open_nursery() as nursery:
            for post in self._note_faults(round_):
                if (condition := self._condition(post)) is not self.contacts[post].home.condition:
                    nursery.start_soon(keep, self.contacts[post], condition)

    # Steps.

    def _request(self, post: str, t: int, inputs: list[Input]) -> tuple[bytes, int]:
        wait_ms, packed = 0, []
        for item in inputs:
            if type(item) is Heard:
                due = self._due[item.sender][item.sequence]
                packed.append({"due": {"sender": item.sender, "sequence": item.sequence, "due_ms": due}})
                wait_ms = max(wait_ms, CUT_WIRE_WAIT_MS if (item.sender, post) in self._cut else WIRE_WAIT_MS)
                if due < t:
                    self.contacts[item.sender].tick(t)
            else:
                packed.append(codec.pack(item))
        step = {"time_ms": t, "inputs": packed, "wait_ms": wait_ms, "network": self._networks.get(post)}
        return WorkRequest(step=step).SerializeToString(), wait_ms

    async def _await(self, answers: dict[str, bytes | None], waits_ms: dict[str, int]) -> None:
        async def one(post: str) -> None:
            answers[post] = await self.contacts[post].answer(waits_ms[post] / 1000)

        async with trio.open_nursery() as nursery:
            for post, answer in answers.items():
                if answer is None:
                    nursery.start_soon(one, post)

    def _accept(
        self, round_: Round, answers: Mapping[str, bytes | None], voice: Voice | None
    ) -> dict[str, Reply]:
        t, replies = round_.t, {}
        for post, data in answers.items():
            if data is None:
                continue
            inputs = round_.steps[post]
            reply, stepped = self.contacts[post].answers.stepped(data, t, inputs)
            replies[post] = reply
            if reply.sent:
                due = self._due[post]
                while due and due[oldest := next(iter(due))] + MOMENT_MS < t:
                    del due[oldest]
                for sent in reply.sent:
                    due[sent.sequence] = t + WIRE_MS
            if voice and (reply.missed or self._cut):
                self._watch_wires(post, t, inputs, reply, voice)
            if voice and stepped.complaints:
                for complaint in stepped.complaints:
                    voice.say_once(f"Post {post} complains: {complaint}")
        return replies

    def _watch_wires(self, post: str, t: int, inputs: list[Input], reply: Reply, voice: Voice) -> None:
        for item in inputs:
            if type(item) is Heard:
                wire, missed = (item.sender, post), (item.sender, item.sequence) in reply.missed
                if missed and wire not in self._cut:
                    self._cut.add(wire)
                    voice.say(f"Messages from post {item.sender} are not reaching {post}, at {hhmmss(t)}.")
                elif wire in self._cut and not missed:
                    self._cut.remove(wire)
                    voice.say(f"Messages from post {item.sender} reach {post} again, at {hhmmss(t)}.")
