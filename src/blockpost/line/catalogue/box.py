"""What a station signal box adds to a scenario."""

from collections.abc import Iterator

from blockpost.line.box import Plan, Unsound, plan_of
from blockpost.line.box.site import Site
from blockpost.line.box.yard import rail, yard_of
from blockpost.line.catalogue.base import FaultKind, Problem, Target
from blockpost.line.layout import Layout
from blockpost.line.scenario.box import Box
from blockpost.line.scenario.schema import Fault

_LEVERS = ("mechanical", "electric-locks")
_TASTERS = ("electric-locks", "electromechanical")
_SELECTORS = ("route-handles", "all-relay")
LOCKS = {
    "mechanical": "101.a 101.b 101.c 101.d 101.e 102 102.1 103 226",
    "electric-locks": "106.a 106.b 106.c 107.a 107.c 108 111 112 113 137 137.2 138 138.2 226",
    "electromechanical": "106.a 106.b 106.c 107.a 107.c 108 112 113 135 136 137 137.2 138 138.2 226",
    "electric": "137 137.2 138 138.2 201.1 201.3 201.8 201.a 201.b 201.c 201.e 201.f 201.g 202 "
    "202.1 203.b 226 227 232",
    "route-handles": "137 137.2 138 138.2 201.1 201.3 206.4 206.b 206.c 206.d 206.f 207.a 207.b 226 227 232",
    "all-relay": "137 137.2 138 138.2 212 212.1 212.2 212.5 213 214 221 223 224 227 232 235 254bis",
}
"""The articles of each working's interlocks."""


def _kind(name: str, key: str, text: str, *modes: str) -> FaultKind:
    keys = ("post", key, "mode" if modes else "")
    return FaultKind(name, "device", tuple(filter(None, keys)), text, modes=modes)


KINDS = (
    _kind("point", "part", "a point does not obey", "jammed", "obstructed", "fuse", "rod", "selector"),
    _kind("point-lock", "part", "a facing-point lock is stuck"),
    _kind("detection", "part", "a point's detection fails", "contact", "fuse"),
    _kind("trailing", "part", "a vehicle trails a point"),
    _kind("box-signal", "part", "a signal of the box fails", "stop", "open", "check"),
    _kind("box-lamp", "part", "a lamp of a signal is out", "stop", "proceed"),
    _kind("box-pedal", "part", "a pedal does not work"),
    _kind("track-circuit", "part", "a track circuit shows occupied"),
    _kind("route", "part", "a route's own circuit fails", "coupling", "release"),
    _kind("diagram", "", "the illuminated diagram fails", "lamp", "dark"),
    _kind("box-bell", "", "a bell of the box is dumb", "invitation", "detection"),
    _kind("lost-command", "", "the lost-command device does not reset"),
    _kind(
        "power",
        "",
        "a supply of the box fails",
        "mains",
        "motor",
        "control",
        "local",
        "charger",
        "weak",
        "flat",
    ),
    _kind("box-slot", "toward", "the box's block receiver, or its lamp, fails", "receiver", "lamp"),
    _kind("box-interlock", "part", "the box's locks of one article are missing"),
    _kind("fire", "", "the box is on fire"),
    _kind("direction-lock", "toward", "the direction locking does not free its handle"),
    _kind("works", "toward", "the track is closed, so trains leave by the wrong line"),
)

