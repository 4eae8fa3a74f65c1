"""Nord II: the entry panel and the central lock."""

import pytest
from msgspec.structs import replace

from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Stop
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from blockpost.post.part import Refused
from blockpost.post.systems.nord_automatic.lock import Detection, Lock, operate
from tests import support
from tests.nord import BY_HAND, Run, express, fails, line, move, run
from tests.support import at, fault

CLOSE = move("05:59", "lock-handle", "closed")
KEYS = move("05:59:10", "lock-handle", "keys")


def by_hand(*items, **keys):
    return run(express(), *items, post=BY_HAND, **keys)


@pytest.mark.parametrize(
    ("lock", "gesture", "detection", "article"),
    [
        (Lock(), "keys", Detection(checked=True), "handle"),
        (Lock(approach_locked=True), "closed", Detection(checked=False), "approach"),
        (Lock("closed", approach_locked=True), "keys", Detection(checked=True), "approach"),
        (Lock("closed"), "keys", Detection(checked=True, entering=True), "approach"),
        (Lock("closed"), "keys", Detection(checked=False), "check"),
        (Lock("keys", key_out=True), "closed", Detection(checked=True), "keys"),
        (Lock("closed"), "take-key", Detection(checked=True), "release"),
    ],
)
def test_each_interlock_refuses_its_move(lock, gesture, detection, article):
    refused = operate(lock, gesture, detection)
    assert isinstance(refused, Refused)
    assert refused.article == f"Nord II.3 {article}"


def test_absolute_stop_is_two_reds_with_no_oeilleton_and_holds_the_train():
    done = by_hand(CLOSE, move("06:20", "lock-handle", "open"))
    assert done.state("lamps from-A", "06:10") == "red second-red NF"
    assert done.state("lamps from-A.3", "06:02:20") == "green oeilleton F"
    assert done.passing("from-A").t > at("06:20")
    assert done.passing("from-A").state == "signal"


@pytest.mark.parametrize(
    ("out", "shown"), [(["second-red"], "red NF"), (["red"], "second-red NF"), (["red", "second-red"], "NF")]
)
def test_with_a_red_out_a_train_still_treats_the_signal_as_absolute_stop(out, shown):
    done = by_hand(CLOSE, *(fails("lamp", "entry", lamp) for lamp in out))
    assert done.state("lamps from-A", "06:10") == shown
    assert (done.verdict, done.of("overrun")) == ("stuck", [])
    assert done.of("stuck")[0].text == "the entry panel of B"


def test_keys_cannot_be_freed_in_front_of_an_approaching_train():
    done = by_hand(move("06:02:40", "lock-handle", "closed"), move("06:02:41", "take-key"))
    assert done.refusals() == ["Nord II.3 approach", "Nord II.3 release"]
    assert (done.verdict, done.stands()) == ("safe", [])


def test_breaking_the_seal_frees_them_and_is_judged_unsafe():
    done = by_hand(
        move("06:02:40", "annul-approach"),
        move("06:02:41", "lock-handle", "closed"),
        move("06:02:42", "lock-handle", "keys"),
    )
    assert (done.refusals(), done.rules()[0]) == ([], "keys-freed")
    assert done.states("seal from-A") == ["broken", "intact"]
    assert "plomb rompu" in done.of("entry")[0].row["constatation"]


def test_the_sealed_release_stops_a_train_in_an_emergency():
    done = by_hand(
        move("06:02:05", "annul-approach"),
        move("06:02:06", "lock-handle", "closed"),
        move("06:09", "lock-handle", "open"),
    )
    assert (done.verdict, [m for m, _ in done.stands()]) == ("safe", [6_300])


def test_the_sealed_release_has_only_a_passing_effect():
    done = by_hand(move("06:02", "annul-approach"), move("06:02:40", "lock-handle", "closed"))
    assert done.refusals() == ["Nord II.3 approach"]


