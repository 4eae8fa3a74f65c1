"""Lines worked by SNCF manual block, for the tests."""

from random import Random

from msgspec.structs import replace

from blockpost.line.scenario.schema import Period, Stop
from blockpost.line.systems import SYSTEMS
from tests.support import at, line, run, train

VARIANTS = SYSTEMS["sncf-manual"].variants


def sncf(posts, *items, **keys):
    return line("sncf-manual", posts, *items, **keys)


def play(posts, *items, **keys):
    return run(sncf(posts, *items, **keys))


def trains(from_, to, *times, **keys):
    """Trains 101, 103 and so on."""
    return [train(str(101 + 2 * n), from_, to, time, **keys) for n, time in enumerate(times)]


def authorities(result, post):
    return [event.authority for event in result.of("enter", from_=post)]


def regimes(result, post):
    return [event.regime for event in result.of("regime", post=post)]


def rules(result):
    return [violation.rule for violation in result.outcome.violations]


def said(result, code, **fields):
    return [event.text for event in result.of("telephone", code=code, **fields)]


def random_line(seed):
    """Any instruments, tunnels, RVa and temporary posts, and a timetable in both directions."""
    rng = Random(seed)
    posts = rng.choice(("AB", "AbC", "AbcD", "ABC", "AbCdE", "AbcdE"))
    ids, stations = posts.upper(), [name for name in posts if name.isupper()]
    keys = {name: {"rva": rng.random() < 0.3, "tracks": rng.choice((1, 2, 2, 3))} for name in stations}
    temporary = "b" in posts and rng.random() < 0.35
    if temporary:
        start = at("06:00") + rng.randint(-10, 40) * 60_000
        keys["B"] = {"closed": (Period(at=start, until=start + rng.randint(5, 60) * 60_000),)}
    timetable = []
    for number in range(rng.randint(2, 7)):
        ends = rng.sample(stations, 2)
        low, high = sorted(map(ids.index, ends))
        stops = [Stop(at=p, dwell=rng.choice((30, 240, 900)) * 1000) for p in ids[low + 1 : high]]
        stops = [stop for stop in stops if rng.random() < 0.25][:: 1 if ends[0] < ends[1] else -1]
        depart = f"06:{rng.randint(0, 59)}"
        timetable.append(
            train(str(100 + number), *ends, depart, speed=rng.choice((50, 90, 120)), stops=tuple(stops))
        )
    scenario = sncf(posts, *timetable, km=rng.choice((1, 3, 5, 12)), post=keys)
    variant, sections = rng.choice(VARIANTS), []
    for section in scenario.sections:
        plain = temporary and "B" in (section.from_, section.to)
        own = variant if plain or rng.random() < 0.7 else rng.choice(VARIANTS)
        sections.append(replace(section, variant=own, tunnel=not plain and rng.random() < 0.25))
    return replace(scenario, sections=tuple(sections))
