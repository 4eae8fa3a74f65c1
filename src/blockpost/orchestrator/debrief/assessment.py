"""What each post did: its breaches of the rules, how soon it noticed each fault, the delay it caused."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from blockpost.line import events as ev
from blockpost.line.catalogue.common import MISTAKES
from blockpost.line.clock import MINUTE
from blockpost.line.layout import Layout
from blockpost.line.messages import MOMENT_MS
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.debrief.delays import delays
from blockpost.orchestrator.runs.words import move_text

_STILL_NOTICEABLE_MS = 30 * MINUTE
"""What a fault did, such as a line clear that never came, may show this long after it is mended."""


class Breach(NamedTuple):
    t: int
    by: str
    move: str
    article: str
    why: str
    prevented: bool
    """The apparatus refused the move."""


@dataclass
class Noticing:
    fault: Fault
    showed: int | None = None
    """When it first changed something that this post could have noticed."""
    noticed: int | None = None
    last_hit: int = 0

    @property
    def taken_ms(self) -> int | None:
        return None if self.noticed is None or self.showed is None else self.noticed - self.showed


@dataclass
class Assessment:
    post: str
    people: list[str] = field(default_factory=list)
    breaches: list[Breach] = field(default_factory=list)
    faults: dict[int, Noticing] = field(default_factory=dict)
    caused: list[tuple[str, int]] = field(default_factory=list)
    """The trains that it held, the longest held first."""
    inherited_ms: int = 0

    @property
    def caused_ms(self) -> int:
        return sum(ms for _, ms in self.caused)


def assess(layout: Layout, events: Sequence[ev.Event]) -> dict[str, Assessment]:
    posts = {post: Assessment(post) for post in layout.places}
    for post, breach in _breaches(layout, events):
        posts[post].breaches.append(breach)
    for event in events:
        if type(event) is ev.Moved and event.move.do == "take-over":
            posts[event.post].people = list(dict.fromkeys([*posts[event.post].people, event.by]))
    _Watch(layout, posts).follow(events)
    caused, inherited = delays(layout, events)
    for post, assessment in posts.items():
        assessment.caused, assessment.inherited_ms = caused[post].most_common(), inherited[post]
    return posts


def _breaches(layout: Layout, events: Sequence[ev.Event]) -> Iterator[tuple[str, Breach]]:
    refusals = {(e.t, e.post, e.move): e for e in events if type(e) is ev.Refusal}
    slips = {(e.t, e.post) for e in events if type(e) is ev.Moved and e.mistake}
    for event in events:
        if type(event) is ev.Moved:
            move, refusal = move_text(event.move), refusals.get((event.t, event.post, event.move))
            if refusal and refusal.article:
                yield event.post, Breach(event.t, event.by, move, refusal.article, refusal.text, True)
            elif not refusal and (event.breach or event.mistake):
                why = MISTAKES.get(event.mistake, event.mistake)
                yield event.post, Breach(event.t, event.by, move, event.breach, why, False)
        elif type(event) is ev.Hit:
            fault = layout.scenario.faults[event.index]
            if fault.kind == "mistake" and (event.t, fault.post) not in slips:
                why = MISTAKES.get(fault.mistake, fault.mistake)
                yield fault.post, Breach(event.t, "robot", "", "", why, False)


class _Watch:
    """Credits each sign that a post has found something wrong to the fault that best explains it."""

    def __init__(self, layout: Layout, posts: dict[str, Assessment]) -> None:
        self._faults = layout.scenario.faults
        self._posts = posts
        self._where: dict[str, tuple[str, ...]] = {}
        """The posts on either side of each train."""
        self._concerned: dict[int, tuple[str, ...]] = {}

    def follow(self, events: Sequence[ev.Event]) -> None:
        for event in events:
            if type(event) is ev.Enter:
                self._where[event.train] = (event.from_, event.to)
            elif type(event) is ev.FaultEvent and event.state == "start" and event.index >= 0:
                fault = self._faults[event.index]
                self._concern(event.index, fault.section or ((fault.post,) if fault.post else ()))
            elif type(event) is ev.Hit:
                self._hit(event)
            elif type(event) is ev.TelephoneEvent and not event.delivered:
                self._unanswered(event)
            elif (type(event) is ev.Applied and event.noticed) or (
                type(event) is ev.Regime and event.regime != "normal"
            ):
                self._sign(event.t, event.post, event.toward)

    def _concern(self, index: int, posts: tuple[str, ...]) -> None:
        # A signaller's own slip is a breach, and a post that is down is in no state to notice.
        if posts and self._faults[index].kind not in ("mistake", "kill", "pause"):
            self._concerned[index] = posts
            for post in posts:
                self._posts[post].faults[index] = Noticing(self._faults[index])

    def _hit(self, event: ev.Hit) -> None:
        if event.index not in self._concerned:
            self._concern(event.index, self._where.get(self._faults[event.index].train, ()))
        for post in self._concerned.get(event.index, ()):
            noticing = self._posts[post].faults[event.index]
            noticing.last_hit = event.t
            if noticing.showed is None and noticing.fault.kind != "telephone":
                noticing.showed = event.t

    def _unanswered(self, call: ev.TelephoneEvent) -> None:
        """A dead telephone shows only to the one who calls."""
        for noticing in self._posts[call.from_].faults.values():
            fault = noticing.fault
            cut = fault.kind == "telephone" and call.to in (fault.section or ())
            if cut and noticing.showed is None and call.t - noticing.last_hit <= MOMENT_MS:
                noticing.showed = call.t

    def _sign(self, t: int, post: str, toward: str) -> None:
        candidates = []
        for index, noticing in self._posts[post].faults.items():
            fault = noticing.fault
            sides = (*self._concerned[index], fault.toward) if fault.toward or not fault.post else (toward,)
            recent = fault.until is None or t <= fault.until + _STILL_NOTICEABLE_MS
            if noticing.showed is not None and recent and (not toward or toward in sides):
                candidates.append(noticing)
        # A fault already noticed explains a new sign, unless another has shown since.
        known = max((each.noticed or 0 for each in candidates), default=0)
        fresh = [
            each for each in candidates if each.noticed is None and (each.last_hit >= known or known == t)
        ]
        if fresh:
            max(fresh, key=lambda each: each.last_hit).noticed = t