def test_approach_locking_does_not_hold_a_panel_that_was_already_at_stop():
    done = by_hand(CLOSE, move("06:02:50", "lock-handle", "keys"), move("06:02:51", "take-key"))
    assert (done.refusals(), done.states("key from-A"), done.rules()) == ([], ["out"], ["stuck"])


def test_the_closure_check_is_imperative_but_can_be_annulled():
    done = by_hand(
        fails("nord-control", mode="check"),
        CLOSE,
        KEYS,
        move("05:59:20", "annul-check"),
        replace(KEYS, at=at("05:59:21")),
    )
    assert done.refusals() == ["Nord II.3 check"]
    assert done.states("handle from-A") == ["closed", "keys"]


@pytest.mark.parametrize(
    ("call_on", "before", "shown", "how"),
    [
        (True, [CLOSE], "call-on oeilleton F", "call-on"),
        (True, [CLOSE, KEYS], "red oeilleton F", "permissive"),
        (False, [CLOSE], "red oeilleton F", "permissive"),
    ],
)
def test_the_button_gives_the_call_on_light_only_with_the_keys_locked_in(call_on, before, shown, how):
    press = move("06:03:25", "press-button")
    done = by_hand(*before, press, move("06:06", "release-button"), call_on=("B",) * call_on)
    assert done.state("lamps from-A", "06:03:26") == shown
    assert done.passing("from-A").state == how
    assert bool(done.stands()) == (how == "permissive")
    assert done.state("lamps from-A", "06:06:01").endswith("NF")
    assert done.verdict == "safe"


def test_the_button_gives_a_block_stop_while_the_station_section_is_occupied():
    standing = express("0", "05:50", stops=(Stop(at="B", dwell=1_200_000, track=2),))
    done = run(standing, express(), CLOSE, move("06:03:25", "press-button"), call_on=("B",))
    assert done.state("lamps from-A", "06:03:26") == "red oeilleton F"


def test_the_robot_frees_the_keys_for_the_yard_between_trains_and_gives_them_back():
    done = run(express(), express("2", "06:20"), fails("nord-shunting", start="06:02:30", until="06:12"))
    assert done.states("handle from-A") == ["closed", "keys", "closed", "open"]
    assert done.of("device", device="handle from-A")[0].t > done.passing("from-A").t
    assert (done.stands("1"), done.stands("2"), done.refusals()) == ([], [], [])


def test_a_driver_kept_waiting_telephones_and_the_shunting_gives_way():
    done = run(express(depart="06:05"), fails("nord-shunting", until="07:00"))
    (call,) = done.of("applied", article="Nord II.4 telephone")
    assert call.t - done.stands()[0][1] == 120_000
    assert 0 < done.passing("from-A").t - call.t < 20_000


def test_a_control_relay_that_sticks_while_the_key_is_out_leaves_the_panel_at_stop():
    done = run(
        express(depart="06:05"),
        fails("nord-shunting", until="07:00"),
        fails("nord-control", "", "up", "06:02"),
    )
    assert done.state("lamps from-A", "06:09") == "red second-red NF"
    assert done.verdict == "safe"


def test_two_reds_with_the_signals_open_ring_the_bell_and_the_button_lets_the_train_in():
    done = run(express(), fails("nord-control", mode="down", until="06:30"), call_on=("B",))
    assert done.states("alarm from-A") == ["ringing", "silent"]
    assert done.states("button from-A") == ["pressed", "released"]
    assert done.passing("from-A").state == "call-on"


def test_a_train_is_ordered_past_an_entry_panel_whose_battery_is_flat():
    done = run(express(), fails("battery", "entry"))
    assert [(order.train, order.at_sight) for order in done.of("order")] == [("1", True)]
    assert (done.passing("from-A").state, done.verdict) == ("order", "safe")


def test_an_order_needs_a_train_at_the_panel_and_its_right_number():
    orders = [
        move("06:01", "panel-order"),
        move("06:08", "panel-order", train="9"),
        move("06:09", "panel-order"),
    ]
    done = by_hand(fails("battery", "entry"), *orders)
    assert (done.refusals(), done.verdict) == (["Nord II.4"] * 2, "safe")