MOVES = {
    "throw-point": "throw point `part` to its other position",
    "bolt-point": "put the facing-point lock of point `part` in",
    "unbolt-point": "take the facing-point lock of point `part` out",
    "press-taster": "press the taster of point or route `part`",
    "form-route": "turn the handle of route `part` to 30°",
    "command-route": "press the key of route `part`",
    "lock-route": "reverse the lever of route `part`, or turn its handle to 90°",
    "clear-signal": "clear the signal of route `part`, or turn its handle to 120°",
    "clear-distant": "clear the distant signal of route `part`",
    "replace-distant": "put the distant signal of route `part` back",
    "replace-signal": "put the signal of route `part` back",
    "emergency-replace": "put the signal of route `part` back before its train has passed",
    "unlock-route": "put route `part` back to normal",
    "hold-signal": "turn the closing key of signal `part`",
    "free-signal": "turn the closing key of signal `part` back",
    "set-permanent": "make route `part` permanent",
    "cancel-permanent": "end the permanent working of route `part`",
    "press-sealed": "use the sealed emergency button of `part`; `text` is the reason for E.S. 425",
    "call-master": "call the station master",
    "send-for-technician": "call the box's technician out",
    "hang-medallion": "hang a red medallion on the failed `part`",
    "work-point": "work point `part` to and fro",
    "change-fuse": "change the fuses of point `part`",
    "pull-fuse": "take out the motor fuse of point `part`",
    "crank-point": "have point `part` moved by hand; `code` is normal or reverse",
    "clamp-point": "have point `part` clamped",
    "unclamp-point": "have the clamp of point `part` taken off",
    "reconnect-point": "give point `part` back to its lever",
    "replace-lamp": "have the lamps of signal `part` replaced",
    "secure-route": "have the handles of route `part` immobilised",
    "unsecure-route": "have the handles of route `part` freed",
    "write-order": "have the train that stands at the signal of route `part` ordered past it",
    "withdraw-order": "take back the written order for route `part`",
    "order-shunt": "ask for a movement without signals over route `part`",
    "wave-on": "have the shunting engine waved over route `part`",
    "switch-supply": "turn the supply switch; `code` is mains, 0 or standby",
    "start-generator": "start the standby generator",
    "charging-switch": "open or close the switch of the charging board",
    "check-supply": "check the charging board on taking duty, and sign the block book",
    "fire-switch": "open or close the fire switch",
    "wrong-line-order": "order trains for `toward` to leave by the wrong line; `code` is start or end",
    "wrong-line-call": "telephone the box at `toward`; `code` is ask, offer or end",
    "wrong-line-answer": "agree to what the box at `toward` has asked",
    "wrong-line-handle": "turn a handle for `toward`; `part` is wrong-line-arrival or wrong-line-departure",
    "hump-list": "set up the cuts of the rake behind the hump",
    "hump-automatic": "switch automatic sorting on or off",
    "hump-signal": "clear the hump signal, or put it back",
}

