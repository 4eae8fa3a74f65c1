"""The rules of SNCF manual block, judged from what was delivered on the wires and handed to drivers."""

from msgspec import Struct

from blockpost.line.catalogue.sncf_manual import SYSTEM, stretch
from blockpost.line.clock import MINUTE
from blockpost.line.events import (
    Applied,
    Arrive,
    Bulletin,
    CurrentEvent,
    Device,
    Enter,
    Leave,
    Signal,
    TelephoneEvent,
    Violation,
)
from blockpost.line.layout import Layout, block_signal
from blockpost.orchestrator.checker.checker import Report

TUNNEL_MS = 15 * MINUTE


def rules(layout: Layout, report: Report) -> list[object]:
    return [Dispatching(layout, report), WrongLine(layout, report)]


class _Track(Struct):
    """One track of one section, since the last train entered it."""

    train: str = ""
    entered: int = 0
    authority: str = "signal"
    number: int = 0
    gone: bool = True
    by_telephone: bool = False
    """Line clear has come by telephone, naming that train and any MV bulletin."""
    assured: bool = False
    known_clear: bool = True
    """The train has left, and the post in rear has been told so in some way."""
    answered: bool = False
    """The last call about it was answered."""
    silent: bool = False
    """A call has had no answer. That holds from one MV to the next, until an answer comes."""
    reconnoitring: bool = False
    distress: bool = False


class Dispatching:
    """On what a guard may open his semaphore or hand out a bulletin."""

    def __init__(self, layout: Layout, report: Report) -> None:
        self.layout = layout
        self.report = report
        self._tracks = {way: _Track() for way in layout.directions(SYSTEM)}
        self._signals = {(post, block_signal(toward)): (post, toward) for post, toward in self._tracks}
        self._handed: dict[str, int] = {}
        self._numbers: dict[tuple[str, str], int] = {}
        self._switched_out: set[str] = set()

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if way in self._tracks and not event.wrong_line:
            number = self._handed.pop(event.train, 0)
            if event.from_ not in self._switched_out:
                silent = bool(number) and self._tracks[way].silent
                self._tracks[way] = _Track(
                    event.train,
                    event.t,
                    event.authority,
                    number,
                    gone=False,
                    known_clear=False,
                    silent=silent,
                )

    def on_leave(self, event: Leave) -> None:
        track = self._tracks.get((event.from_, event.to))
        if track and track.train == event.train:
            track.gone = True

    def on_current(self, event: CurrentEvent) -> None:
        if event.delivered and event.purpose == "line-clear":
            track = self._tracks.get((event.to, event.from_))
            if track and track.gone:
                track.known_clear = True

    def on_telephone(self, event: TelephoneEvent) -> None:
        ours, theirs = self._tracks.get((event.from_, event.to)), self._tracks.get((event.to, event.from_))
        if ours is None or theirs is None:
            return
        code = event.code
        if code == "enquiry":
            ours.answered, ours.silent = False, True
        elif code == "substitute" and not ours.number:
            # Behind an MV, the line clear that quotes it is the assurance (art. 14).
            ours.reconnoitring = True
        elif event.delivered and code in ("clear", "occupied", "left"):
            theirs.answered, theirs.silent = True, False
            if code != "occupied" and event.train == theirs.train:
                theirs.known_clear = theirs.known_clear or theirs.gone
                if code == "clear" and theirs.number in (0, event.quotes):
                    theirs.by_telephone = True
        elif event.delivered and code == "last-received" and event.about == event.to:
            # A train that went by while the post was switched out is not `theirs.train`.
            theirs.assured = theirs.gone

    def on_applied(self, event: Applied) -> None:
        if event.article == "SNCF 18" and event.noticed and (event.post, event.toward) in self._tracks:
            self._tracks[event.post, event.toward].reconnoitring = True

    def on_device(self, event: Device) -> None:
        if event.device == "distress" and (event.post, event.toward) in self._tracks:
            self._tracks[event.post, event.toward].distress = True
        elif event.device == "service":
            (self._switched_out.add if event.state == "closed" else self._switched_out.discard)(event.post)

    def on_signal(self, event: Signal) -> None:
        way = self._signals.get((event.post, event.signal)) if event.aspect != "stop" else None
        if way is None:
            return
        track = self._tracks[way]
        if track.authority.startswith("bulletin") and not (track.by_telephone or track.assured):
            text = f"{event.post} opens its semaphore toward {way[1]} {_unassured(track)}"
            article = "SNCF 8" if track.number else "SNCF 12"
            self.report(Violation(event.t, "early-resumption", text, article, (track.train,), event.post))

    def on_bulletin(self, event: Bulletin) -> None:
        track = self._tracks.get((event.post, event.toward))
        if track is None:
            return
        if event.number <= self._numbers.get((event.post, event.type), 0):
            self._breach(event, "bulletin-number", "SNCF 8", "though that number has been used")
        self._numbers[event.post, event.type] = event.number
        self._handed[event.train] = event.number if event.type == "MV" else 0
        if event.type == "MV":
            self._judge_mv(event, track)
        elif not (track.by_telephone or track.assured):
            self._breach(event, "s-without-line-clear", "SNCF 11", _unassured(track))

    def _judge_mv(self, event: Bulletin, track: _Track) -> None:
        train = self.layout.trains.get(event.train)
        if track.known_clear or track.assured or track.distress or (train and train.assists):
            return
        tunnel = self.layout.links[event.post, event.toward].spec.tunnel
        if tunnel and not (track.silent or track.reconnoitring):
            why = f"into a tunnel section that train {track.train} has not cleared"
            self._breach(event, "mv-into-tunnel", "SNCF 15", why)
            return
        if track.answered:
            return
        at_sight = track.authority == "bulletin-MV"
        usual = self.layout.usual_ms(event.post, event.toward, track.train, at_sight=at_sight)
        interval, waited = max(usual, TUNNEL_MS * tunnel), event.t - track.entered
        if waited < interval:
            why = (
                f"{waited / MINUTE:.1f} min behind train {track.train} with no news of it; "
                f"the interval is {interval / MINUTE:.1f} min"
            )
            self._breach(event, "interval-cut-short", "SNCF 15" if tunnel else "SNCF 13", why)

    def _breach(self, event: Bulletin, rule: str, article: str, why: str) -> None:
        paper = f"bulletin {event.type} {event.number}"
        text = f"{event.post} hands train {event.train} {paper} toward {event.toward} {why}"
        self.report(Violation(event.t, rule, text, article, (event.train,), event.post))


