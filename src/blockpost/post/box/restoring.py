"""Putting routes back: behind a train, in an emergency, or because they stand in another's way."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec.structs import replace

from blockpost.line.box import NORMAL, Road
from blockpost.line.clock import MINUTE
from blockpost.post.box.frame import ON, PAST
from blockpost.post.box.staff import advice
from blockpost.post.box.workings import NORMAL_STAGE, OPEN, WARNED, cite
from blockpost.post.part import ROUTINE, SOON, URGENT, Advice

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

PEDAL_MS = MINUTE
"""How long he waits for a pedal that the train has not been seen to pass."""


class Restoring:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame, self.plan, self.working = box, box.frame, box.plan, box.working

    def advise(self, wanted: list[Road]) -> Advice | None:
        frame = self.frame
        if not (frame.stage or frame.secured):
            return None
        names = [road.id for road in wanted]
        for name in dict.fromkeys((*frame.stage, *sorted(frame.secured))):
            if found := self._restore(self.plan.roads[name], names):
                return found
        return None

    def _restore(self, road: Road, wanted: list[str]) -> Advice | None:
        box, frame, name = self.box, self.frame, road.id
        train = frame.trains.get(name)
        if train == ON:
            return None
        if train == PAST or (name in frame.used and name not in frame.secured):
            return self._behind_train(road)
        if self._undetected(road):
            return replace(self.put_back(road), article=cite("113"))
        if name in wanted:
            return self._slip(road)
        abandoned = name in frame.secured and not box.post.holder
        if abandoned or self.in_the_way(road, wanted):
            return self._cancel(road)
        # A home signal that somebody has left off for no train can hold the block instrument.
        idle = name in box.signals.showing and name not in frame.permanent and not box.traffic.train_of(road)
        return self.put_back(road) if idle and not box.post.holder else None

    def _undetected(self, road: Road) -> bool:
        frame, name = self.frame, road.id
        watched = name in self.box.signals.showing and name not in frame.freed and name not in frame.permanent
        return watched and not frame.proved(name)

    def in_the_way(self, road: Road, wanted: list[str]) -> bool:
        box = self.box
        if any(name in self.plan.conflicts[road.id] for name in wanted):
            return True
        if any(point in road.needs for point in box.staff.mended()):
            return True
        return road.kind == "arrival" and any(
            box.tracks.choose(v) == road.track for v in box.awaiting_berth()
        )

    def put_back(self, road: Road) -> Advice:
        """The next step in putting a signal back."""
        name, article = road.id, self.working.restoring
        if self.frame.stage[name] == WARNED:
            return advice("replace-distant", name, article, f"Put the distant of route {name} back.", URGENT)
        if self.working.automatic:
            return advice(
                "hold-signal", road.signal, "222", f"Close signal {road.signal} with its key.", URGENT
            )
        early = "emergency-replace" in self.working.moves and name not in self.frame.used
        do = "emergency-replace" if early else "replace-signal"
        return advice(do, name, article, f"Put the signal of route {name} back.", URGENT)

    def _off(self, road: Road) -> bool:
        """Whether the signal's lever or key has still to be put back."""
        held = road.signal in self.frame.held_signals
        return self.frame.stage.get(road.id, NORMAL_STAGE) >= OPEN and not held

    def _behind_train(self, road: Road) -> Advice | None:
        box, frame, name = self.box, self.frame, road.id
        if name in frame.secured:
            return self._unsecure(road)
        if name in frame.permanent:
            return None
        if self._off(road):
            return self.put_back(road)
        if name in frame.locked:
            seen = (
                name in box.signals.worked or box.troubles.has("pedal", road.pedal) or not box.power.control
            )
            if not seen and not box.post.reached(box.traffic.dropped.get(name, 0) + PEDAL_MS):
                return None
            why = f"The train is clear of route {name}: release it with its sealed button."
            return box.staff.with_master(advice("press-sealed", name, "239", why, SOON))
        unused = name not in frame.trains and name in box.traffic.dropped and box.traffic.train_of(road)
        if unused and not box.traffic.quiet(road) and not box.post.errs("broken-seal"):
            return None
        return self._unlock(road)

    def _unlock(self, road: Road) -> Advice | None:
        if self.frame.blocked("unlock-route", road.id):
            return None
        return advice("unlock-route", road.id, self.working.restoring, f"Put route {road.id} back.", URGENT)

    def _unsecure(self, road: Road) -> Advice | None:
        why = f"Have the handles of route {road.id} freed."
        return self.box.staff.with_master(advice("unsecure-route", road.id, "226", why, SOON))

    def _cancel(self, road: Road) -> Advice | None:
        box, frame, name = self.box, self.frame, road.id
        if name in frame.permanent:
            return advice(
                "cancel-permanent", name, "138", f"Cancel the permanent working of route {name}.", SOON
            )
        if name in box.traffic.orders:
            return advice("withdraw-order", name, "226", f"Take back the order for route {name}.", SOON)
        if self._off(road):
            return None if name in frame.kept else self.put_back(road)
        if not box.traffic.quiet(road):
            return None
        if name in frame.secured:
            return self._unsecure(road)
        if name in frame.locked:
            why = f"Route {name} is no longer wanted: cancel it with its sealed button."
            return box.staff.with_master(advice("press-sealed", name, "203.b", why, SOON))
        return self._unlock(road)

    def _slip(self, road: Road) -> Advice | None:
        """He breaks the seal of a route in front of its train."""
        box, name = self.box, road.id
        if not box.post.errs("broken-seal") or name not in self.frame.locked or name in self.frame.permanent:
            return None
        if box.traffic.stands(road) or name not in box.signals.showing or self.working.automatic:
            return None
        made = advice(
            "press-sealed",
            name,
            "203.b",
            f"Route {name} is no longer wanted: cancel it with its sealed button.",
        )
        return replace(made, mistake="broken-seal", takes_ms=30_000)

    def tidy(self, wanted: list[Road]) -> Advice | None:
        """Keys, locks and points that no route needs go back to normal."""
        box, frame = self.box, self.frame
        for point in box.traffic.to_test:
            if frame.powered and not box.remedies.workable(point):
                return advice("work-point", point, "226", f"Work point {point} to and fro.")
        for signal in sorted(frame.held_signals):
            if not any(self.plan.roads[name].signal == signal for name in frame.stage):
                return advice("free-signal", signal, "212", f"Turn the closing key of signal {signal} back.")
        if not (self.working.tidy and frame.powered):
            return None
        for point, lie in frame.levers.items():
            idle = (lie != NORMAL or point in frame.bolted) and not any(
                point in road.needs for road in wanted
            )
            if idle and self._free(point) and (found := box.setting.throw(point, sealed=False)):
                return replace(found, article=cite(self.working.restoring), rank=ROUTINE)
        return None

    def _free(self, point: str) -> bool:
        troubles = self.box.troubles
        trouble = troubles.open.get(("point", point))
        stuck = troubles.has("lock", point) or troubles.has("trailed", point) or (trouble and trouble.stiff)
        return not (stuck or self.frame.holders(point) or point in self.frame.by_hand)
