"""What SNCF manual block adds to a scenario."""

from collections.abc import Iterator

from blockpost.line.catalogue.base import FaultKind, Problem, Target
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault

SYSTEM = "sncf-manual"

_OURS = (SYSTEM,)
_DEVICE = ("post", "toward", "mode")

KINDS = (
    FaultKind(
        "instrument",
        "device",
        _DEVICE,
        "the block instrument takes no line clear, or frees the semaphore of itself",
        modes=("stuck", "spurious"),
        systems=_OURS,
    ),
    FaultKind(
        "semaphore",
        "device",
        _DEVICE,
        "the semaphore will not open, or will not close",
        modes=("closed", "open"),
        systems=_OURS,
    ),
    FaultKind("fog", "device", ("post",), "tail lamps cannot be made out from the post", systems=_OURS),
    FaultKind(
        "single-line",
        "world",
        ("post", "toward"),
        "the track is closed as far as the next station, and its trains use the other",
        systems=_OURS,
    ),
)

MOVES = {
    "open-signal": "open the block signal toward `toward`",
    "close-signal": "put the block signal toward `toward` back to stop",
    "announce": "work the announcement plunger or crank",
    "line-clear": "work the plunger or crank that gives line clear",
    "garage": "work the garage device, for a train that is shunted aside",
    "dial": "turn the Nantes-Bordeaux instrument; `code` is wait, send or receive",
    "pin": "pin the rod of a Lartigue semaphore",
    "unpin": "take the pin out of the rod",
    "unblock": "break the seal and free the semaphore without a line clear",
    "test": "send a test current",
    "flag": "show a hand stop signal at the semaphore",
    "unflag": "take the hand stop signal in",
    "ask-consent": "get the station master's consent to send `train` with an MV bulletin",
    "bulletin": "hand `train` a bulletin; `code` is MV or S",
    "say": "say the telephone message `code`, about `train`, quoting `number`; or any `text`",
    "time-interval": "conclude that apparatus and telephone are both dead",
    "switch-out": "take a temporary post out of the block",
    "switch-in": "put a temporary post back in the block",
}

ARTICLES = {
    "SNCF 4": "Normal working",
    "SNCF 4.2": "A train was not seen complete",
    "SNCF 5": "Line clear behind a train that is shunted aside, or at an RVa post",
    "SNCF 6": "Enquiry when line clear is late",
    "SNCF 7": "A train is sent into an occupied section",
    "SNCF 8": "Line clear quotes the last MV bulletin",
    "SNCF 9": "An MV bulletin is handed in",
    "SNCF 10": "The apparatus has failed",
    "SNCF 10.1": "A line clear comes too soon",
    "SNCF 10.a": "The station masters dispense with the reconnaissance",
    "SNCF 11": "Telephone block, with S bulletins",
    "SNCF 12": "Normal working is resumed",
    "SNCF 13": "Apparatus and telephone have both failed",
    "SNCF 14": "The telephone comes back",
    "SNCF 15": "A train is held back from a tunnel section",
    "SNCF 16": "Assistance, or a broken coupling",
    "SNCF 17": "Temporary single line",
    "SNCF 18": "An interrupted service, or an irregularity",
    "SNCF 19": "A temporary post switches out or in",
}


def beyond(layout: Layout, from_: str, post: str) -> str:
    """The other neighbour of an intermediate post."""
    return next(other for other in layout.places[post].neighbours if other != from_)


def stretch(layout: Layout, post: str, toward: str) -> list[str]:
    """The posts from this one to the next that has tracks, both included."""
    posts = [post, toward]
    while not layout.places[posts[-1]].tracks and posts[-1] != post:
        posts.append(beyond(layout, posts[-2], posts[-1]))
    return posts


def targets(layout: Layout) -> Iterator[Target]:
    for post, toward in layout.directions(SYSTEM):
        for kind in KINDS[:2]:
            for mode in kind.modes:
                fault = Fault(kind=kind.name, at=0, post=post, toward=toward, mode=mode)
                yield Target(fault, safe_side=mode != "spurious")
        if layout.places[post].tracks:
            yield Target(Fault(kind="single-line", at=0, post=post, toward=toward))
        elif toward == layout.places[post].neighbours[0]:
            yield Target(Fault(kind="fog", at=0, post=post))


def problems(layout: Layout) -> Iterator[Problem]:
    for index, post in enumerate(layout.scenario.posts):
        place = layout.places[post.id]
        links = [layout.links[post.id, other] for other in place.neighbours]
        if not any(link.system.name == SYSTEM for link in links):
            continue
        if post.rva and not place.tracks:
            text = f'{post.id} has no tracks, so rva changes nothing there. Set kind = "station".'
            yield Problem(("post", index, "rva"), text, warning=True)
        if not post.closed:
            continue
        why = ""
        if place.tracks:
            why = "it is a station, a junction, or a place where trains start or end"
        elif links[0].variant != links[1].variant:
            why = "its two sections have different instruments"
        elif any(link.spec.tunnel for link in links):
            why = "it guards a tunnel section"
        elif any(layout.places[other].spec.closed for other in place.neighbours):
            why = "its neighbour is a temporary post too"
        if why:
            text = f"{post.id} cannot be a temporary post: {why}. Remove closed."
            yield Problem(("post", index, "closed"), text)
