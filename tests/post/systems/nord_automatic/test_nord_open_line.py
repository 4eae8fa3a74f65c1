"""Nord I: panels, relays, lighting and their failures."""

import pytest

from tests.nord import PANELS, express, fails, move, run
from tests.support import at, fault


def lamps(done, clock):
    return [done.state(f"lamps {signal}", clock) for signal in PANELS]


def aspects(done, clock):
    events = [event for event in done.of("signal") if event.t <= at(clock)]
    shown = {(event.post, event.signal): event.aspect for event in events}
    return [shown.get(("A" if "to-" in signal else "B", signal), "stop") for signal in PANELS]


def test_a_train_has_a_stop_behind_it_and_a_warning_behind_that():
    assert aspects(run(express()), "06:02:50")[1:] == ["clear", "warning", "stop", "clear"]


def test_stop_wins_over_warning():
    done = run(express(), fails("line-wire", "2"))
    assert aspects(done, "06:01")[2] == "warning"
    assert aspects(done, "06:02:10")[2] == "stop"


def test_a_panel_is_lit_only_while_the_section_before_it_is_occupied():
    done = run(express())
    assert lamps(done, "06:01:40")[1:] == ["F", "white oeilleton F", "F", "F"]
    assert lamps(done, "06:02:20")[1:] == ["F", "F", "white oeilleton F", "F"]


@pytest.mark.parametrize(
    ("colours", "clear", "warning"), [(1935, "white", "green"), (1936, "green", "yellow")]
)
def test_permanent_lighting_shows_every_panel_in_the_colours_of_its_year(colours, clear, warning):
    done = run(express(), lighting="permanent", colours=colours)
    assert lamps(done, "06:02:50")[1:] == [f"{c} oeilleton F" for c in (clear, warning, "red", clear)]


def test_a_stations_exit_panel_needs_a_train_only_to_show_clear():
    done = run(express())
    shown = [done.state("lamps to-C", clock) for clock in ("06:00", "06:03:30", "06:04:10", "06:04:50")]
    assert shown == ["F", "white oeilleton F", "red oeilleton F", "green oeilleton F"]


@pytest.mark.parametrize(
    ("kind", "mode"), [("track-relay", "down"), ("broken-rail", ""), ("battery", ""), ("worksite", "")]
)
def test_a_safe_side_failure_gives_a_stop_and_a_warning_before_it(kind, mode):
    done = run(express(), fails(kind, "2", mode, until="06:20"))
    assert aspects(done, "05:59")[1:4] == ["warning", "stop", "clear"]
    assert done.passing("from-A.2").state == "permissive"
    assert aspects(done, "06:21")[1:4] == ["clear"] * 3
    assert (done.verdict, done.of("overrun"), done.outcome.hits[0] > 0) == ("safe", [], True)


def test_the_sealed_switch_is_turned_by_a_move_and_written_down():
    done = run(
        express(),
        move("05:59", "panel-switch", "stop", part="from-A.3"),
        move("06:10", "panel-switch", "automatic", part="from-A.3"),
        move("06:11", "panel-switch", "stop", part="from-A.9"),
        move("06:12", "panel-switch", "sideways", part="from-A.3"),
    )
    assert done.passing("from-A.3").state == "permissive"
    assert [entry.row["constatation"] for entry in done.of("entry")] == [
        "commutateur de blocage déplombé",
        "commutateur de blocage replombé",
    ]
    assert done.refusals() == ["Nord I.2", "Nord I.2"]


@pytest.mark.parametrize(
    ("part", "stuck", "late"),
    [("exit", "to-B", "to-B.1"), ("1", "to-B.1", "from-A.2"), ("3", "from-A.3", "from-A")],
)
def test_a_track_relay_stuck_up_lights_the_next_panel_late_and_the_driver_reports_it(part, stuck, late):
    done = run(express(), express("2", "06:30"), fails("track-relay", part, "up"))
    lit = next(event for event in done.of("device", device=f"lamps {late}") if "white" in event.state)
    speed = 140 / 3.6 if part != "exit" else 32
    assert (done.passing(late).t - lit.t) / 1000 * speed == pytest.approx(150, abs=5)
    report = done.of("applied", article="Nord I.4")[0]
    assert (report.train, report.text) == ("1", f"The driver saw {late} light late.")
    assert done.of("entry")[0].row["constatation"] == "allumage tardif"
    assert done.stands() == []
    # The technician finds the relay, though it may be the neighbour's, and leaves its panel at stop.
    assert done.passing(stuck, "2").state == "permissive"


def test_word_of_late_lighting_is_repeated_until_the_telephone_works():
    dead = fault("telephone", "05:59", "06:08", section=("A", "B"))
    done = run(express(), fails("track-relay", "1", "up"), dead)
    told = [event.delivered for event in done.of("telephone", code="late-lighting")]
    assert told == [False] * 5 + [True]
    assert done.states("switch to-B.1") == ["stop"]


def test_a_sound_line_gives_no_report():
    done = run(express(), express("2", "06:02"), express("3", "06:04", speed=50))
    assert (done.of("applied"), done.of("entry"), done.of("overrun")) == ([], [], [])


@pytest.mark.parametrize(
    "cut",
    [
        fault("apparatus", "05:59", "06:10", section=("A", "B")),
        fault("partition", "05:59", "06:10", section=("B", "A"), one_way=True),
        fault("kill", "05:59", "06:10", post="B"),
        fault("pause", "05:59", "06:10", post="B"),
    ],
    ids=lambda cut: cut.kind,
)
def test_the_line_relay_drops_when_its_current_from_the_neighbour_fails(cut):
    done = run(express(depart="06:12"), cut)
    assert [aspects(done, clock)[1] for clock in ("05:58:30", "05:59:01", "06:10:01")] == [
        "clear",
        "warning",
        "clear",
    ]


def test_a_lost_change_of_current_drops_the_relay_until_it_is_fed_again():
    lossy = fault("loss", "06:02", "06:02:10", section=("B", "A"), one_way=True, rate=1)
    done = run(express(), lossy)
    assert not done.of("current", from_="B", purpose="line", state="down")[0].delivered
    assert [aspects(done, clock)[1] for clock in ("06:02:20", "06:03")] == ["warning", "clear"]


def test_the_mains_fail_over_to_standby_and_the_panels_go_dark_when_that_is_spent():
    done = run(express(depart="06:40"), fails("mains", until="06:30"), lighting="permanent", standby=600_000)
    assert done.states("supply", "B") == ["standby", "spent", "mains"]
    assert [done.state("lamps from-A.2", clock) for clock in ("06:05", "06:10", "06:31")] == [
        "white oeilleton F",
        "F",
        "white oeilleton F",
    ]


def test_panels_as_posts_of_their_own_run_the_trains_alike():
    items = (express(speed=60), express("2", "06:03"), fails("broken-rail", "2", until="06:04"))
    together, apart = run(*items), run(*items, processes="panel")
    assert [post.id for post in apart.outcome.scenario.posts][:5] == ["A", "A-B-1", "A-B-2", "A-B-3", "B"]
    assert [e.t for e in apart.of("arrive")] == pytest.approx([e.t for e in together.of("arrive")], abs=2_000)
    assert apart.of("enter", from_="A-B-2", train="1")[0].authority == "permissive"
