"""Trains from a spreadsheet, in any of the four layouts of `docs/timetables.md`."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from msgspec import Struct, field
from msgspec.structs import replace

from blockpost.line.clock import DAY
from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.check.line import not_a_post
from blockpost.line.scenario.convert import KeyPath, convert
from blockpost.line.scenario.schema import Post, Train
from blockpost.line.scenario.times import format_clock, parse_clock, parse_duration
from blockpost.line.suggest import listed, place_key, quote
from blockpost.line.tabular.numbers import plain_label
from blockpost.line.tabular.table import Columns, Row, Table, find_table, lacking
from blockpost.line.tabular.text import Warn

COLUMNS: Columns = {
    "train": (
        *("id", "number", "no", "n°", "numéro", "train id", "train no", "train number", "train n°"),
        *("n° train", "n° de train", "n° du train", "no de train", "numéro de train", "numéro du train"),
    ),
    "from": ("origin", "origine", "de", "depuis", "provenance", "gare de départ", "gare d'origine"),
    "to": ("destination", "à", "vers", "terminus", "gare d'arrivée", "gare de destination"),
    "depart": (
        "departure",
        "departs",
        "dep",
        "time",
        "departure time",
        "heure",
        "heure de départ",
        "heure départ",
    ),
    "post": ("station", "stations", "stop", "gare", "gares", "poste"),
    "arrive": ("arrival", "arrives", "arr", "arrival time", "arrivée", "heure d'arrivée"),
    "speed": ("vitesse", "speed km/h", "speed kmh", "max speed", "vitesse km/h", "vitesse max"),
    "length": ("longueur", "length m", "longueur m"),
    "acceleration": (),
    "braking": ("freinage",),
    "stops": ("arrêts", "calls", "calling at", "dessertes"),
    "via": ("par",),
    "dwell": ("stationnement",),
    "track": ("voie",),
    "km": ("pk", "distance"),
}
_BY_TRAIN = ("train", "from", "to", "depart")
_BY_CALL = ("train", "post", "depart")
_OF_A_CALL = ("post", "dwell", "track")
_UNITS = {"speed": "km/h", "length": "m", "acceleration": "m/s2", "braking": "m/s2"}
_NO_CALL = re.compile(r"[\s|.…\-–—/»\"]*")
_TIME_IN_LIST = re.compile(
    r"(?<![\w-])(\d+\s*(?::|h\.?)\s*\d\d(?::\d\d)?|\d+(?:\.\d+)?\s*(?:min|mn|m|s))(?![\w-])", re.IGNORECASE
)
_ARRIVAL_OR_DEPARTURE = re.compile(r"\s+\(?(arr|d[eé]p|a|d)\.?\)?$", re.IGNORECASE)

Placed = tuple[Train, dict[KeyPath, str]]
"""A train, and the file and line of it and of its stops."""


class _Call(Struct):
    post: str
    time: int | None
    row: Row
    more: dict[str, str] = field(default_factory=dict)
    """The other keys of its stop."""


class _Posts:
    """Finds a post by its id or its name."""

    def __init__(self, posts: Sequence[Post]) -> None:
        self.posts = posts
        self.ids = {post.id for post in posts}
        self.named: dict[str, list[str]] = {}
        for post in posts:
            for key in {place_key(post.id), place_key(post.name)} - {""}:
                self.named.setdefault(key, []).append(post.id)

    def matches(self, word: str) -> list[str]:
        return [word] if word in self.ids else self.named.get(place_key(word), [])

    def find(self, word: str) -> str:
        matches = self.matches(word) or self.matches(_ARRIVAL_OR_DEPARTURE.sub("", word))
        if len(matches) > 1:
            raise BadInput(f"{quote(word)} could be any of the posts {listed(matches)}. Write its id.")
        if not matches:
            raise BadInput(f"it names {not_a_post(word, self.posts)}")
        return matches[0]

    def several(self, text: str) -> Iterator[str]:
        """The posts in a list, whether commas or only spaces part them."""
        for item in re.split(r"[,;|]", text):
            words = item.strip(" ()@=:").split()
            while words:
                counts = range(min(len(words), 12), 0, -1)
                count = next((n for n in counts if self.matches(" ".join(words[:n]))), len(words))
                yield self.find(" ".join(words[:count]))
                del words[:count]


def read_timetable(path: Path, posts: Sequence[Post], warn: Warn | None = None) -> list[Placed]:
    table = find_table(path, COLUMNS, [_BY_TRAIN, _BY_CALL, ("post",), ("train",)], warn)
    names, header = _Posts(posts), table.header
    keys, others = header.keys.keys(), header.others()
    trains: Iterator[Placed]
    if keys >= set(_BY_TRAIN):
        trains = (_listed_train(row, names) for row in table.rows)
        others |= {at: header.headings[at] for key, at in header.keys.items() if key in _OF_A_CALL}
    elif keys >= set(_BY_CALL):
        trains = _trains_by_call(table, names)
    elif not keys & {"train", "depart"}:
        trains, others = _trains_across(table, names), {}
    elif len(stations := {at: word for at, word in others.items() if names.matches(word)}) > 1:
        trains = (_train_along(row, list(stations), names) for row in table.rows)
        others = {at: word for at, word in others.items() if at not in stations}
    else:
        raise lacking(
            header, COLUMNS, _BY_CALL if keys & {"post", "arrive"} and "to" not in keys else _BY_TRAIN
        )
    if warn and others:
        warn(
            f"{header.place}: ignored the columns {listed(others.values())}. See docs/timetables.md for ours."
        )
    return _counted(trains, header.place)


def _counted(trains: Iterator[Placed], place: str) -> list[Placed]:
    found: list[Placed] = []
    for train in trains:
        found.append(train)
        if len(found) > limits.COUNTS["train"]:
            raise BadInput(f"{place}: the limit is {limits.COUNTS['train']:,} trains. Split the timetable.")
    if not found:
        raise BadInput(f"{place}: there are no trains under these headings. Add a row for each.")
    return found


def _listed_train(row: Row, posts: _Posts) -> Placed:
    """A row for each train, with its two ends."""
    calls = [_Call(row.parse("from", posts.find), row.clock("depart"), row)]
    if not _NO_CALL.fullmatch(row["stops"]):
        calls += row.parse("stops", lambda text: _stops(text, posts, row))
    calls.append(_Call(row.parse("to", posts.find), None, row))
    train, places = _train(row.parse("train", plain_label), calls, [row])
    if not _NO_CALL.fullmatch(row["via"]):
        train = replace(train, via=row.parse("via", lambda text: tuple(posts.several(text))))
    return train, places


def _stops(text: str, posts: _Posts, row: Row) -> list[_Call]:
    """Posts, each with an optional dwell and time of departure: "B 2m, C 06:20"."""
    calls: list[_Call] = []
    for number, piece in enumerate(_TIME_IN_LIST.split(text)):
        if number % 2 == 0 or posts.matches(piece):
            calls += [_Call(post, None, row) for post in posts.several(piece)]
        elif not calls:
            raise BadInput(f'{quote(piece)} comes before any post. Write it like "B 2m, C 06:20".')
        elif piece[-1].isdigit():
            calls[-1].time = parse_clock(piece)
        else:
            calls[-1].more["dwell"] = piece
    return calls


def _trains_by_call(table: Table, posts: _Posts) -> Iterator[Placed]:
    """A row for each call. A blank train number is that of the row above, as merged cells leave it."""
    rows: dict[str, list[Row]] = {}
    number = ""
    for row in table.rows:
        number = row.label("train") or number or row.parse("train", plain_label)
        rows.setdefault(number, []).append(row)
    for number, own in rows.items():
        yield _train(number, [_call(row, posts) for row in own], own)


def _call(row: Row, posts: _Posts) -> _Call:
    times = (row.clock(column) for column in ("depart", "arrive") if not _NO_CALL.fullmatch(row[column]))
    call = _Call(row.parse("post", posts.find), next(times, None), row)
    if row["dwell"]:
        call.more["dwell"] = f"{row.parse('dwell', parse_duration)}ms"
    if row["track"]:
        call.more["track"] = row["track"]
    return call


def _trains_across(table: Table, posts: _Posts) -> Iterator[Placed]:
    """A row for each post and a column for each train, as timetables are printed."""
    for at, number in table.header.others().items():
        rows = [row for row in table.rows if not _NO_CALL.fullmatch(row[at])]
        calls = [_Call(row.parse("post", posts.find), row.clock(at), row) for row in rows]
        if not calls:
            raise BadInput(f"{table.header.place}: train {quote(number)} has no times. Remove its column.")
        yield _train(plain_label(number), _in_running_order(calls), [])


def _train_along(row: Row, columns: list[int], posts: _Posts) -> Placed:
    """A row for each train and a column for each post."""
    timed = [at for at in columns if not _NO_CALL.fullmatch(row[at])]
    if not timed:
        raise row.error("this train has no times. Give it two or more, or remove the row.")
    calls = [_Call(posts.find(row.heading(at)), row.clock(at), row) for at in timed]
    return _train(row.parse("train", plain_label), _in_running_order(calls), [row])


def _in_running_order(calls: list[_Call]) -> list[_Call]:
    """Up or down the page, whichever is the shorter journey; with one call for an arrival and a departure."""

    def elapsed(order: list[_Call]) -> int:
        return sum(((b.time or 0) - (a.time or 0)) % DAY for a, b in pairwise(order))

    calls = min(calls, calls[::-1], key=elapsed)
    return [
        call for call, after in pairwise([*calls, None]) if call and (not after or after.post != call.post)
    ]


def _train(number: str, calls: list[_Call], rows: list[Row]) -> Placed:
    first, between = calls[0], calls[1:-1]
    if len(calls) < 2:
        raise first.row.error(f"train {quote(number)} has only one call. Give it a first and a last.")
    if first.time is None:
        raise first.row.error(f"train {quote(number)} has no time at its first post. Fill it in.")
    _past_midnight(number, calls)
    raw: dict[str, Any] = {"id": number, "from": first.post, "to": calls[-1].post}
    raw["depart"] = format_clock(first.time)
    raw["stops"] = [
        {"at": call.post, **call.more, **({} if call.time is None else {"depart": format_clock(call.time)})}
        for call in between
    ]
    for row in reversed(rows):
        raw |= {key: _figure(row, key) for key in _UNITS if not _NO_CALL.fullmatch(row[key])}
    train, problems = convert(raw, Train)
    if train is None:
        raise first.row.error(problems[0].text)
    places: dict[KeyPath, str] = {("stops", at): call.row.place for at, call in enumerate(between)}
    return train, {(): first.row.place, **places}


def _figure(row: Row, key: str) -> float:
    """No train is 1.2 m long, so a length of "1,200" has a thousands mark."""
    number = row.number(key, _UNITS[key])
    return float(row.label(key)) if key == "length" and number < 5 and row.label(key).isdecimal() else number


def _past_midnight(number: str, calls: list[_Call]) -> None:
    """A time more than twelve hours before the one above it is on the next day."""
    latest = 0
    for call in calls:
        if call.time is None:
            continue
        written = format_clock(call.time)
        while latest - call.time > DAY // 2:
            call.time += DAY
        if call.time < latest:
            text = f"train {quote(number)} is at {call.post} at {written}, before its last call"
            raise call.row.error(
                f"{text} at {format_clock(latest)}. Correct one, or list them in running order."
            )
        latest = call.time
