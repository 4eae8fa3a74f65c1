import datetime
from pathlib import Path

import pytest

from blockpost.line.scenario.load import load
from blockpost.orchestrator.cli import main
from blockpost.orchestrator.gtfs.importer import import_feed
from tests.orchestrator.gtfs.feeds import FILES, as_zip, files, trip

OUT = Path("line.toml")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    as_zip(tmp_path / "feed.zip", files(trip("1", "A=6:00 B=6:10"), trip("[[post]]", "A=7:00 B=7:30", "U")))

    def command(*more):
        with pytest.raises(SystemExit) as caught:
            main(["import-gtfs", "feed.zip", "--date", "2025-01-21", "--out", str(OUT), *more])
        return caught.value.code, "".join(capsys.readouterr())

    return command


def test_it_writes_a_scenario_that_loads_under_its_account(command):
    status, text = command("--system", "sncb-telephone")

    assert (status, text.splitlines()[0]) == (
        0,
        "Alpha – Bravo, 2025-01-21: 1 train and 2 posts, sncb-telephone.",
    )
    assert '# Left out 1 trip by bus, coach or other vehicle: "[[post]]".' in OUT.read_text("utf-8")
    assert [train.id for train in load(OUT).trains] == ["1"]


def test_it_replaces_its_own_file_but_not_one_that_was_edited(command):
    assert [command()[0], command("--speed", "90")[0]] == [0, 0]
    edited = OUT.read_bytes().replace(b"speed = 90", b"speed = 95")
    OUT.write_bytes(edited)

    status, text = command()

    assert (status, OUT.read_bytes()) == (2, edited)
    assert "is not an untouched import" in text


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--date", "02/01/2025"), '--date: "02/01/2025" could be 2025-01-02 or 2025-02-01'),
        (("--out", "."), "is not a plain file"),
        (("--out", "feed.zip/line.toml"), "cannot be written"),
        (("--stations", "km.csv"), "km.csv: there is no such file"),
    ],
)
def test_bad_input_ends_with_status_2_and_writes_nothing(command, more, words):
    status, text = command(*more)

    assert (status, [path.name for path in Path().iterdir()]) == (2, ["feed.zip"])
    assert words in text


@pytest.mark.parametrize(
    ("rows", "words"),
    [("Bravo,10,99", "km.csv:3: a station has 1 to 32 tracks"), ("Halt,0.04\nBravo,10", "km.csv:3: ")],
)
def test_a_list_that_makes_no_sound_line_is_named_with_its_row(command, rows, words):
    Path("km.csv").write_text("name,km,tracks\nAlpha,0\n" + rows)

    status, text = command("--stations", "km.csv")

    assert (status, OUT.exists()) == (2, False)
    assert text.splitlines()[-1].startswith(words)


def test_a_measured_line_that_cannot_be_run_is_not_written(command):
    stops = FILES["stops"].replace("Bravo,50.09", "Bravo,50.0004")
    as_zip(Path("feed.zip"), files(trip("1", "A=6:00 B=6:10"), stops=stops))

    status, text = command()

    assert (status, OUT.exists()) == (2, False)
    assert text.splitlines()[1].startswith("alpha to bravo is too short")


def test_a_warning_names_a_line_of_the_written_file(command):
    Path("km.csv").write_text("name,km\nAlpha,0\nBravo,0.8")

    status, text = command("--stations", "km.csv", "--system", "nord-automatic")

    line = int(text.partition("warning: line.toml:")[2].partition(":")[0])
    assert (status, OUT.read_text("utf-8").splitlines()[line - 1]) == (0, "[[section]]")


@pytest.mark.parametrize(
    ("feed", "stations", "date", "trains"),
    [
        ("gtfs-wkd-2023", None, "2023-06-13", 170),
        ("gtfs-wkd-2023", None, "2023-06-08", 114),
        ("gtfs-ter-creil-longueau", "km-creil-longueau.csv", "2025-01-21", 61),
        ("gtfs-ter-creil-longueau", "km-creil-longueau.csv", "2025-01-25", 42),
    ],
)
def test_a_real_feed_gives_the_trains_of_its_day(shared, feed, stations, date, trains):
    data = shared / "data"
    result = import_feed(
        data / feed, datetime.date.fromisoformat(date), stations=stations and data / stations
    )

    assert (len(result.scenario.trains), result.impossible) == (trains, [])
