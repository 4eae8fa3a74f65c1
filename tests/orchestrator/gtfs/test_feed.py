"""Opening a feed, and finding the line in it."""

import datetime

import pytest

from blockpost.line.errors import BadInput
from blockpost.orchestrator.gtfs import feed
from blockpost.orchestrator.gtfs.importer import import_feed
from tests.orchestrator.gtfs.feeds import (
    FILES,
    STATIONS,
    TUESDAY,
    as_folder,
    as_zip,
    files,
    imported,
    runs,
    trip,
)

STOPPING = trip("1", "A=6:00 B=6:10 C=6:20 D=6:30")
TEXTS = files(STOPPING)
EVERY = "trip_id,start_time,end_time,headway_secs\n"


def line_of(result):
    return [(post.id, post.km) for post in result.scenario.posts]


@pytest.mark.parametrize("inside", ["", "export/gtfs/", "export\\"])
def test_a_zip_gives_the_same_as_a_folder(tmp_path, inside):
    zipped = as_zip(tmp_path / "feed.zip", TEXTS, inside)

    assert import_feed(zipped, TUESDAY) == imported(tmp_path, TEXTS, stations=None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_marks_quotes_spaces_and_blank_lines_change_nothing(tmp_path, encoding):
    texts = {
        name.upper(): "".join('"' + line.replace(",", '", "') + '"\r\n\r\n' for line in text.splitlines())
        for name, text in TEXTS.items()
    }
    saved = as_folder(tmp_path / "saved", texts, encoding)

    assert import_feed(saved, TUESDAY) == imported(tmp_path, TEXTS, stations=None)


def test_a_zip_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(feed, "UNPACKED_BYTES", 100_000)
    zipped = as_zip(tmp_path / "feed.zip", {**TEXTS, "shapes.txt": " " * 100_000})

    assert zipped.stat().st_size < 5_000
    with pytest.raises(BadInput, match="beyond the limit"):
        import_feed(zipped, TUESDAY)


def test_what_is_not_one_whole_feed_is_explained(tmp_path):
    whole = as_zip(tmp_path / "feed.zip", TEXTS).read_bytes()
    (tmp_path / "cut.zip").write_bytes(whole[:300])
    (tmp_path / "spoilt.zip").write_bytes(whole[:60] + bytes(20) + whole[80:])
    as_zip(tmp_path / "two.zip", TEXTS, "bus/", "rail/")
    as_folder(tmp_path / "latin", files(STOPPING, stops=FILES["stops"] + "E,Été,1,1,"), "cp1252")
    (tmp_path / "latin" / "empty").mkdir()

    for name, words in {
        "fed.zip": 'Did you mean "feed.zip"',
        "cut.zip": "not a readable zip",
        "spoilt.zip": "stops.txt:1: the file cannot be read",
        "two.zip": 'several feeds: "bus", "rail"',
        "latin": "is not UTF-8",
        "latin/empty": "there is no stop_times.txt",
    }.items():
        with pytest.raises(BadInput, match=words):
            import_feed(tmp_path / name, TUESDAY)


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ({"stops": None}, "the feed has no stops.txt"),
        ({"calendar": None}, "neither calendar.txt nor calendar_dates.txt"),
        ({"routes": "route_id\nR"}, 'routes.txt:1: there is no column "route_type"'),
        ({"routes": "route_id,route_type\nR,rail"}, 'routes.txt:2: route_type is "rail"'),
        ({"routes": "route_id,route_type\nQ,2"}, 'trips.txt:2: route "R" is not in routes.txt'),
        ({"routes": "route_id,route_type\nR,3"}, "no train runs on 2025-01-21"),
        ({"stops": "stop_id\nA"}, 'stop_times.txt:3: stop "B" is not in stops.txt'),
        ({"calendar": FILES["calendar"].replace("1,1", "1,y")}, 'calendar.txt:2: tuesday is "y"'),
        ({"calendar": FILES["calendar"].replace("0630", "0631")}, 'calendar.txt:2: "20250631" is not a date'),
        ({"calendar_dates": "service_id,date,exception_type\nweek,20250121,3"}, "It must be 1 or 2"),
        ({"frequencies": EVERY + "t0,6:00:00,7:00:00,0"}, "frequencies.txt:2: a train every 0 seconds"),
        ({"frequencies": EVERY + "t0,dawn,7:00:00,60"}, 'frequencies.txt:2: "dawn" is not a time'),
    ],
)
def test_a_broken_feed_is_refused_with_the_place(tmp_path, others, words):
    with pytest.raises(BadInput, match=words):
        imported(tmp_path, files(STOPPING, **others))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"date": datetime.date(1952, 5, 18)}, "The feed covers 2025-01-01 to 2025-06-30"),
        ({"system": "nord"}, '"nord" is not a block system'),
        ({"route": "Rial"}, 'Did you mean "Rail"'),
        ({"route": "Bus"}, "that runs on rails"),
        ({"stations": "name,km\nAlpha,0"}, "two stations or more"),
        ({"stations": "name,km\nAlpha,0\nOmega,9"}, "fewer than two of these stations"),
        ({"stations": STATIONS + "Echo,30"}, 'km.csv:6: "Echo" is at the same km as "Delta"'),
        ({"stations": STATIONS + "DELTA,31"}, 'km.csv:6: "DELTA" is the same station as "Delta"'),
    ],
)
def test_a_wrong_choice_is_explained(tmp_path, options, words):
    with pytest.raises(BadInput, match=words):
        imported(tmp_path, TEXTS, **options)


