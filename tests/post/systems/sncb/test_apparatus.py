import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockpost.line.messages import MAGNETO_ALTERNATIONS, Current
from blockpost.post.systems.sncb_single.apparatus import NORMAL, PLUNGERS, Apparatus, State

SOUND = Apparatus()
MOVES = ("open-signal", "close-signal", "open-home", "close-home", *PLUNGERS)

colours = st.sampled_from(["red", "white"])
states = st.builds(State, *[colours] * 4, *[st.booleans()] * 8)
purposes = st.sampled_from(["release", "entry", "clear"])


class Pair:
    """Two instruments on a perfect wire. A train runs from end 0 to end 1."""

    def __init__(self):
        self.ends = [State(), State()]

    def do(self, end, *moves, alternations=MAGNETO_ALTERNATIONS):
        """The article that refuses a move, if one does."""
        for move in moves:
            if refused := SOUND.refusal(self.ends[end], move):
                return refused.article.removeprefix("RGS-II ")
            self.ends[end], current = SOUND.work(self.ends[end], move, alternations)
            if current:
                self.ends[1 - end] = SOUND.receive(self.ends[1 - end], current)
        return None

    def run_over(self, end, *, leaving):
        self.ends[end] = SOUND.tail_passes(SOUND.head_passes(self.ends[end], leaving=leaving))


@pytest.fixture
def released():
    pair = Pair()
    assert pair.do(1, "release") is None
    return pair


@pytest.fixture
def occupied(released):
    released.do(0, "open-signal")
    released.run_over(0, leaving=True)
    assert released.do(0, "close-signal", "block-receiver") is None
    return released


def test_the_signal_needs_a_release():
    assert Pair().do(0, "open-signal") == "405.1"


def test_the_receiver_is_blocked_only_with_the_lever_back(released):
    assert released.do(0, "open-signal", "block-receiver") == "405.2"


def test_no_release_is_given_with_the_lever_pulled(released):
    assert released.do(0, "open-signal", "release") == "405.3"


def test_one_release_opens_the_signal_once(released):
    assert released.do(0, "open-signal", "close-signal", "open-signal") == "405.4"


def test_a_pressed_receiver_must_be_blocked_electrically(released):
    released.do(0, "block-receiver", alternations=3)

    assert (released.ends[0].R, released.do(0, "open-signal")) == ("white", "405.5")
    assert released.do(0, "block-receiver") is None
    assert released.ends[0].R == "red"


def test_neither_end_can_release_behind_a_train(occupied):
    assert (occupied.do(0, "release"), occupied.do(1, "release")) == ("405.6", "405.6")


def test_the_control_field_needs_the_whole_train_and_a_closed_home(occupied):
    assert (occupied.do(1, "disarm"), occupied.do(1, "block-control")) == ("405.7", "405.7")
    occupied.do(1, "open-home")
    occupied.ends[1] = SOUND.head_passes(occupied.ends[1], leaving=False)
    assert occupied.do(1, "disarm") == "405.7"
    occupied.ends[1] = SOUND.tail_passes(occupied.ends[1])
    assert occupied.do(1, "disarm", "block-control") == "405.7"
    assert occupied.do(1, "close-home", "block-control") is None
    assert occupied.ends == [State(), State()]


def test_the_pedal_works_only_with_the_home_open(occupied):
    occupied.run_over(1, leaving=False)

    assert occupied.do(1, "disarm") == "405.7"


def test_a_post_that_holds_a_release_gives_none(released):
    assert released.do(0, "release") == "413"


def test_a_train_closes_the_signal_behind_it(released):
    released.do(0, "open-signal")
    released.run_over(0, leaving=True)

    assert (released.ends[0].lever, released.ends[0].signal_open) == (True, False)


def test_crossing_releases_free_neither_end():
    pressed, current = SOUND.work(State(), "release")

    assert SOUND.receive(pressed, current).R == "red"


@given(states, purposes, st.integers(0, MAGNETO_ALTERNATIONS - 1))
def test_a_short_series_moves_nothing(state, purpose, alternations):
    assert SOUND.receive(state, Current(purpose, alternations)) == state


@given(states, purposes)
def test_a_second_series_changes_nothing(state, purpose):
    once = SOUND.receive(state, Current(purpose))

    assert SOUND.receive(once, Current(purpose)) == once


@given(states, st.sampled_from(list(NORMAL)), st.sampled_from(MOVES), purposes)
def test_no_current_or_plunger_moves_a_stuck_field(state, field, move, purpose):
    stuck = Apparatus(stuck=frozenset(field))
    after = stuck.receive(stuck.work(state, move)[0], Current(purpose))

    assert getattr(after, field) == getattr(state, field)


@given(st.lists(st.integers(0, 99), min_size=40, max_size=150))
def test_whatever_is_done_the_section_admits_one_train(choices):
    pair, coming = Pair(), None
    for choice in choices:
        allowed = [(end, move) for end in (0, 1) for move in MOVES if not SOUND.refusal(pair.ends[end], move)]
        # A release given back with no train locks the section for good, which would end the walk early.
        allowed = [
            (end, move)
            for end, move in allowed
            if move not in ("block-receiver", "close-signal") or pair.ends[end].tripped or pair.ends[end].used
        ]
        pair.do(*allowed[choice % len(allowed)])
        if coming is not None and pair.ends[1 - coming].home:
            pair.run_over(1 - coming, leaving=False)
            coming = None
        for end in (0, 1):
            if pair.ends[end].signal_open:
                assert coming is None
                pair.run_over(end, leaving=True)
                coming = end
