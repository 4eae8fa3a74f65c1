"""Short campaigns pass on the Belgian systems, and fail on each bug planted in their procedures."""

import pytest
from msgspec.structs import replace

from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.trial import trial
from blockpost.post.systems.sncb_single.remedies import Remedies
from blockpost.post.systems.sncb_single.side import SingleSide
from blockpost.post.systems.sncb_single.signaller import SingleSignaller
from blockpost.post.systems.sncb_telephone.side import TelephoneSide
from blockpost.post.systems.sncb_telephone.signaller import Signaller
from tests.support import line, train

TRAINS = [train(str(n + 1), *("CA" if n % 2 else "AC"), f"06:0{n // 2 * 3}") for n in range(4)]


def first_failure(system, seeds):
    scenario = line(system, "ABC", *TRAINS, km=3)
    return next((found.cause for seed in range(seeds) if (found := trial(draw(scenario, seed))).cause), "")


@pytest.mark.parametrize("system", ["sncb-single", "sncb-telephone", "sncb-telephone-single"])
def test_the_robots_survive_a_campaign(system):
    assert first_failure(system, 60) == ""


def never_repeats(patch):
    patch.setattr(Signaller, "repeat", lambda self: None)


def ignores_the_tail_lamp(patch):
    see = TelephoneSide.see
    patch.setattr(TelephoneSide, "see", lambda self, sight: see(self, replace(sight, complete=True)))


def reports_a_train_out_when_it_comes_in_sight(patch):
    see = TelephoneSide.see

    def early(self, sight):
        see(self, replace(sight, what="tail_in") if sight.what == "approach" else sight)

    patch.setattr(TelephoneSide, "see", early)


def takes_x_for_b(patch):
    answered = TelephoneSide.answered

    def hopeful(self, call, speech):
        answered(self, call, replace(speech, code="B") if speech.code == "X" else speech)

    patch.setattr(TelephoneSide, "answered", hopeful)


def takes_silence_for_b(patch):
    def impatient(self, circuit):
        if self.outward.claim:
            self.outward.granted = self.post.now

    patch.setattr(TelephoneSide, "found_dead", impatient)


def takes_a_late_train_to_be_out(patch):
    patch.setattr(Signaller, "answer_to", _reporting(Signaller.answer_to))


def _reporting(answer_to):
    return lambda self, said: self.false_report(said.train) if said.code == "late" else answer_to(self, said)


def never_returns_to_the_instruments(patch):
    patch.setattr(Remedies, "restore", lambda self: None)


def swings_the_lever_against_a_train(patch):
    patch.setattr(SingleSignaller, "section_free", lambda self: True)


def forgets_the_signal_after_a_restart(patch):
    patch.setattr(SingleSide, "restart", lambda self, since: None)


@pytest.mark.parametrize(
    ("system", "plant", "cause"),
    [
        ("sncb-telephone", never_repeats, "stuck"),
        ("sncb-telephone", ignores_the_tail_lamp, "signal-behind-train"),
        ("sncb-telephone", reports_a_train_out_when_it_comes_in_sight, "signal-behind-train"),
        ("sncb-telephone", takes_silence_for_b, "no-line-clear"),
        ("sncb-telephone", takes_a_late_train_to_be_out, "signal-behind-train"),
        ("sncb-telephone-single", takes_x_for_b, "no-line-clear"),
        ("sncb-single", never_returns_to_the_instruments, "not-normal"),
        ("sncb-single", swings_the_lever_against_a_train, "release-when-occupied"),
        ("sncb-single", forgets_the_signal_after_a_restart, "stuck"),
    ],
)
def test_a_campaign_catches_a_planted_bug(monkeypatch, system, plant, cause):
    plant(monkeypatch)

    assert first_failure(system, 300).startswith(cause)