_SUBJECTS = {
    "103": "A point lever will not move",
    "104": "A lock lever will not move",
    "105": "A train is ordered past a mechanical signal",
    "108": "A detected point does not obey",
    "109": "A detected lock does not obey",
    "110": "A point lever is freed by its sealed button",
    "111": "The points are not detected",
    "112": "A route lever is not freed",
    "113": "Detection is lost under a set route",
    "114": "A route lever is not released",
    "115": "The invitation bell is dumb",
    "116": "The detection bell is dumb",
    "117": "A signal does not obey its lever",
    "118": "A signal does not go back by itself",
    "124": "The charging board is checked",
    "127": "The cells are weak or flat",
    "128": "The supply of a mechanical box fails",
    "129": "A lamp on batteries is out",
    "130": "A signal lamp is out",
    "131": "The generator of a mechanical box is started",
    "133": "A light signal's lamp is out",
    "134": "The generator of an electromechanical box is started",
    "137": "A route is made permanent",
    "138.1": "An aubinage handle is put back with no train approaching",
    "138.2": "An aubinage handle is put back before a train",
    "138.3": "A permanent handle is put back with the signal closed",
    "138.4": "A permanent handle is put back with the signal open",
    "139": "A train is ordered past the signal of a permanent route",
    "140": "Wrong-line arrival, with direction locking",
    "141": "Wrong-line departure, with direction locking",
    "142": "Right-line working is restored, with direction locking",
    "143": "The wrong-line departure handle is unsealed",
    "144": "The wrong-line arrival handle is unsealed",
    "145": "A wrong-line signal does not flash",
    "146": "Wrong-line arrival, by telephone",
    "147": "Wrong-line departure, by telephone",
    "148": "Right-line working is restored, by telephone",
    "153": "Fire in the box",
    "154": "Current is restored after a fire",
    "203.b": "An unused route is cancelled",
    "204.a": "A route is released with a vehicle on its pedal",
    "204.b": "A route is released with its train still on it",
    "210": "A point ignores its route's command",
    "211": "A point is worked to and fro",
    "214": "An unused route is cancelled at an all-relay desk",
    "221": "A route is secured at an all-relay desk",
    "222": "A route is not released by itself",
    "223": "The lost-command device is reset",
    "224": "A track circuit is by-passed at an all-relay desk",
    "225": "A block receiver fails",
    "226": "A movement without signals",
    "229": "Sorting by hand",
    "230": "Automatic sorting",
    "230.1": "One cut catches up with another",
    "230.2": "Automatic sorting is stopped",
    "232": "A motor point does not obey",
    "232bis": "A point is cranked or clamped",
    "233": "A point's fuses are changed",
    "234": "A point is trailed",
    "235": "A point is freed from its insulated rail",
    "236": "A signal cannot be cleared",
    "237": "A signal is not proved at stop",
    "238": "A route is not released",
    "239": "A route is released by its sealed button",
    "240": "A track circuit fails",
    "241": "A lamp of the diagram is out",
    "242": "A block lamp is out",
    "243": "The technician is called out",
    "244": "A red medallion, and no call",
    "254bis": "The supply of an electric box fails",
    "256": "An emergency supply switch is turned",
    "257": "The generator of an electric box is started",
}
ARTICLES = {f"RGS-III {number}": subject for number, subject in _SUBJECTS.items()}


def targets(layout: Layout) -> Iterator[Target]:
    for post, place in layout.places.items():
        if box := place.spec.box:
            try:
                plan = plan_of(layout, post)
            except Unsound:
                continue
            for kind, part, mode in _failures(plan, box):
                # With nothing to detect it, a point that ignores its lever shows nothing wrong.
                unseen = mode == "rod" and box.working == "mechanical"
                yield Target(Fault(kind=kind, at=0, post=post, part=part, mode=mode), not unseen)
            for toward in place.neighbours if box.working != "mechanical" else ():
                for mode in ("receiver", "lamp"):
                    yield Target(Fault(kind="box-slot", at=0, post=post, toward=toward, mode=mode))
            for article in LOCKS[box.working].split():
                yield Target(Fault(kind="box-interlock", at=0, post=post, part=article), safe_side=False)
            for toward in dict.fromkeys(road.neighbour for road in plan.roads.values() if road.wrong_line):
                for kind in ("works", "direction-lock")[: 1 + (box.wrong_line == "locked")]:
                    yield Target(Fault(kind=kind, at=0, post=post, toward=toward))


def _failures(plan: Plan, box: Box) -> Iterator[tuple[str, str, str]]:
    working, yard = box.working, yard_of(box)
    electric, motors = working != "mechanical", working not in _LEVERS
    cells = box.supply == "cells"
    routes = [name for name, road in plan.roads.items() if road.signal]
    table = (
        (True, "point", plan.points, "jammed obstructed rod"),
        (motors, "point", plan.points, "fuse"),
        (working in _SELECTORS, "point", plan.points, "selector"),
        (not motors, "point-lock", plan.locks, ""),
        (electric, "detection", plan.points, "contact fuse" if motors else "contact"),
        (True, "trailing", plan.points, ""),
        (True, "box-signal", plan.signals, "stop open check" if electric else "stop"),
        (True, "box-lamp", plan.signals, "stop proceed"),
        (electric, "box-pedal", plan.pedals.values(), ""),
        (electric, "track-circuit", (*plan.circuits, *map(rail, yard.forks if yard else ())), ""),
        (electric, "route", routes, "coupling release"),
        (electric, "diagram", [""], "lamp dark"),
        (electric, "box-bell", [""], "invitation detection" if working in _TASTERS else "detection"),
        (working == "all-relay" and box.lost_commands, "lost-command", [""], ""),
        (electric and not cells, "power", [""], "mains motor control local" if motors else "mains local"),
        (working in _TASTERS and not cells and box.standby == "battery", "power", [""], "charger"),
        (cells, "power", [""], "weak flat"),
        (electric, "fire", [""], ""),
    )
    for fitted, kind, parts, modes in table:
        if fitted:
            yield from ((kind, part, mode) for part in parts for mode in modes.split() or [""])


