"""The block instrument as it stands in a post: its state, its seals, its defects and what it shows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from blockpost.line.clock import MINUTE
from blockpost.line.events import Device, Window
from blockpost.line.inputs import Defect
from blockpost.line.layout import block_signal
from blockpost.line.messages import MAGNETO_ALTERNATIONS, Current
from blockpost.line.scenario.schema import Fault
from blockpost.post.part import Refused
from blockpost.post.systems.sncb_single.apparatus import NORMAL, RED, WHITE, Apparatus, State

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

SEALS = (*NORMAL, "lever")
TRIAL, TRIAL_BACK = "trial", "trial-back"
"""A trial current, and the one with which a sound instrument answers it."""


class Instrument:
    def __init__(self, post: PostCore, neighbour: str) -> None:
        self.post = post
        self.neighbour = neighbour
        self.state = State()
        self.apparatus = Apparatus()
        self.unsealed: list[str] = []
        self.immobilised = False
        self._faults: dict[int, Fault] = {}

    @property
    def lever_locked(self) -> bool:
        """Whether the one-opening lock can be seen holding the lever."""
        return self.state.used and "405.4" not in self.apparatus.without

    def refusal(self, move: str) -> Refused | None:
        if move == "open-signal" and self.immobilised:
            return Refused("RGS-II 419a", "the immobilising device is on the lever")
        return self.apparatus.refusal(self.state, move)

    def work(self, move: str, alternations: int = 0) -> Refused | None:
        if refused := self.refusal(move):
            return refused
        for index, fault in self._faults.items():
            if self._without(index).refusal(self.state, move) or (fault.mode, move) == (
                "loose",
                "close-signal",
            ):
                self.post.hit(index)
        series = min(alternations, MAGNETO_ALTERNATIONS) if alternations > 0 else MAGNETO_ALTERNATIONS
        before = self.state
        current = self.apparatus.work(before, move, series)[1]
        self._change(lambda apparatus: apparatus.work(before, move, series)[0])
        if current:
            self.post.send(self.neighbour, current)
        return None

    def receive(self, current: Current) -> None:
        if current.purpose == TRIAL and self._fields_answer():
            self.post.send(self.neighbour, Current(TRIAL_BACK))
        self._change(lambda apparatus: apparatus.receive(self.state, current))

    def send_trial(self) -> None:
        """Only an instrument whose own fields all answer the crank puts the trial on the wire."""
        if self._fields_answer():
            self.post.send(self.neighbour, Current(TRIAL))

    def head_passes(self, *, leaving: bool) -> None:
        self._change(lambda apparatus: apparatus.head_passes(self.state, leaving=leaving))

    def tail_passes(self) -> None:
        self._become(self.apparatus.tail_passes(self.state))

    def restart(self) -> None:
        """The home signal has fallen. The block signal follows its lever again."""
        self._become(self.apparatus.work(self.state, "close-home")[0])
        self._show_signal()

    def rest(self) -> None:
        """Drop the relays that trains have worked while the instrument was out of use."""
        self._become(replace(self.state, gave=False, pedal=False, contact=False))

    def immobilise(self, on: bool) -> None:
        self.immobilised = on
        self._device("immobiliser", "on" if on else "off")

    def unseal(self, part: str) -> None:
        self.unsealed.append(part)
        self._device(f"seal-{part}", "broken")
        self.post.after(max(MINUTE, self.post.layout.settings.technician), partial(self._reseal, part))

    def by_hand(self, part: str, colour: str) -> None:
        self._device(f"hand-{part}", colour or "free")
        self._become(self.apparatus.by_hand(self.state, part, colour))

    def defect(self, defect: Defect) -> None:
        fault = defect.fault
        if fault.toward != self.neighbour or fault.kind not in ("field", "lever-lock", "interlock"):
            return
        if fault.mode == "spurious":
            if defect.active:
                self.post.hit(defect.index)
                other = RED if getattr(self.state, fault.field) == WHITE else WHITE
                self._become(self.apparatus.turn(self.state, fault.field, other))
            return
        if defect.active:
            self._faults[defect.index] = fault
        else:
            self._faults.pop(defect.index, None)
        self.apparatus = self._without(None)

    def view(self) -> dict[str, Any]:
        state = self.state
        return {
            "windows": {field: getattr(state, field) for field in NORMAL},
            "lever": state.lever,
            "lever_locked": self.lever_locked,
            "closing_bell": state.tripped,
            "caught": state.caught,
            "pedal": state.pedal,
            "immobilised": self.immobilised,
            "seals": {part: "broken" if part in self.unsealed else "intact" for part in SEALS},
            "alternations": MAGNETO_ALTERNATIONS,
        }

    def _fields_answer(self) -> bool:
        """A trial current shows a stuck field. It says nothing of the lever lock or the interlocks."""
        stuck = [index for index, fault in self._faults.items() if fault.kind == "field"]
        for index in stuck:
            self.post.hit(index)
        return not stuck

    def _without(self, index: int | None) -> Apparatus:
        """The apparatus with every fault but one."""
        faults = [fault for each, fault in self._faults.items() if each != index]
        return Apparatus(
            frozenset(fault.part or "405.4" for fault in faults if fault.mode != "stuck"),
            frozenset(fault.field or "lever" for fault in faults if fault.mode == "stuck"),
        )

    def _change(self, outcome: Callable[[Apparatus], State]) -> None:
        state = outcome(self.apparatus)
        for index in self._faults:
            if outcome(self._without(index)) != state:
                self.post.hit(index)
        self._become(state)

    def _become(self, state: State) -> None:
        before, self.state, post = self.state, state, self.post
        for field in NORMAL:
            colour = getattr(state, field)
            if colour != getattr(before, field):
                post.emit(Window(post.now, post.id, self.neighbour, field, colour))
        if state.signal_open != before.signal_open:
            self._show_signal()

    def _show_signal(self) -> None:
        self.post.show(block_signal(self.neighbour), "clear" if self.state.signal_open else "stop")

    def _reseal(self, part: str) -> None:
        self.unsealed.remove(part)
        self._device(f"seal-{part}", "intact")

    def _device(self, device: str, state: str) -> None:
        self.post.emit(Device(self.post.now, self.post.id, device, state, self.neighbour))
