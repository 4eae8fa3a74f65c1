"""The kinds of fault, for whatever checks, offers or draws one."""

from typing import Literal

from msgspec import Struct


class FaultKind(Struct, frozen=True):
    name: str
    acts_on: Literal["wire", "network", "process", "device", "signaller", "world"]
    """A `device` fault reaches the post named in `post` (or both ends of `section`) as a `Defect`."""
    keys: tuple[str, ...]
    """The keys that it requires, besides `kind` and `at`."""
    text: str
    optional: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()
    systems: tuple[str, ...] = ()
    """The systems that have it, where not all do."""


MISTAKES = {
    "false-line-clear": "says that an occupied section is clear",
    "wrong-train": "gives the wrong train number",
    "forgotten-step": "forgets a step until he is reminded",
    "tail-lamp": "does not look for the tail lamp",
    "broken-seal": "breaks a seal without cause",
    "wrong-bulletin": "quotes or accepts the wrong bulletin number",
}

_ONE_WAY = ("one_way",)

COMMON_KINDS = (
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
