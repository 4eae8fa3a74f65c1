"""The checks on posts and sections."""

import re
from collections.abc import Iterator, Sequence

from blockpost.line.catalogue.base import Problem
from blockpost.line.layout import Layout
from blockpost.line.scenario import limits
from blockpost.line.scenario.schema import Post, Scenario, Section
from blockpost.line.scenario.times import format_clock
from blockpost.line.suggest import fold, listed, nearest, quote, suggest
from blockpost.line.systems import SYSTEMS

_ID = re.compile(rf"[A-Za-z0-9_][A-Za-z0-9_-]{{0,{limits.ID_CHARS - 1}}}")
_ADDRESS = re.compile(r"(\[[0-9A-Fa-f:.]+\]|[A-Za-z0-9_][A-Za-z0-9_.-]*)(:(?P<port>[0-9]{1,5}))?")


def not_a_post(word: str, posts: Sequence[Post]) -> str:
    """The end of a sentence about a post that does not exist."""
    ids = {post.name: post.id for post in posts if post.name} | {post.id: post.id for post in posts}
    match = nearest(word, ids)
    if match is None:
        advice = f"The posts are {listed(post.id for post in posts)}."
    else:
        advice = f"Did you mean {quote(ids[match])}" + ("?" if ids[match] == match else f" ({match})?")
    return f"{quote(word)}, which is not a post. {advice}"


def line_problems(scenario: Scenario) -> list[Problem]:
    if len(scenario.posts) < 2:
        text = (
            "a line needs two [[post]] tables and a [[section]]. `blockpost examples` has some to start from."
        )
        return [Problem(("post",), text)]
    found = [*_identities(scenario.posts), *_addresses(scenario.posts), *_closures(scenario.posts)]
    found += _sections(scenario)
    return found or list(_islands(scenario))


def _identities(posts: Sequence[Post]) -> Iterator[Problem]:
    seen: dict[str, str] = {}
    for index, post in enumerate(posts):
        path, other = ("post", index, "id"), seen.get(post.id.lower())
        if not _ID.fullmatch(post.id):
            safe = "-".join(re.findall("[a-z0-9]+", fold(post.id)))[: limits.ID_CHARS].upper() or "A"
            yield Problem(
                path,
                f"the post id {quote(post.id)} names a folder, so it takes 1 to {limits.ID_CHARS} plain "
                "letters, digits, - and _, and cannot start with -. "
                f"Try id = {quote(safe)}, with the rest in name.",
            )
        elif other == post.id:
            yield Problem(path, f"there are two posts {quote(post.id)}. Give each its own id.")
        elif other is not None:
            text = (
                f"posts {quote(other)} and {quote(post.id)} would share a folder on some disks. Rename one."
            )
            yield Problem(path, text)
        seen[post.id.lower()] = post.id


def _addresses(posts: Sequence[Post]) -> Iterator[Problem]:
    taken: dict[str, str] = {}
    for index, post in enumerate(posts):
        if not post.address:
            continue
        path, match = ("post", index, "address"), _ADDRESS.fullmatch(post.address)
        if match is None or not 0 < int(match["port"] or 0) < 65_536:
            yield Problem(
                path, f'{quote(post.address)} is not an address. Write host:port, like "box-a:7001".'
            )
        elif (other := taken.setdefault(post.address.lower(), post.id)) != post.id:
            yield Problem(
                path, f"posts {other} and {post.id} both listen on {post.address}. Change one port."
            )


def _closures(posts: Sequence[Post]) -> Iterator[Problem]:
    for index, post in enumerate(posts):
        reopened = 0
        for number, period in sorted(enumerate(post.closed), key=lambda pair: pair[1].at):
            path = ("post", index, "closed", number)
            if period.until <= period.at:
                yield Problem(path, f"post {post.id}'s closure {ends_too_soon(period.at, period.until)}")
            elif period.at < reopened:
                yield Problem(
                    path, f"post {post.id} is already closed at {format_clock(period.at)}. Join the two."
                )
            reopened = max(reopened, period.until)


