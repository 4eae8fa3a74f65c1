"""Which trips become trains, and with what times."""

import datetime

import pytest

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from tests.orchestrator.gtfs.feeds import TUESDAY, files, imported, runs, trip

ALL = "A=6:00 B=6:09/6:10 C=6:20 D=6:30"
RUN = "alpha 06:00, bravo 06:10, charlie 06:20, delta"
DATES = "service_id,date,exception_type\n"
EVERY = "trip_id,start_time,end_time,headway_secs\n"


@pytest.mark.parametrize(
    ("date", "others", "numbers"),
    [
        (TUESDAY, {}, ["1"]),
        (datetime.date(2025, 1, 25), {}, ["2"]),
        (datetime.date(2025, 6, 30), {}, ["1"]),
        (TUESDAY, {"calendar_dates": DATES + "week,20250121,2\nend,20250121,1\nweek,20250122,1"}, ["2"]),
        (TUESDAY, {"calendar": None, "calendar_dates": DATES + "end,20250121,1"}, ["2"]),
    ],
    ids=["weekday", "weekend", "last day", "holiday", "dates alone"],
)
def test_the_two_calendars_choose_the_trains(tmp_path, date, others, numbers):
    texts = files(trip("1", ALL), trip("2", ALL, service="end"), **others)

    assert list(runs(imported(tmp_path, texts, date))) == numbers


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        (ALL, {"1": RUN}),
        ("D=23:50 C=24:00:30 A=25:23", {"1": "delta 23:50, charlie 24:00:30, alpha"}),
        ("A=6:00 B C D=6:30", {"1": RUN}),
        ("A=6:00 C D=6:30", {"1": "alpha 06:00, charlie 06:20, delta"}),
        ("Z=5:50 A C=6:20", {"1": "alpha 06:00, charlie"}),
        ("A=6:00 B1=6:10 C=6:20", {"1": "alpha 06:00, bravo 06:10, charlie"}),
        ("A=6:00 C=6:20/6:25 B=6:35", {"1": "alpha 06:00, charlie", "1-2": "charlie 06:25, bravo"}),
        ("A=6:00 B=6:10 F=7:00 C=8:00 D=8:10", {"1": "alpha 06:00, bravo", "1-2": "charlie 08:00, delta"}),
    ],
    ids=["all", "midnight", "blanks", "by distance", "from beyond", "platform", "turns back", "leaves"],
)
def test_a_trip_becomes_its_runs_on_the_line(tmp_path, calls, expected):
    assert runs(imported(tmp_path, files(trip("1", calls)))) == expected


def test_calls_are_taken_in_their_sequence_and_a_timing_point_is_not_a_stop(tmp_path):
    times = "stop_id,trip_id,stop_sequence,arrival_time,departure_time,pickup_type,drop_off_type\n"
    times += "D,t0,100,6:30:00,6:30:00\nB,t0,9,6:10:00,6:10:00,1,1\nC,t0,10,6:20:00,,1,0\nA,t0,2,,6:00:00\n"

    assert runs(imported(tmp_path, files(trip("1", ""), stop_times=times))) == {
        "1": "alpha 06:00, charlie 06:20, delta"
    }


def test_a_frequency_repeats_a_trip_until_before_its_end(tmp_path):
    texts = files(trip("1", "A=0:00 B=0:10 C=0:20"), frequencies=EVERY + "t0,7:00:00,8:00:00,1800")

    assert runs(imported(tmp_path, texts)) == {
        "1": "alpha 07:00, bravo 07:10, charlie",
        "1-2": "alpha 07:30, bravo 07:40, charlie",
    }


def test_the_account_says_what_was_left_out_and_changed(tmp_path):
    result = imported(
        tmp_path,
        files(
            *(trip("1", ALL), trip("1", ALL), trip("1", "Z=7:00 A=7:10 B=7:20", "X")),
            *(trip("bus", ALL, "U"), trip("coach", ALL, "V"), trip("tram", ALL, "T")),
            trip("car", "OCECar-A=6:00 B=6:20"),
            *(trip("4", "Z=6:00 A=6:10"), trip("5", "Z=6:00 F=7:00"), trip("6", "A=6:00 F=7:00 D=8:00")),
        ),
    )

    assert runs(result) == {"1": RUN, "1-2": "alpha 07:10, bravo"}
    assert result.account() == [
        "Cut to its calls on the line, as it runs beyond: 1 train.",
        'Renumbered, so that each train has its own id: "1-2".',
        'Left out 4 trips by bus, coach or other vehicle: "bus", "coach", "tram", "car".',
        'Left out 1 trip with only one call on the line: "4".',
        "Left out 1 trip with no call on the line.",
        'Left out 1 trip taking another way between the line\'s stations: "6".',
        'Left out 1 trip repeating another\'s number and times: "1".',
    ]


@pytest.mark.parametrize(
    ("calls", "words"),
    [
        ("A=6:00 B=5:50", "stop_times.txt:7: it reaches Bravo at 05:50, before it leaves Alpha at 06:00"),
        ("A=6:00 B=6:10/6:05 C=6:20", "stop_times.txt:7: it leaves at 6:05 but arrives at 6:10"),
        ("A=6:00 B=6:99", 'stop_times.txt:7: "6:99" is not a time'),
        ("A=6:00 B", "stop_times.txt:7: its first and last calls need a time"),
        ("A=6:00 D=6:02", "stop_times.txt:7: from Alpha at 06:00 to Delta at 06:02 needs 600 km/h"),
    ],
)
def test_an_impossible_time_is_flagged_and_not_run(tmp_path, calls, words):
    result = imported(tmp_path, files(trip("1", ALL), trip("2", calls)))

    assert runs(result) == {"1": RUN}
    assert result.account()[-1].startswith(f'Train "2", {words}')


def test_a_train_is_just_fast_enough_for_its_times_unless_the_line_forbids_it(tmp_path):
    texts = files(trip("slow", "A=6:00 B=6:12"), trip("fast", "A=7:00 D=7:15"))
    free, limited = imported(tmp_path, texts).scenario, imported(tmp_path, texts, speed_kmh=100).scenario

    assert ([train.speed for train in free.trains], free.sections[0].speed) == ([60, 140], 140)
    assert ([train.id for train in limited.trains], limited.sections[0].speed) == (["slow"], 100)


def test_a_tram_is_a_train_when_its_route_is_asked_for(tmp_path):
    assert runs(imported(tmp_path, files(trip("1", ALL, "T")), route="tram")) == {"1": RUN}


def test_a_train_number_may_be_in_the_headsign(tmp_path):
    listing = "route_id,service_id,trip_id,trip_headsign\nR,week,t0,848501\nR,week,t1,Delta"
    texts = files(trip("", ALL), trip("", "A=7:00 B=7:10"), trips=listing)

    assert list(runs(imported(tmp_path, texts))) == ["848501", "t1"]


def test_a_day_with_nothing_to_run_is_refused_with_the_reasons(tmp_path):
    with pytest.raises(BadInput, match=r"no train can be run on this line on 2025-01-21\.\nLeft out 1 trip"):
        imported(tmp_path, files(trip("1", "A=6:00 B=5:00")))


def test_too_many_trains_are_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(limits.COUNTS, "train", 1)

    with pytest.raises(BadInput, match="more than the limit of 1 trains"):
        imported(tmp_path, files(trip("1", ALL), trip("2", ALL)))