def view(scenario, clock):
    engine = MemoryEngine(Layout(scenario))
    engine.run(Simulation(scenario, lambda events: None), at(clock))
    return engine.cores["B"].view()["sides"]


@pytest.mark.parametrize(
    ("clock", "shown"),
    [
        ("06:01:50", set()),
        ("06:02:10", {"board", "distant"}),
        ("06:03:11", {"board", "distant", "near"}),
        ("06:03:30", {"station_occupied"}),
        ("06:04:10", {"ahead"}),
    ],
)
def test_the_indicators_follow_a_train_through_the_station(clock, shown):
    sides = view(line(express()), clock)
    indicators = {**sides["A"]["entry"], "ahead": not sides["C"]["section_free"]}
    names = ("board", "distant", "near", "station_occupied", "checked", "alarm", "ahead")
    assert {name for name in names if indicators[name]} == shown


def test_a_train_is_made_up_as_soon_as_a_dead_circuit_stops_locking_the_main_line():
    dead = fault("apparatus", "05:58", "06:10", section=("A", "B"))
    done = run(support.train("2", "B", "C", "06:00"), dead, km=4.3, post={"B": {"tracks": 1}})
    assert 0 < done.of("berth")[0].t - at("06:10") < 1_000


def test_an_express_overtakes_a_goods_train_that_is_put_aside():
    goods = express(speed=60, stops=(Stop(at="B", dwell=360_000),))
    done = run(goods, express("2", "06:08"))
    assert ([arrival.train for arrival in done.of("arrive")], done.stands("2")) == (["2", "1"], [])


def test_no_train_is_put_on_the_main_line_in_front_of_an_approaching_one():
    local = support.train("2", "B", "C", "06:03:05")
    done = run(express(), local, post={"B": {"tracks": 1}})
    assert done.of("berth", train="2")[0].t > done.of("enter", train="1", from_="B")[0].t


@pytest.mark.parametrize(
    ("mistake", "verdict", "refusals"),
    [("false-line-clear", "safe", ["Nord II.3 approach"]), ("broken-seal", "unsafe", [])],
)
def test_the_lock_absorbs_a_mistake_unless_the_seal_is_broken(mistake, verdict, refusals):
    done = run(express(), fault("mistake", "06:00", "06:05", post="B", mistake=mistake))
    assert (done.verdict, done.refusals()) == (verdict, refusals)


@pytest.mark.parametrize("other", ["sncb-telephone", "sncb-telephone-single", "sncb-single", "sncf-manual"])
def test_a_station_is_shared_with_another_system(other):
    trains = [
        express(),
        express("2", "06:03"),
        support.train("3", "C", "A", "06:01"),
        support.train("4", "C", "A", "06:05"),
    ]
    scenario = support.line("nord-automatic", "ABC", *trains, km=7)
    first, second = scenario.sections
    done = support.run(replace(scenario, sections=(first, replace(second, system=other))))
    assert (done.verdict, done.outcome.arrived, done.of("overrun")) == ("safe", 4, [])
    assert Run(done.events, done.outcome).passing("from-A").state == "signal"


def test_a_driver_does_not_take_an_order_that_names_another_train():
    slip = fault("mistake", "06:00", post="B", mistake="wrong-train")
    done = run(express(), fails("battery", "entry"), slip)
    assert (done.refusals(), [order.train for order in done.of("order")]) == (["Nord II.4"], ["1"])


def test_a_forgotten_key_holds_the_next_train():
    slip = fault("mistake", "05:58", post="B", mistake="forgotten-step")
    done = run(express(depart="05:58"), fails("nord-shunting", start="05:58:05", until="05:59"), slip)
    assert [m for m, _ in done.stands()] == [6_300]
    assert (done.verdict, done.outcome.hits[1]) == ("safe", 1)


def test_station_masters_can_speak_to_each_other():
    done = run(express(), move("06:00", "say", text="Bonjour"))
    assert [(call.to, call.text) for call in done.of("telephone")] == [("A", "Bonjour")]