def ends_too_soon(at: int, until: int) -> str:
    return (
        f"ends at {format_clock(until)}, which is not after its start at {format_clock(at)}. "
        'Times go on past midnight: 01:30 the next day is "25:30".'
    )


def _sections(scenario: Scenario) -> Iterator[Problem]:
    km = {post.id: post.km for post in scenario.posts}
    joined: set[frozenset[str]] = set()
    for index, section in enumerate(scenario.sections):
        ends = {"from": section.from_, "to": section.to}
        found = [
            (key, f"the section runs {key} {not_a_post(end, scenario.posts)}")
            for key, end in ends.items()
            if end not in km
        ]
        pair = frozenset(ends.values())
        found = found or list(_extent(section, km, again=pair in joined))
        joined.add(pair)
        yield from (Problem(("section", index, key), text) for key, text in (*found, *_system(section)))


def _extent(section: Section, km: dict[str, float], *, again: bool) -> Iterator[tuple[str, str]]:
    a, b = section.from_, section.to
    length_km = section.length or abs(km[b] - km[a])
    if a == b:
        yield "to", f"the section runs from {a} to itself. Name the post at its other end."
    elif again:
        yield (
            "to",
            f"{a} and {b} are already joined. One section is both tracks of a double line; remove this.",
        )
    elif length_km == 0:
        yield "to", f"{a} and {b} are both at km {km[a]:g}. Correct one, or give the section a length."
    elif length_km > limits.SECTION_KM:
        yield "to", f"{a} to {b} is {length_km:,.0f} km; the limit is {limits.SECTION_KM:,}. Is km in metres?"


def _system(section: Section) -> Iterator[tuple[str, str]]:
    system = SYSTEMS.get(section.system)
    if system is None:
        yield "system", f"{quote(section.system)} is not a block system.{suggest(section.system, SYSTEMS)}"
    elif section.variant and section.variant not in system.variants:
        advice = suggest(section.variant, system.variants) or " Remove the key."
        yield "variant", f"{system.name} has no variant {quote(section.variant)}.{advice}"
    elif section.nord is not None and system.name != "nord-automatic":
        yield "nord", f'[section.nord] does not apply to {system.name}. Set system = "nord-automatic".'


def _islands(scenario: Scenario) -> Iterator[Problem]:
    around: dict[str, list[str]] = {post.id: [] for post in scenario.posts}
    for section in scenario.sections:
        around[section.from_].append(section.to)
        around[section.to].append(section.from_)
    reached: set[str] = set()
    for index, post in enumerate(scenario.posts):
        if post.id in reached:
            continue
        if index:
            first, before = scenario.posts[0].id, scenario.posts[index - 1].id
            text = f"no sections lead from {first} to {post.id}. Add a [[section]], perhaps from {before}."
            yield Problem(("post", index), text)
        frontier = [post.id]
        while frontier:
            reached.add(here := frontier.pop())
            frontier += [other for other in around[here] if other not in reached]


def room_problems(layout: Layout) -> Iterator[Problem]:
    for index, post in enumerate(layout.scenario.posts):
        if post.tracks and not layout.places[post.id].tracks:
            text = f'post {post.id} is a block post, which has no tracks. Add kind = "station".'
            yield Problem(("post", index, "tracks"), text, warning=True)
    for index, section in enumerate(layout.scenario.sections):
        link = layout.links[section.from_, section.to]
        if link.open_m < limits.OPEN_LINE_M:
            yield Problem(
                ("section", index),
                f"{section.from_} to {section.to} is too short: of its {link.length_m:g} m, station tracks "
                f"take {link.length_m - link.open_m:g} m, and {limits.OPEN_LINE_M} m must be left between "
                "the signals. Check that km is in kilometres, or shorten the posts' loop.",
            )
