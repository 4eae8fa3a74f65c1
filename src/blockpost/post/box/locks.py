"""Every interlock, one to a row.

A row gives its article under each working, in the order of `WORKINGS`: mechanical, electric-locks,
electromechanical, electric, route-handles, all-relay. A dash means that the working has no such lock.
The first row that fails is the one that refuses the move.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.post.box.workings import FORMED, NORMAL_STAGE, OPEN, SET, WARNED, WORKINGS

if TYPE_CHECKING:
    from blockpost.post.box.frame import Frame

Test = Callable[["Frame", str], bool]


class Lock(Struct, frozen=True):
    name: str
    article: str
    why: str
    passes: Test


def _at(*stages: int) -> Test:
    return lambda f, road: f.stage.get(road, NORMAL_STAGE) in stages


def _ready_to_lock(f: Frame, road: str) -> bool:
    forms = "form-route" in f.working.moves or f.working.automatic
    return f.stage.get(road, NORMAL_STAGE) == (FORMED if forms else NORMAL_STAGE)


def _unheld(f: Frame, point: str) -> bool:
    return not f.holders(point, f.levers[point])


def _rail_clear(f: Frame, point: str) -> bool:
    return f.plan.circuit_of[point] not in f.occupied or point in f.freed


def _tasted(f: Frame, part: str) -> bool:
    return f.tasted == part or part in f.freed


def _no_conflict(f: Frame, road: str) -> bool:
    return not any(other in f.stage or other in f.secured for other in f.plan.conflicts[road])


def _levers_right(f: Frame, road: str) -> bool:
    return all(f.levers[point] == lie for point, lie in f.plan.roads[road].needs.items())


def _bolted(f: Frame, road: str) -> bool:
    return f.bolted.issuperset(f.plan.roads[road].locks)


def _detected(f: Frame, road: str) -> bool:
    return road in f.freed or f.proved(road)


def _track_clear(f: Frame, road: str) -> bool:
    return road in f.freed or f.clear(road)


def _coupled(f: Frame, road: str) -> bool:
    return road in f.freed or (f.powered and road not in f.dead)


def _not_permanent(f: Frame, road: str) -> bool:
    return road not in f.permanent


def _automatic_block(f: Frame, road: str) -> bool:
    return road in f.through


_POINT_LOCKS = (
    ("rail", "102.1 106.b 106.b - - -", "the point is occupied, or shows so", _rail_clear),
    ("taster", "- 106.b 106.b - - -", "the taster has not been pressed", _tasted),
)
_CONFLICT = "a conflicting route is set"
_UNDETECTED = "the points are not detected in position"
_OCCUPIED = "a track circuit shows occupied"
_IN_PERMANENT = ("permanent", "- 137.2 137.2 137.2 137.2 137.2", "the route is permanent", _not_permanent)

ROWS: dict[str, tuple[tuple[str, str, str, Test], ...]] = {
    "throw-point": (
        ("held", "101.c 106.a 106.a 202 206.4 212.1", "a route holds the point", _unheld),
        ("bolted", "102 107.a - - - -", "the facing-point lock is in", lambda f, p: p not in f.bolted),
        ("hand", "103 108 108 232 232 232", "the point is worked by hand", lambda f, p: p not in f.by_hand),
        ("rail", "- - - 201.1 201.1 235", "the point is occupied, or shows so", _rail_clear),
        *_POINT_LOCKS,
    ),
    "bolt-point": (
        ("order", "101.b 106.a - - - -", "the lock is already in", lambda f, p: p not in f.bolted),
        *_POINT_LOCKS,
    ),
    "unbolt-point": (
        ("order", "102 107.a - - - -", "the lock is already out", lambda f, p: p in f.bolted),
        (
            "held", "102 107.a - - - -", "a route holds the lock",
            lambda f, p: not any(p in f.plan.roads[road].locks for road in f.stage),
        ),
        *_POINT_LOCKS,
    ),
    "form-route": (
        ("order", "- - - - 206.b -", "the handle is not at 0°", _at(NORMAL_STAGE)),
        ("conflict", "- - - - 206.b -", _CONFLICT, _no_conflict),
    ),
    "command-route": (
        ("order", "- - - - - 212", "the route is already commanded", _at(NORMAL_STAGE)),
        ("conflict", "- - - - - 212.5", "the command is lost: a conflicting route is set", _no_conflict),
        ("lost", "- - - - - 223", "the lost-command device has not reset", lambda f, _: not f.lost),
        ("coupling", "- - - - - 254bis", "the desk has no current", lambda f, _: f.powered),
    ),
    "lock-route": (
        ("order", "101.c 106.c 106.c 201.e 206.b 212", "the route is not ready to be set", _ready_to_lock),
        ("conflict", "101.c 106.c 106.c 201.e 206.d 212.5", _CONFLICT, _no_conflict),
        ("levers", "101.a 106.a 106.a 201.a 206.d 212.1", "the points are not set for it", _levers_right),
        ("bolts", "101.b 106.a - - - -", "a facing point is not locked", _bolted),
        ("detected", "103 111 135 201.c 206.c 212.1", _UNDETECTED, _detected),
        ("clear", "- 112 112 - - -", _OCCUPIED, _track_clear),
        ("coupling", "- 112 112 - - -", "the route lock stays green", _coupled),
        ("taster", "- 106.c 106.c - - -", "the taster has not been pressed", _tasted),
    ),
    "clear-signal": (
        ("order", "101.d 106.a 136 201.g 206.f 212.2", "its route is not set, or it is off", _at(SET)),
        ("used", "- 107.c 107.c 201.3 201.3 213", "the route has been used", lambda f, r: r not in f.used),
        (
            "slot", "101.d 112 112 201.b 206.f 212.2", "the block, the slot or the track is not free for it",
            lambda f, r: r in f.slots or (r in f.through and f.plan.roads[r].kind == "departure"),
        ),
        ("detected", "103 113 113 201.f 206.f 212.2", _UNDETECTED, _detected),
        ("clear", "- - - 201.b 206.f 224", _OCCUPIED, _track_clear),
        ("coupling", "- - 136 201.f 206.f 221", "the coupling is not obtained", _coupled),
    ),
    "clear-distant": (
        (
            "order", "101.e 106.a - - - -", "the home signal is not off, or the distant already is",
            lambda f, r: f.stage.get(r) == OPEN and f.plan.roads[r].kind == "arrival",
        ),
    ),
    "replace-distant": (("order", "102 107.a - - - -", "the distant is not off", _at(WARNED)),),
    "replace-signal": (
        ("order", "102 107.a 107.a 202 207.a 213", "it is not off, or its distant still is", _at(OPEN)),
        _IN_PERMANENT,
        (
            "approach", "- 138.2 138.2 138.2 138.2 138.2", "a train is approaching on the permanent route",
            lambda f, r: r not in f.kept,
        ),
        (
            "unused", "- - - 201.8 - -", "the handle is locked until the train has passed",
            lambda f, r: r in f.used,
        ),
    ),
    "emergency-replace": (("order", "- - - 202.1 - -", "the signal is not off", _at(OPEN)), _IN_PERMANENT),
    "unlock-route": (
        (
            "order", "102 107.a 107.a 202 207.a 214", "the route is not set, or its signal is still off",
            _at(FORMED, SET),
        ),
        (
            "locked", "- 107.c 107.c 203.b 207.b 214", "the route is locked until a train has cleared it",
            lambda f, r: r not in f.locked,
        ),
    ),
    "set-permanent": (
        ("block", "- 137 137 227 227 227", "this route has no permanent working", _automatic_block),
        _IN_PERMANENT,
        (
            "order", "- 137 137 137 137 137", "the route and its signal must be reversed first",
            lambda f, r: f.stage.get(r, NORMAL_STAGE) >= OPEN and r not in f.used,
        ),
    ),
    "cancel-permanent": (
        ("order", "- 138 138 138 138 138", "the route is not permanent", lambda f, r: r in f.permanent),
    ),
    "secure-route": (
        ("order", "226 226 226 226 226 221", "the route is already secured", lambda f, r: r not in f.secured),
        ("conflict", "226 226 226 226 226 221", _CONFLICT, _no_conflict),
    ),
    "unsecure-route": (
        ("order", "226 226 226 226 226 221", "the route is not secured", lambda f, r: r in f.secured),
    ),
}  # fmt: skip


@cache
def locks_of(working: str, without: frozenset[str] = frozenset()) -> dict[str, tuple[Lock, ...]]:
    """One working's locks, by move. `without` takes out those of some articles."""
    column = list(WORKINGS).index(working)
    fitted = {}
    for move, rows in ROWS.items():
        locks = [Lock(name, articles.split()[column], why, test) for name, articles, why, test in rows]
        fitted[move] = tuple(lock for lock in locks if lock.article != "-" and lock.article not in without)
    return fitted
