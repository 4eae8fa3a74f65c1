"""The posts and station lengths that a Nord line implies."""

from itertools import pairwise

from msgspec.structs import replace

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.layout import Layout, block_signal, home_signal
from blockpost.line.scenario.schema import Action, Fault, Post, Scenario, Section


def expand(scenario: Scenario) -> Scenario:
    scenario = _space_station_panels(scenario)
    for section in scenario.sections:
        if section.system == siting.SYSTEM and siting.equipment(section).processes == "panel":
            scenario = _split(scenario, section)
    return scenario


def _space_station_panels(scenario: Scenario) -> Scenario:
    """Put a full section between a station's entry and exit panels, where no length is given and it fits."""
    layout = Layout(replace(scenario, trains=()))

    def spaced(post: Post) -> Post:
        links = [layout.links[post.id, other] for other in layout.places[post.id].neighbours]
        if post.loop or post.box or not links or not layout.places[post.id].tracks:
            return post
        loop_m = max(siting.spacing_m(link.spec) for link in links)
        fits = all(
            link.system.name == siting.SYSTEM
            and not siting.equipment(link.spec).panels
            and link.length_m >= loop_m + siting.spacing_m(link.spec)
            for link in links
        )
        return replace(post, loop=loop_m) if fits else post

    return replace(scenario, posts=tuple(spaced(post) for post in scenario.posts))


def _split(scenario: Scenario, section: Section) -> Scenario:
    """Make a block post of each pair of open-line panels, and point faults and actions at it."""
    layout, a, b = Layout(scenario), section.from_, section.to
    between = [panel for panel in siting.panels(layout, a, b) if panel.part.isdigit()]
    if not between or layout.places[a].spec.box or layout.places[b].spec.box:
        return scenario
    added = [Post(id=_free_id(layout, f"{a}-{b}-{panel.part}"), km=panel.km) for panel in between]
    chain = [a, *(post.id for post in added), b]
    spots = [0, *(layout.places[a].loop_m / 2 + panel.at_m for panel in between), layout.links[a, b].length_m]
    nord = siting.equipment(section)
    pieces = [
        replace(
            section,
            from_=ends[0],
            to=ends[1],
            length=round((end_m - at_m) / 1000, 4),
            nord=replace(nord, panels=(), call_on=tuple(post for post in nord.call_on if post in ends)),
        )
        for ends, (at_m, end_m) in zip(pairwise(chain), pairwise(spots), strict=True)
    ]
    posts: list[Post] = []
    for post in scenario.posts:
        loop_m = round(layout.places[post.id].loop_m)
        posts.append(replace(post, loop=loop_m) if post.id in (a, b) and loop_m else post)
        posts += added if post.id == a else ()
    return replace(
        scenario,
        posts=tuple(posts),
        sections=tuple(new for old in scenario.sections for new in (pieces if old is section else [old])),
        faults=tuple(new for old in scenario.faults for new in _faults(old, chain)),
        actions=tuple(_action(action, chain) for action in scenario.actions),
    )


def _free_id(layout: Layout, wanted: str) -> str:
    while wanted in layout.places:
        wanted += "_"
    return wanted


def _faults(fault: Fault, chain: list[str]) -> list[Fault]:
    if not fault.section or set(fault.section) != {chain[0], chain[-1]}:
        return [fault]
    pieces = list(pairwise(chain if fault.section[0] == chain[0] else chain[::-1]))
    if fault.kind == "mains":
        return [replace(fault, section=piece) for piece in pieces]
    if fault.part in map(str, range(1, len(pieces))):
        return [replace(fault, section=pieces[int(fault.part)], part=siting.EXIT)]
    if fault.part == siting.ENTRY or fault.kind.startswith("nord-"):
        return [replace(fault, section=pieces[-1])]
    # A wire or network fault goes where the two stations' panels met.
    return [replace(fault, section=pieces[0 if fault.part else (len(pieces) - 1) // 2])]


def _action(action: Action, chain: list[str]) -> Action:
    chain = chain if action.post == chain[0] else chain[::-1]
    if action.post != chain[0]:
        return action
    far, near = chain[-1], chain[1]
    for signal, run in ((block_signal, chain), (home_signal, chain[::-1])):
        if action.part == signal(far):
            return replace(action, toward=near, part=signal(near))
        for n, (post, onward) in enumerate(pairwise(run[1:]), 1):
            if action.part == f"{signal(far)}.{n}":
                return replace(action, post=post, toward=onward, part=block_signal(onward))
    return replace(action, toward=near) if action.toward == far else action