def _unassured(track: _Track) -> str:
    if not track.train:
        return "with no line clear by telephone and no assurance from the station masters"
    quoting = f", quoting bulletin MV {track.number}" if track.number else ""
    return f"with no line clear by telephone behind train {track.train}{quoting}"


class WrongLine:
    """A train on the wrong line has that track to itself from station to station (art. 17)."""

    def __init__(self, layout: Layout, report: Report) -> None:
        self.report = report
        starts = [way for way in layout.directions(SYSTEM) if layout.places[way[0]].tracks]
        stretches = {way: stretch(layout, *way) for way in starts}
        self._opposite = {way: (posts[-1], posts[-2]) for way, posts in stretches.items()}
        self._start_of = {(posts[-2], posts[-1]): way for way, posts in stretches.items()}
        self._on: dict[tuple[str, str], dict[str, bool]] = {way: {} for way in starts}
        """For each track between stations, its trains and whether each is on the wrong line."""

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if way not in self._opposite:
            return
        trains = self._on[self._opposite[way] if event.wrong_line else way]
        others = [train for train, wrong in trains.items() if wrong or event.wrong_line]
        if others:
            text = f"train {event.train} leaves {event.from_} on the track that train {others[-1]} is using"
            self.report(
                Violation(event.t, "single-line", text, "SNCF 17", (event.train, *others), event.from_)
            )
        trains[event.train] = event.wrong_line

    def on_leave(self, event: Leave) -> None:
        way = self._start_of.get((event.from_, event.to))
        if way and self._on[way].pop(event.train, None) is None:
            self._on[self._opposite[way]].pop(event.train, None)

    def on_arrive(self, event: Arrive) -> None:
        # A relief engine comes in as part of the train that it fetched.
        for trains in self._on.values():
            trains.pop(event.train, None)
