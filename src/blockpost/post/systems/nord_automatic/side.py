"""A post's share of one Nord section: its panels each way, and the two circuits to the neighbour.

Indications run against the trains, from each panel to the line relay of the one before. Occupation runs
with them, to light the panel ahead and to announce a train to the station. Where the next panel is the
neighbour's, each of these is a steady current, which drops to its restrictive state when it fails.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Order
from blockpost.line.inputs import Defect, Sense, Sight
from blockpost.line.messages import Message, Relay, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Advice, Refused, Side
from blockpost.post.systems.nord_automatic.entry import Entry
from blockpost.post.systems.nord_automatic.lock import POSITIONS
from blockpost.post.systems.nord_automatic.panel import Panel
from blockpost.post.systems.nord_automatic.relays import Circuits
from blockpost.post.systems.nord_automatic.signaller import Signaller
from blockpost.post.systems.nord_automatic.upkeep import Supply, Upkeep

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

DEAD = {"line": "down", "approach": "near"}
"""What each circuit from the neighbour reads with no current. `approach` is otherwise "far" or "clear"."""


class NordSide(Side):
    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post, neighbour)
        layout, place = post.layout, post.place
        self.nord = siting.equipment(self.link.spec)
        self.plain = siting.has_lock(layout, post.id) and len(place.neighbours) == 2
        """A through station with no junction and no signal box."""
        out, in_ = siting.panels(layout, post.id, neighbour), siting.panels(layout, neighbour, post.id)
        self.panels = {s.signal: Panel(post, s, self.nord) for s in (*out, *in_) if s.post == post.id}
        self.outgoing = [self.panels[site.signal] for site in out if site.post == post.id]
        self.incoming = [self.panels[site.signal] for site in in_ if site.post == post.id]
        self.entry = Entry(self, self.incoming[-1], room_to_stop=not in_[-2].short) if place.tracks else None
        self.signaller = Signaller(self.entry) if self.entry else None
        self.upkeep = Upkeep(self)
        self.supply = Supply(self)
        self._open_line = [panel for panel in self.incoming if not panel.is_entry]
        self._others = [n for n in place.neighbours if n != neighbour]
        self._announces_far = len(out) == 2 and out[1].part == siting.ENTRY
        self._heard = {"line": "down", "approach": "clear"}
        self._fed: dict[str, str] = {}
        self._out_from: tuple[bool, bool] | None = None
        self._in_from: bool | None = None
        """What each chain of panels was last worked out from; None once anything else has changed."""

    @property
    def approaching(self) -> bool:
        """Whether one of the two sections before the entry panel is occupied."""
        return self.entry is not None and self.entry.approaching

    @property
    def section_free(self) -> bool:
        return self.outgoing[0].track_up

    def beyond(self, neighbour: str) -> NordSide | None:
        side = self.post.sides.get(neighbour)
        return side if isinstance(side, NordSide) else None

    def disturb(self) -> None:
        self._out_from = self._in_from = None

    # Inputs.

    def see(self, sight: Sight) -> None:
        if self.entry and self.signaller:
            self.entry.see(sight)
            self.signaller.see(sight)
        if sight.what == "report":
            self.upkeep.see(sight)

    def sense(self, sense: Sense) -> None:
        panel = self.panels.get(sense.device)
        if panel is None:
            if sense.device == "yard" and self.signaller:
                self.signaller.yard_calls(sense.state == "wanted")
            return
        if sense.state == "pedal":
            panel.pedal = True
        elif sense.state == "free":
            panel.occupied = False
        else:
            panel.occupied, panel.pedal = True, False
        self.disturb()

    def hear(self, message: Message) -> None:
        if isinstance(message, Relay) and message.purpose in DEAD:
            self._heard[message.purpose] = message.state
            self.disturb()
        elif isinstance(message, Speech):
            self.upkeep.hear(message)

    def steady(self, live: bool) -> None:
        if live:
            self._fed.clear()
        else:
            self._heard = dict(DEAD)
        self.disturb()

    def restart(self, since: int) -> None:
        self.steady(False)
        self.steady(True)
        for panel in self.panels.values():
            panel.forget()
        if self.entry:
            self.entry.set_road(0)

    def defect(self, defect: Defect) -> None:
        fault = defect.fault
        if not fault.section or set(fault.section) != {self.post.id, self.neighbour}:
            return
        if fault.kind == "mains":
            self.supply.mains(defect)
        part = siting.ENTRY if fault.kind == "nord-control" else fault.part
        for panel in self.outgoing if fault.section[0] == self.post.id else self.incoming:
            if panel.site.part != part:
                continue
            if fault.kind == "worksite":
                self.upkeep.worksite(panel, defect)
            else:
                panel.fail(defect.index, f"{fault.kind} {fault.mode}".strip(), defect.active)
                self.upkeep.look_again(panel)
        self.disturb()

    # The station.

    def show_home(self, track: int) -> None:
        if self.entry:
            self.entry.set_road(track)

    def home_moves(self, opening: bool) -> Refused | None:
        entry = self.entry
        if entry and entry.has_lock and opening and entry.overhung():
            return Refused("Nord II.3", "a train still stands on the points")
        if entry and entry.has_lock and not opening and not entry.road_used:
            state = entry.lock
            if state.approach_locked and state.handle == "open":
                return Refused("Nord II.3 approach", "a train is approaching")
        return None

    def holds_home(self) -> bool:
        entry = self.entry
        return entry is not None and (entry.automatic or entry.lock.handle != "open" or entry.overhung())

    def locks(self, track: int) -> bool:
        entry = self.entry
        return entry is not None and entry.lock.approach_locked and track == (entry.road or entry.main)

    # Relays.

    def settle(self) -> None:
        entry = self.entry
        busy = entry is not None and entry.busy()
        if entry and busy and entry.automatic:
            entry.work_station()
        self._settle_outgoing()
        for other in self._others:
            if beyond := self.beyond(other):
                beyond._settle_outgoing()
        if entry and self.signaller and (entry.stirred(busy) or self._in_from is None):
            near = self._section_down(1)
            entry.settle(near, near or self._section_down(2))
            self.signaller.listen()
        ahead = entry.panel if entry else self._through().outgoing[0]
        if ahead.feeding != self._in_from:
            self._in_from = ahead.feeding
            fed = _settle_chain(self._open_line, ahead.feeding, self._heard["approach"] == "near")
            self._feed("line", "up" if fed else "down")

    def _through(self) -> NordSide:
        """The other side of a post that has no tracks, which is always of the same system."""
        side = self.beyond(self._others[0])
        if side is None:
            raise TypeError(f"{self.post.id} joins two systems but has no tracks")
        return side

    def _section_down(self, back: int) -> bool:
        """Whether the last section before this post is occupied, or with 2 the one before that."""
        own = self._open_line
        if back <= len(own):
            return not own[-back].track_up
        return self._heard["approach"] == ("near" if back == len(own) + 1 else "far")

    def _settle_outgoing(self) -> None:
        approached = self._in_station() if self.entry else self._through()._section_down(1)
        held = self.entry is not None and not self.plain and not self.post.station.next_for(self.neighbour)
        if (approached, held) == self._out_from:
            return
        self._out_from = approached, held
        _settle_chain(self.outgoing, self._heard["line"] == "up", approached, held=held)
        far = approached and self._announces_far
        self._feed("approach", "near" if not self.outgoing[-1].track_up else "far" if far else "clear")

    def _in_station(self) -> bool:
        """Whether the station's track circuit shows a train that will leave this way."""
        for visit in self.post.station.tracks.held.values():
            if visit.toward == self.neighbour and visit.inside is not None:
                rear = self.beyond(visit.from_)
                if not (rear and rear.entry and "track-relay up" in rear.entry.panel.defects):
                    return True
        return False

    def _feed(self, purpose: str, state: str) -> None:
        if self._fed.get(purpose) != state:
            self._fed[purpose] = state
            self.send(Relay(purpose, state))

    # Moves.

    def _operate(self, gesture: str) -> Refused | None:
        if self.entry is None or self.signaller is None:
            return Refused("Nord II.3", "there is no central lock here")
        refused = self.entry.operate(gesture)
        self.signaller.operated(gesture, refused)
        return refused

    def do_lock_handle(self, move: Move) -> Refused | None:
        if move.code not in POSITIONS:
            return Refused("Nord II.3 handle", "the handle's positions are open, closed and keys")
        return self._operate(move.code)

    def _do_gesture(self, move: Move) -> Refused | None:
        return self._operate(move.do.replace("_", "-"))

    do_take_key = do_return_key = do_press_button = do_release_button = _do_gesture
    do_annul_approach = do_annul_check = _do_gesture

    def do_panel_order(self, move: Move) -> Refused | None:
        entry, signaller = self.entry, self.signaller
        if entry is None or signaller is None or not signaller.standing:
            return Refused("Nord II.4", "no train stands at the entry panel")
        if move.train not in ("", signaller.standing):
            signaller.misnamed = True
            return Refused("Nord II.4", "the driver at the telephone says that this is not his train")
        if not entry.free_road():
            return Refused("Nord II.4", "no road is set to a free track")
        train, signal = signaller.standing, entry.panel.site.signal
        text = f"Ordre au train n° {train} de franchir le panneau d'entrée et d'avancer en marche prudente."
        self.post.emit(Order(self.post.now, self.post.id, train, signal, text, True, entry.road))
        self.applied("Nord II.4 order", "The train is ordered past the entry panel.", train)
        self.upkeep.write(entry.panel, "ordre de franchissement", train)
        signaller.ordered = True
        return None

    def do_panel_switch(self, move: Move) -> Refused | None:
        if move.part not in self.panels:
            return self._no_such_panel()
        if move.code not in ("stop", "automatic"):
            return Refused("Nord I.2", "the switch's positions are stop and automatic")
        self.upkeep.switch(self.panels[move.part], "station", move.code == "stop")
        return None

    def do_report_defect(self, move: Move) -> Refused | None:
        if move.part not in self.panels:
            return self._no_such_panel()
        self.upkeep.call(self.panels[move.part], move.text)
        return None

    def do_say(self, move: Move) -> Refused | None:
        self.send(Speech("say", move.train, move.text))
        return None

    def _no_such_panel(self) -> Refused:
        return Refused("Nord I.2", f"the panels on that side are {', '.join(self.panels)}")

    def advise(self) -> Advice | None:
        return (self.signaller.advise() if self.signaller else None) or self.upkeep.advise()

    def breach(self, move: Move) -> str:
        return self.signaller.breach(move) if self.signaller else ""

    def view(self) -> dict[str, Any]:
        return {
            "colours": self.nord.colours,
            "outgoing": [panel.view() for panel in self.outgoing],
            "incoming": [panel.view() for panel in self.incoming],
            "entry": self.entry.view() if self.entry else None,
            "section_free": self.section_free,
            "supply": self.supply.state,
            "telephoning": self.signaller.standing if self.signaller and self.signaller.called else "",
            "yard": self.signaller is not None and self.signaller.yard_wants,
            "reports": self.upkeep.view(),
        }


def _settle_chain(panels: list[Panel], fed: bool, approached: bool, *, held: bool = False) -> bool:
    """Work out successive panels from the farthest back, and say whether the first feeds the one before."""
    for n in reversed(range(len(panels))):
        panel = panels[n]
        near = panel.pedal or (not panels[n - 1].track_up if n else approached)
        panel.settle(Circuits(panel.occupied, fed, near, bool(panel.hands) or (held and not n)))
        fed = panel.feeding
    return fed
