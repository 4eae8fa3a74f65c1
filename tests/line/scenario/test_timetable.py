import datetime

import openpyxl
import pytest

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.load import load, loads
from blockpost.line.scenario.schema import Stop
from blockpost.line.scenario.write import dumps
from tests.line.scenario.sample import LINE, SCENARIO
from tests.support import at, train

CLEAN = """\
train,from,to,depart,speed,length
3020,SLE,EEK,06:05,62.5,1200
3021,EEK,WAA,25:23,,
"""
TRAINS = (train("3020", "SLE", "EEK", "06:05", speed=62.5, length=1200), train("3021", "EEK", "WAA", "25:23"))
FRENCH = """\
Ligne 58 : horaire d'été;;;;;

N° DU TRAIN;Origine;Destination;Heure de départ;Vitesse (km/h);Longueur
3020;sleidinge;Eeklo;6 h. 05;62,5;1 200
;;;;;
3021; EEKLO ;Waarschoot église;25h23;;
"""


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Loads the sample line with this timetable, which is text, bytes, or rows for a workbook."""
    monkeypatch.chdir(tmp_path)

    def read(content, warn=None, scenario=LINE):
        name = "trains.xlsx" if isinstance(content, list) else "trains.csv"
        if isinstance(content, list):
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(name)
        else:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / "line.toml").write_text(f'timetable = "{name}"\n{scenario}', "utf-8")
        return load((tmp_path / "line.toml").relative_to(tmp_path), warn)

    return read


@pytest.mark.parametrize("delimiter", [";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_french_spreadsheet_gives_the_trains_of_the_clean_file(read, encoding, delimiter):
    assert read(FRENCH.replace(";", delimiter).replace("\n", "\r\n").encode(encoding)).trains == TRAINS


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("train,", "sep=,\nTrain,"),
        ("62.5", '"62,5"'),
        ("62.5", "62.5 km/h"),
        ("62.5", "６２．５"),
        ("1200", '"1,200"'),
        ("3020", "3020.0"),
        ("3020", "3\xa0020"),
        ("3020", '"=""3020"""'),
        ("06:05", "6:05:00 AM"),
        ("25:23", "01/01/1900 01:23:00"),
        ("\n", ",,\n"),
        (",,\n", "\n"),
        (",,\n", ",-,-\nTotal,,,,,1200\n"),
        (",,\n", ",,\n```\n"),
        ("length\n", "length\n-,,,hh:mm,km/h,m\n"),
        ("3021", "# Evening\ntrain,from,to,depart,speed,length\n3021"),
    ],
)
def test_a_spreadsheet_habit_changes_nothing(read, old, new):
    assert read(CLEAN.replace(old, new)).trains == TRAINS


@pytest.mark.parametrize(
    "late", [datetime.timedelta(hours=25, minutes=23), datetime.datetime(1900, 1, 1, 1, 23)]
)
def test_a_workbook_is_read_with_its_own_times(read, late):
    rows = [
        ["Summer"],
        [],
        CLEAN.split()[0].split(","),
        [3020, "SLE", "EEK", datetime.time(6, 5), 62.5, 1200],
    ]

    assert read([*rows, [3021.0, "EEK", "WAA", late]]).trains == TRAINS


BOTH_WAYS = (
    train("1", "SLE", "EEK", "06:05", stops=(Stop(at="WAA", depart=at("06:12")),)),
    train("2", "EEK", "SLE", "23:55", stops=(Stop(at="WAA", depart=at("24:02")),)),
    train("3", "SLE", "EEK", "07:00"),
)


@pytest.mark.parametrize(
    "text",
    [
        "train,from,to,depart,stops\n1,SLE,EEK,6:05,WAA 6:12\n2,EEK,SLE,23:55,WAA 0:02\n3,SLE,EEK,7:00,\n",
        "train,gare,arrivée,départ\n1,SLE,,6:05\n,WAA,6:10,6:12\n,EEK,6:20,\n"
        "2,EEK,,23:55\n2,WAA,0:02,\n2,SLE,0:10,\n3,SLE,,7:00\n3,EEK,,\n",
        "station,km,1,2,3\nSLE,14,6:05,0:10,7:00\nWAA arr,19,6:10,0:02,|\nWAA dep,19,6:12,0:01,|\n"
        "EEK,23,6:20,23:55,7:10\n",
        "train,Sleidinge,WAA,Eeklo\n1,6:05,6:12,6:20\n2,0:10,0:02,23:55\n3,7:00,…,7:10\n",
    ],
    ids=["a row a train", "a row a call", "a column a train", "a column a post"],
)
def test_the_four_layouts_give_the_same_trains(read, text):
    assert read(text).trains == BOTH_WAYS


