"""What the station master does at the central lock. In normal working, nothing."""

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.inputs import Sight
from blockpost.line.scenario.schema import Move
from blockpost.post.part import SOON, Advice, Refused
from blockpost.post.systems.nord_automatic.entry import Entry

SHUNTING_MS = 5 * MINUTE
"""A handle that somebody turned with no call from the yard is left alone for this long."""


class Signaller:
    def __init__(self, entry: Entry) -> None:
        self.entry, self.side, self.post = entry, entry.side, entry.post
        self.standing = ""
        """The train that stands at the entry panel."""
        self.called = False
        """Its driver has telephoned."""
        self.ordered = False
        self.misnamed = False
        self.yard_wants = False
        self._for_yard = False
        self._touched = 0
        self._alarm_heard = False
        self._erred_for = ""
        """The train in front of which he has already made his mistake."""

    def see(self, sight: Sight) -> None:
        if sight.what == "halt_in":
            self.standing = sight.train
        elif sight.what == "head_in":
            self.standing, self.called, self.ordered, self.misnamed = "", False, False, False
        elif sight.what == "report" and sight.text.startswith(siting.WAITING):
            self.standing, self.called, self.ordered = sight.train, True, False
            self.side.applied("Nord II.4 telephone", "A driver telephones from the entry panel.", sight.train)

    def yard_calls(self, wanted: bool) -> None:
        self.yard_wants = wanted

    def listen(self) -> None:
        """Take note of the alarm bell when it starts."""
        if self.entry.alarm and not self._alarm_heard:
            self.side.applied("Nord II.4 bell", "Two reds appear with the signals open.", noticed=True)
            self.side.upkeep.note(self.entry.panel, "deux feux rouges intempestifs")
        self._alarm_heard = self.entry.alarm

    def operated(self, gesture: str, refused: Refused | None) -> None:
        entry, side = self.entry, self.side
        first = entry.first_outside()
        if first and (refused or gesture == "take-key"):
            self._erred_for = first.train
        if refused:
            return
        self._touched = self.post.now
        if gesture == "closed":
            self._for_yard = self._for_yard or self.yard_wants
            if not entry.lock.pushed and not entry.detection().checked:
                side.applied("Nord II.3 check", "The closure check is not obtained.", noticed=True)
                entry.panel.blame("nord-control check")
                side.upkeep.note(entry.panel, "raté du contrôle impératif de fermeture")
                self.yard_wants = False
        elif gesture == "open":
            self._for_yard = False
        elif gesture == "take-key":
            side.applied("Nord II.3 keys", "The key is taken for shunting.")
        elif gesture == "press-button":
            side.applied("Nord II.3 button", "The push button lifts the absolute stop.")
        elif gesture == "annul-approach":
            side.applied("Nord II.3 seal", "The approach locking is annulled.")
            side.upkeep.write(entry.panel, "enclenchement d'approche annulé, plomb rompu")

    def breach(self, move: Move) -> str:
        entry, state = self.entry, self.entry.lock
        if move.do == "press-button" and not entry.panel.pedal:
            return "Nord II.3 button"
        if move.do == "annul-check" and entry.panel.display.relays.control:
            return "Nord II.3 check"
        if move.do == "take-key" and state.approach_locked and not self.standing:
            return "Nord II.3 approach"
        return ""

    # Advice.

    def advise(self) -> Advice | None:
        entry = self.entry
        if not entry.has_lock:
            return self._admit() if self.called else None
        if entry.approaching and (slip := self._slip()):
            return slip
        if entry.lock.pushed and not entry.panel.pedal and self._done_with_button():
            return self._advice("release-button", "", "Nord II.3 button", "Let the push button go.")
        if entry.lock.handle != "open":
            return self._restore() if self._shunting_over() else self._free_keys()
        if entry.alarm or self.called:
            return self._admit()
        if self.yard_wants and not (entry.approaching or entry.first_outside() or entry.detection().entering):
            return self._advice("lock-handle", "closed", "Nord II.3", "Close the signals for the shunting.")
        return None

    def _advice(self, do: str, code: str, article: str, why: str, mistake: str = "") -> Advice:
        move = Move(do=do, toward=self.side.neighbour, code=code)
        return Advice(move, article, why, 3 * SECOND, SOON, mistake)

    def _done_with_button(self) -> bool:
        return self.entry.first_outside() is None or self.entry.road_used

    def _shunting_over(self) -> bool:
        if self.called:
            return not self.entry.lock.pushed or self.entry.panel.display.indication == "absolute"
        if self._for_yard and self.yard_wants:
            return False
        if self._for_yard and not self.post.errs("forgotten-step"):
            return True
        return self.post.reached(self._touched + SHUNTING_MS)

    def _restore(self) -> Advice:
        state = self.entry.lock
        if state.key_out:
            return self._advice("return-key", "", "Nord II.3 keys", "Put the key back in the lock.")
        if state.handle == "keys":
            return self._advice("lock-handle", "closed", "Nord II.3 keys", "Lock the keys in.")
        # The move that he had forgotten is the one that the record shows.
        slip = "forgotten-step" if self._for_yard and self.post.errs("forgotten-step") else ""
        return self._advice("lock-handle", "open", "Nord II.3", "Open the signals again.", slip)

    def _free_keys(self) -> Advice | None:
        state, detection = self.entry.lock, self.entry.detection()
        if not (self._for_yard and self.yard_wants) or state.key_out or state.approach_locked:
            return None
        if state.handle == "keys":
            return self._advice("take-key", "", "Nord II.3 keys", "Take the key for the shunting.")
        if detection.checked and not detection.entering:
            return self._advice("lock-handle", "keys", "Nord II.3 check", "The check is red: free the keys.")
        return None

    def _admit(self) -> Advice | None:
        """Bring a train in past two reds that should not be there."""
        entry = self.entry
        if not entry.free_road() or entry.panel.display.indication != "absolute":
            return None
        if entry.has_lock and entry.panel.pedal and not entry.lock.pushed:
            return self._advice("press-button", "", "Nord II.3 button", "Hold the push button for the train.")
        if not self.called or self.ordered:
            return None
        wrong = self.post.errs("wrong-train") and not self.misnamed
        move = Move(do="panel-order", toward=self.side.neighbour, train=self.standing + "0" * wrong)
        why = "Order the train past the entry panel."
        return Advice(move, "Nord II.4 order", why, 10 * SECOND, SOON, "wrong-train" * wrong)

    def _slip(self) -> Advice | None:
        """He goes for the keys in front of a train: believing the line clear, or by breaking the seal."""
        entry, state = self.entry, self.entry.lock
        first = entry.first_outside() if state.approach_locked else None
        if first is None or first.train == self._erred_for or self.standing or state.key_out:
            return None
        if self.post.errs("broken-seal") and not entry.panel.display.relays.approach:
            do, code = {"closed": ("lock-handle", "keys"), "keys": ("take-key", "")}.get(
                state.handle, ("lock-handle", "closed") if state.approach_annulled else ("annul-approach", "")
            )
            return self._advice(do, code, "Nord II.3 seal", "Free the keys at once.", "broken-seal")
        if self.post.errs("false-line-clear") and state.handle == "open":
            why = "Close the signals for the shunting."
            return self._advice("lock-handle", "closed", "Nord II.3", why, "false-line-clear")
        return None