def problems(layout: Layout) -> Iterator[Problem]:
    for index, post in enumerate(layout.scenario.posts):
        if post.box is None:
            continue
        try:
            plan = plan_of(layout, post.id)
        except Unsound as unsound:
            yield Problem(("post", index, "box", *unsound.path), f"the box at {post.id}: {unsound}")
            continue
        for path, text in _equipment(Site(layout, post.id), plan):
            yield Problem(("post", index, "box", *path), f"the box at {post.id}: {text}")
        for number, train in enumerate(layout.scenario.trains):
            call = layout.calls(train.id).get(post.id)
            if call and call.from_ and call.toward and plan.sides[call.from_] == plan.sides[call.toward]:
                text = (
                    f"train {train.id} would have to reverse at {post.id}, where {call.from_} and "
                    f"{call.toward} lie at the same end. Give it another way with via, or set left in the box"
                )
                yield Problem(("train", number), text)
    yield from _modes(layout)


def _modes(layout: Layout) -> Iterator[Problem]:
    faults = [
        (n, f) for n, f in enumerate(layout.scenario.faults) if f.mode and f.kind in {k.name for k in KINDS}
    ]
    possible = {(t.fault.kind, t.fault.post, t.fault.mode) for t in targets(layout)} if faults else set()
    for index, fault in faults:
        modes = sorted(mode for kind, post, mode in possible if (kind, post) == (fault.kind, fault.post))
        if modes and fault.mode not in modes:
            text = f'the box at {fault.post} has no {fault.kind} fault "{fault.mode}"'
            yield Problem(("fault", index, "mode"), f"{text}. It has: {', '.join(modes)}")


def _equipment(site: Site, plan: Plan) -> Iterator[tuple[tuple[str | int, ...], str]]:
    box, place = site.box, site.place
    if box.wrong_line and not any(map(site.has_wrong_line, place.neighbours)):
        text = "wrong_line needs a double line, not on automatic block, to a box with the same wrong_line"
        yield ("wrong_line",), text
    automatic = {plan.sides[n] for n in place.neighbours if site.layout.links[place.id, n].system.steady}
    if box.permanent and (len(automatic) < 2 or box.working == "mechanical"):
        yield ("permanent",), "a permanent route needs automatic block on both sides, and electric locks"
    if box.supply == "cells" and (box.working != "electric-locks" or box.standby == "generator"):
        yield ("supply",), 'cells feed only a box with working = "electric-locks" and no generator'
    if box.counters and box.working != "all-relay":
        yield ("counters",), "only an all-relay desk has counters"
    if box.layout == "hump" and box.working in _LEVERS:
        yield ("layout",), "the points under a hump need motors"
    for index, rake in enumerate(box.rakes):
        if box.layout != "hump":
            yield ("rake", index), 'a rake needs layout = "hump"'
        elif not rake.cuts or not all(1 <= siding <= box.sorting for siding in rake.cuts):
            yield ("rake", index, "cuts"), f"give each cut's siding, from 1 to {box.sorting}"
        elif not all(1 <= cut <= len(rake.cuts) for cut in rake.slow):
            yield ("rake", index, "slow"), f"rake {rake.id} has cuts 1 to {len(rake.cuts)}"