def test_dwell_track_and_via_are_read(read):
    (listed,) = read("train;from;to;depart;stops;via\n1;SLE;EEK;6:05;Waarschoot Église 2m;WAA\n").trains
    (called,) = read("train,post,depart,dwell,track\n1,SLE,6:05\n1,WAA,,2 min,4\n1,EEK\n").trains

    assert (listed.stops, listed.via) == ((Stop(at="WAA", dwell=120_000),), ("WAA",))
    assert called.stops == (Stop(at="WAA", dwell=120_000, track=4),)


def test_the_trains_follow_those_of_the_scenario_and_are_written_with_it(read):
    scenario = read(CLEAN.replace("3020", "3022"), scenario=SCENARIO)

    assert [each.id for each in scenario.trains] == ["3020", "3022", "3021"]
    assert loads(dumps(scenario)) == scenario


def test_a_column_that_is_not_used_is_mentioned(read):
    warnings = []
    read("train,from,to,depart,sped,voie\n1,SLE,EEK,6:05,90,2\n", warnings.append)

    assert warnings == ['trains.csv:1: ignored the columns "sped", "voie". See docs/timetables.md for ours.']


HEAD = "train,from,to,depart\n"
CALLS = "train,post,depart\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "no line of headings was found"),
        (HEAD, 1, "there are no trains"),
        ("Title\ntrain,from,to,when\n1,SLE,EEK,6:05", 2, 'there is no column "depart"'),
        ("train,from,to,depart,heure\n1,SLE,EEK,6:05,6:06", 1, "mean the same"),
        (HEAD + "\n1,SLE,Eklo,6:05", 3, 'Did you mean "EEK" (Eeklo)?'),
        (HEAD + "1,SLE,,6:05", 2, 'the cell under "to" is empty'),
        (HEAD + "1,SLE,EEK,6.05", 2, "could be a time, decimal hours or part of a day"),
        (HEAD + "1,SLE,EEK,noon", 2, '"noon" is not a time'),
        (HEAD + '1,"SLE,EEK,6:05\n2,SLE,EEK,7:05', 2, "is opened and not closed"),
        (HEAD + "1,SLE,EEK,6:05,late", 2, "5 cells under 4 headings"),
        (HEAD + "1,SLE,EEK,6:05\n1,EEK,SLE,7:05", 3, "there are two trains 1"),
        (CLEAN.replace("62.5", "62,5"), 2, "Write decimals with a point"),
        (CLEAN.replace("62.5", "900"), 2, "900 is out of range"),
        (CLEAN.replace("speed", "speed (mph)"), 1, "must be in km/h"),
        (CLEAN.replace("length\n", "length\n,,,,mph,m\n"), 1, "must be in km/h"),
        ("train,from,to,depart,stops\n1,SLE,EEK,6:05,2m WAA", 2, "comes before any post"),
        (CALLS + "1,SLE,6:05", 2, "has only one call"),
        (CALLS + "1,SLE,\n1,EEK,6:20", 2, "has no time at its first post"),
        (CALLS + "1,SLE,6:05\n1,WAA,6:01\n1,EEK,6:20", 3, "before its last call at 06:05"),
        (CALLS + "1,SLE,6:05\n1,EEK,6:10\n1,WAA,6:20", 3, "not on its route"),
        ("station,1,2\nSLE,6:05,\nEEK,6:20,", 1, 'train "2" has no times'),
        ("train,SLE,EEK\n1,,", 2, "this train has no times"),
    ],
)
def test_a_mistake_is_named_with_its_row(read, text, line, words):
    with pytest.raises(BadInput) as caught:
        read(text)

    assert str(caught.value).startswith(f"trains.csv:{line}: ")
    assert words in str(caught.value)


def test_a_name_that_two_posts_share_is_refused(read):
    with pytest.raises(BadInput, match='could be any of the posts "SLE", "EEK"'):
        read(HEAD + "1,WAA,Eeklo,6:05", scenario=LINE.replace("Sleidinge", "Eeklo"))


def test_too_many_trains_are_refused(read, monkeypatch):
    monkeypatch.setitem(limits.COUNTS, "train", 1)

    with pytest.raises(BadInput, match="the limit is 1 trains"):
        read(CLEAN)


def test_a_missing_timetable_is_named_with_the_line_that_asks_for_it(tmp_path):
    (tmp_path / "trains.csv").touch()

    with pytest.raises(BadInput, match=r'^line:1: timetable: .*no such file\. Did you mean "trains\.csv"'):
        loads(f'timetable = "train.csv"\n{LINE}', "line", folder=tmp_path)