def test_a_station_list_is_read_as_a_spreadsheet_saves_it(tmp_path):
    listing = "Ligne 1\nGare;PK;Code UIC;Voies\nALPHA;0;;3\nBrävo;10+250;;\nCharles;20,5;C;\nTotal;30,75;;\n"
    result = imported(tmp_path, TEXTS, stations=listing)

    assert line_of(result) == [("alpha", 0), ("bravo", 10.25), ("charles", 20.5)]
    assert result.scenario.posts[0].tracks == 3
    assert runs(result) == {"1": "alpha 06:00, bravo 06:10, charles"}


def test_a_misspelt_or_misplaced_station_is_mentioned(tmp_path):
    warnings = []
    result = imported(tmp_path, TEXTS, stations="name,km\nAlpha,0\nDelta,30\nBravvo,10", warn=warnings.append)

    assert runs(result) == {"1": "alpha 06:00, delta"}
    assert warnings[0].endswith('calls at "Bravvo", so all will pass it. Did you mean "Bravo"?')
    assert warnings[1].endswith("were sorted by it.")


def test_two_stations_of_one_name_must_be_told_apart(tmp_path):
    texts = files(STOPPING, stops=FILES["stops"].replace("Charlie", "Bravo"))

    with pytest.raises(BadInput, match='"Bravo" could be any of "B", "C"'):
        imported(tmp_path, texts)


def test_platforms_without_a_parent_are_one_station_by_name_and_place(tmp_path):
    stops = FILES["stops"].replace("Platform 1,50.09,2,B", "Bravo,50.0901,2,")
    texts = files(STOPPING, trip("2", "C=7:00 B1=7:10"), stops=stops)

    assert runs(imported(tmp_path, texts))["2"] == "charlie 07:00, bravo"


def test_without_a_list_the_line_has_the_stations_that_the_longest_trip_passes(tmp_path):
    texts = files(trip("1", "Z=5:50 A=6:00 C=6:20 D=6:30"), trip("2", "C=7:00 B=7:10 A=7:20"))

    assert line_of(imported(tmp_path, texts, stations=None)) == [
        *(("zulu", 0), ("alpha", 10.008), ("bravo", 20.015), ("charlie", 30.023), ("delta", 40.03))
    ]


def test_a_shape_gives_the_distance_round_a_bend(tmp_path):
    shape = "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n"
    shape += "shape,10,50.09,2\nshape,1,50,2\nshape,2,50.045,2.07\n"
    result = imported(tmp_path, files(trip("1", "A=6:00 B=6:20"), shapes=shape), stations=None)

    assert line_of(result) == [("alpha", 0), ("bravo", pytest.approx(10 * 2**0.5, abs=0.02))]
    assert result.notes == ['The line is that of route "Rail", measured along its shape.']


def test_a_line_cannot_be_measured_without_coordinates(tmp_path):
    with pytest.raises(BadInput, match="Give its km with --stations"):
        imported(tmp_path, files(STOPPING, stops="stop_id\nA\nB\nC\nD"), stations=None)
