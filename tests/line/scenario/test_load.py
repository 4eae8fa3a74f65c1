import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits, live
from blockpost.line.scenario.load import load, loads
from blockpost.line.scenario.write import dumps
from tests.line.scenario.sample import SCENARIO, spoil
from tests.support import action, at, fault, train


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_is_read_however_an_editor_saved_it(tmp_path, encoding, newline):
    path, warnings = tmp_path / "line.toml", []
    path.write_bytes(SCENARIO.replace("\n", newline).encode(encoding))

    assert load(path, warnings.append) == loads(SCENARIO)
    assert ["read as Windows-1252" in each for each in warnings] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("old", "new"),
    [('"3020"', "3020"), ('"06:05"', "06:05:00"), ('"06:05"', '"6 h. 05"'), ("14.072", '"14,072"')],
)
def test_a_value_may_be_written_another_way(old, new):
    assert loads(spoil(old, new)) == loads(SCENARIO)


@pytest.mark.parametrize("written", ["1920-05-18", '"1920-05-18"', '"18/05/1920"', "19200518"])
def test_a_date_may_be_long_before_1970(written):
    assert loads(spoil("format = 1", f"date = {written}")).date == "1920-05-18"


def test_a_train_in_an_expected_event_needs_no_quotes():
    scenario = loads(spoil("", '[expect]\nevents = [{ kind = "arrive", train = 3020 }]'))

    assert scenario.expect.events == ({"kind": "arrive", "train": "3020"},)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text file"),
        (
            'name = "é"\n'.encode() + b'briefing = "\xe9"',
            "line.toml:2: the text is damaged or mixes encodings",
        ),
        (b'name = "\x81"', "not UTF-8, UTF-16 or Windows-1252"),
        (b" " * (limits.FILE_BYTES + 1), "larger than the limit of 16 MiB"),
    ],
    ids=["binary", "mixed", "unknown", "huge"],
)
def test_a_file_that_cannot_be_text_is_refused(tmp_path, data, words):
    (tmp_path / "line.toml").write_bytes(data)

    with pytest.raises(BadInput, match=words):
        load(tmp_path / "line.toml")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lien.toml", r'no such file\. Did you mean "line\.toml"'),
        (".", "is a folder"),
        ("x" * 999, "cannot be read"),
    ],
    ids=["misspelt", "folder", "overlong"],
)
def test_a_wrong_path_is_explained(tmp_path, name, words):
    (tmp_path / "line.toml").write_text(SCENARIO, "utf-8")

    with pytest.raises(BadInput, match=words):
        load(tmp_path / name)


def test_the_shared_cases_load(shared):
    scenarios = [load(path) for path in (shared / "cases").glob("*.toml")]

    assert len(scenarios) >= 3
    assert [loads(dumps(each)) for each in scenarios] == scenarios


FULL = spoil(
    "",
    """stops = [{ at = "WAA", dwell = "2m", track = 2 }]
via = ["WAA"]
[[fault]]
kind = "delay"
section = ["SLE", "WAA"]
at = "06:00"
[[action]]
at = "06:00"
post = "WAA"
toward = "SLE"
do = "close-home"
[expect]
events = [{ kind = "arrive" }]""",
).splitlines()
ODD = ['""', '"SLE"', '"EEK"', "0", "-1", "1e300", "inf", "true", "[]", "[[]]", "[{}]", "{}", '["", ""]']
ODD += ["06:05:00", "1952-05-18", "1952-05-18T06:05:00Z", '"""\n[x]\n"""', "{ a.b = 1 }", "0x" + "f" * 5_000]


@given(st.dictionaries(st.integers(0, len(FULL) - 1), st.sampled_from([None, *ODD]), min_size=1, max_size=2))
def test_a_damaged_scenario_is_refused_with_a_place_or_else_reads_back(damage):
    lines = list(FULL)
    for index, value in damage.items():
        key, equals, _ = lines[index].partition(" = ")
        lines[index] = key + equals + value if value and equals else ""
    try:
        scenario, messages = loads("\n".join(lines), "line.toml"), []
    except BadInput as error:
        scenario, messages = None, str(error).splitlines()

    assert all(message.startswith("line.toml:") for message in messages)
    assert messages or loads(dumps(scenario)) == scenario


def test_what_is_given_during_a_run_is_read_like_a_file():
    scenario = loads(SCENARIO)
    extra = {"id": 1, "from": "EEK", "to": "SLE", "depart": "7h", "added": "06:30"}
    kill = {"kind": "kill", "post": "WAA", "at": "06:10", "until": None}
    move = {"at": "06:10", "post": "WAA", "do": "take-over"}

    assert live.read_train(extra, scenario) == train("1", "EEK", "SLE", "07:00", added=at("06:30"))
    assert live.read_fault(kill, scenario) == fault("kill", "06:10", post="WAA")
    assert live.read_action(move, scenario) == action("WAA", "06:10", "take-over")


@pytest.mark.parametrize(
    ("read", "raw", "words"),
    [
        (live.read_train, {"id": "3020", "from": "EEK", "to": "SLE", "depart": "7h"}, "two trains 3020"),
        (live.read_fault, {"kind": "kill", "post": "WA", "at": "7h"}, 'Did you mean "WAA"'),
        (live.read_fault, {"kind": "kill", "post": "WAA"}, 'needs "at"'),
        (live.read_fault, {"kind": None, "at": "7h"}, "null is not text"),
        (live.read_fault, [], "a list is not a table"),
        (live.read_action, {"at": "7h", "post": "WAA", "do": "fly"}, "is not a move"),
        (live.read_action, {"at": "7h", "post": "WAA", "do": "route", "text": "\ud800"}, "half a character"),
    ],
)
def test_what_is_given_during_a_run_is_checked_like_a_file(read, raw, words):
    with pytest.raises(BadInput, match=words):
        read(raw, loads(SCENARIO))
