"""The faults and moves that do not belong to one block system."""

from collections.abc import Iterator

from blockpost.line.catalogue.base import FaultKind, Target
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault

MISTAKES = {
    "false-line-clear": "says that an occupied section is clear",
    "wrong-train": "gives the wrong train number",
    "forgotten-step": "forgets a step until he is reminded",
    "tail-lamp": "does not look for the tail lamp",
    "broken-seal": "breaks a seal without cause",
    "wrong-bulletin": "quotes or accepts the wrong bulletin number",
}

_ONE_WAY = ("one_way",)

KINDS = (
    FaultKind("telephone", "wire", ("section",), "the telephone is dead"),
    FaultKind("bell", "wire", ("section",), "the block bell is dead", systems=("sncb-single",)),
    FaultKind(
        "apparatus",
        "wire",
        ("section",),
        "the block circuit is dead",
        systems=("sncb-single", "sncf-manual", "nord-automatic"),
    ),
    FaultKind("stall", "world", ("train",), "the train stops where it is", ("relief",)),
    FaultKind("divide", "world", ("train",), "a coupling breaks", ("relief",)),
    FaultKind("mistake", "signaller", ("post", "mistake"), "the signaller errs"),
    FaultKind("kill", "process", ("post",), "the post is killed"),
    FaultKind("pause", "process", ("post",), "the post is frozen"),
    FaultKind("partition", "network", ("section",), "the network is cut", _ONE_WAY),
    FaultKind("delay", "network", ("section",), "the network is slow", (*_ONE_WAY, "delay")),
    FaultKind("loss", "network", ("section",), "the network loses messages", (*_ONE_WAY, "rate")),
    FaultKind("duplicate", "network", ("section",), "the network repeats messages", (*_ONE_WAY, "rate")),
)

MOVES = {
    "take-over": "take the post from the robot; `text` is the signaller's name",
    "hand-back": "give the post back to the robot",
    "open-home": "open the home signal from `toward`, for `train`, to `track`",
    "close-home": "put the home signal from `toward` back to stop",
    "route": "make `train` the next to leave toward its neighbour",
}


def targets(layout: Layout) -> Iterator[Target]:
    for section in layout.scenario.sections:
        ends = (section.from_, section.to)
        for kind in (*layout.links[ends].system.circuits, "partition", "delay", "loss", "duplicate"):
            yield Target(Fault(kind=kind, at=0, section=ends))
    for post in layout.places:
        for kind in ("kill", "pause"):
            yield Target(Fault(kind=kind, at=0, post=post))
        for mistake in MISTAKES:
            yield Target(Fault(kind="mistake", at=0, post=post, mistake=mistake), safe_side=False)
    for train in layout.trains:
        for kind in ("stall", "divide"):
            yield Target(Fault(kind=kind, at=0, train=train))
