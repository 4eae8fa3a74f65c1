"""Each check, made to fail. The message must name the line marked `# here`."""

import pytest
from msgspec.structs import replace

from blockpost.line.scenario import check, limits
from blockpost.line.scenario.load import loads
from tests.line.scenario.sample import SCENARIO, marked_line, refusal, spoil

FAULT = '[[fault]]\nat = "06:00"\n'
ACTION = '[[action]]\nat = "06:00"\n'
SECTION = '[[section]]\nfrom = "EEK"\n'
TRAIN = '[[train]]\ndepart = "07:00"\n'
KM = "km = 14.072"
TO = 'to = "WAA"'
TOP = "format = 1"

SYNTAX = [
    ('"Eeklo"', "“Eeklo” # here", "Use straight quotes"),
    (KM, "km = 14,072 # here", "Write a decimal point"),
    ('"06:05"', "6h05 # here", "Put the time in quotes"),
    (TO, TO + "\ntunnel = True # here", "in small letters"),
    ('"Eeklo"', '"Eeklo # here', "A closing quote is missing"),
    (TOP, 'timetable = "C:\\data\\x.csv" # here', "Write / in a path"),
    ('"Eeklo"', "Eeklo # here", "Put text in double quotes"),
    (KM, "km: 14 # here", "Write key = value"),
    (TOP, "train;from;to # here", "This looks like a table"),
    (TOP, "```toml # here", "Remove this line"),
    (TOP, "format =\xa01 # here", "no-break"),
    (KM, KM + "\nkm = 2 # here", "It is given twice"),
    ("", "via = [ # here", "Look for a missing quote, comma or bracket"),
]

VALUES = [
    (TOP, "format = 2 # here\nnovelty = 1", "a later format than 1. Upgrade"),
    (TOP, "format = 0 # here", "Write format = 1"),
    (TOP, 'date = "1952-02-30" # here', "is not a date"),
    (TOP, 'timetabel = "t.csv" # here', 'Did you mean "timetable"?'),
    (TOP, "timetable = 3 # here", "it names one file"),
    (TOP, 'timetable = "t.csv" # here', "only a scenario that is itself a file"),
    (TOP, "settings = 3 # here", "3 is not a table"),
    ("", "sped = 90 # here", '[[train]] has no key "sped". Did you mean "speed"?'),
    ("depart =", 'departure = "06:05" # here\n#', 'Did you mean "depart"?'),
    ("", "zzz = 1 # here", 'Its keys are "id", "from"'),
    ("", "seed = 4 # here", "Move it to the top of the file"),
    ("", '[[post]] # here\nid = "X"', '[[post]] needs "km"'),
    ("", '[fault] # here\nkind = "kill"', "Write [[fault]]"),
    ("", 'via = "WAA" # here', '"WAA" is not a list'),
    ("", "speed = 900 # here", "900 is out of range. It must be at least 5 and at most 400"),
    ("", 'speed = "fast" # here', '"fast" is not a number'),
    ("", "speed = nan # here", "Write an ordinary number"),
    ("", "speed = true # here", "Write an ordinary number"),
    (KM, KM + "\ntracks = 2.4 # here", "not a whole number. Did you mean 2?"),
    (TO, TO + '\ntunnel = "yes" # here', "is not true or false"),
    ('"station"', '"staton" # here', 'Did you mean "station"?'),
    ('"3020"', "30.2 # here", "is not text"),
    ('"Eeklo"', f'"{"x" * 20_001}" # here', "at most 20,000 characters"),
    ('"06:05"', '"6:75" # here', '"6:75" is not a time'),
    ('"06:05"', '"9000:00" # here', "beyond the limit of 366 days"),
    ("", 'stops = [\n{ at = "SLE" },\n{ at = "WAA", dwell = 30 }, # here\n]', "Write it with its unit"),
    ("", 'stops = [{ at = "WAA", dwell = "-2m" }] # here', "cannot be negative"),
    ("", FAULT + 'kind = "telephone"\nsection = ["SLE"] # here', "it takes 2 values, not 1"),
    (TO, TO + "\n[section.nord]\ngradient = 500 # here", "500 is out of range"),
    ("", '[[post]]\nid = "X"\nkm = 1\n[[post.box.point]] # here\nid = "1"', '[[post.box.point]] needs "toe"'),
]

LINES = [
    ('"SLE"', '"Forêt/Vorst" # here', 'Try id = "FORET-VORST"'),
    ('id = "WAA"', 'id = "SLE" # here', 'there are two posts "SLE"'),
    ('id = "WAA"', 'id = "sle" # here', "would share a folder"),
    (KM, KM + '\naddress = "box-a" # here', "Write host:port"),
    (KM, KM + '\naddress = "box-a:70000" # here', "Write host:port"),
    (
        '\n[[post]]\nid = "WAA"',
        'address = "a:1"\n[[post]]\nid = "WAA"\naddress = "a:1" # here',
        "both listen",
    ),
    (KM, KM + '\nclosed = [{ at = "22:00", until = "05:00" }] # here', "Times go on past midnight"),
    (
        KM,
        KM + '\nclosed = [{ at = "1:00", until = "5:00" },\n{ at = "2:00", until = "6:00" }] # here',
        "already closed at 02:00",
    ),
    (TO, 'to = "Eklo" # here', 'which is not a post. Did you mean "EEK" (Eeklo)?'),
    (TO, 'to = "Q" # here', 'The posts are "SLE", "WAA", "EEK"'),
    ("", SECTION + 'to = "EEK" # here', "to itself"),
    ("", SECTION + 'to = "WAA" # here', "already joined"),
    ("", SECTION + 'to = "X" # here\n[[post]]\nid = "X"\nkm = 22.998', "both at km 22.998"),
    ("", SECTION + 'to = "X" # here\n[[post]]\nid = "X"\nkm = 27800', "Is km in metres?"),
    ("", '[[section]] # here\nfrom = "EEK"\nto = "X"\n[[post]]\nid = "X"\nkm = 23.05', "is too short"),
    (TO, TO + '\nsystem = "sncf-manuel" # here', 'Did you mean "sncf-manual"?'),
    (TO, TO + '\nsystem = "sncf-manual"\nvariant = "oest" # here', 'Did you mean "ouest"?'),
    (TO, TO + '\nvariant = "ouest" # here', "Remove the key"),
    (TO, TO + "\n[section.nord] # here", "does not apply to sncb-telephone"),
    ("", '[[post]] # here\nid = "X"\nkm = 40', "no sections lead from SLE to X"),
]

TRAINS = [
    ('"3020"', '" 3020" # here', "no space at either end"),
    ("", TRAIN + 'id = 3020 # here\nfrom = "EEK"\nto = "SLE"', 'such as "3020-2"'),
    ("", TRAIN + 'id = "1"\nfrom = "EEK"\nto = "EEK" # here', "ends where it starts"),
    ("", TRAIN + 'id = "1"\nfrom = "EK" # here\nto = "SLE"', 'starts from "EK", which is not a post'),
    (
        "",
        'stops = [{ at = "WA" }] # here',
        'train 3020 stops at "WA", which is not a post. Did you mean "WAA"?',
    ),
    ("", 'via = ["WA"] # here', 'runs via "WA"'),
    ("", 'via = ["EEK", "WAA"] # here', "twice. List via in running order"),
    ("", 'added = "06:30" # here', 'before added = "06:30"'),
    ("", 'assists = "3020" # here', "which is not another train"),
    ("", TRAIN + 'id = "1"\nfrom = "SLE"\nto = "WAA"\nstops = [{ at = "EEK" }] # here', "not on its route"),
    ("", 'stops = [{ at = "WAA" },\n{ at = "WAA" }] # here', "stops at WAA twice"),
    ("", 'stops = [{ at = "WAA", depart = "00:10" }] # here', "but only leaves SLE at 06:05"),
    ("", 'stops = [{ at = "WAA", track = 9 }] # here', "on track 9, which it cannot use. Choose from 2, 4"),
]

FAULTS = [
    ("", FAULT + 'kind = "telefone" # here', 'Did you mean "telephone"?'),
    ("", FAULT + 'kind = "mains" # here', "nothing on this line can have a mains fault"),
    ("", FAULT + 'kind = "telephone" # here', 'a telephone fault needs "section"'),
    ("", FAULT + 'kind = "kill"\npost = "SLE"\ntrain = "3020" # here', 'a kill fault takes no "train"'),
    ("", FAULT + 'kind = "kill"\npost = "SL" # here', 'the fault names "SL", which is not a post'),
    ("", FAULT + 'kind = "kill"\npost = "SLE"\nuntil = "05:00" # here', "which is not after its start"),
    ("", FAULT + 'kind = "loss"\nsection = ["SLE", "EEK"] # here', 'no section joins SLE to "EEK"'),
    ("", FAULT + 'kind = "loss"\nsection = ["SLE", ""] # here', "the posts at both its ends"),
    ("", FAULT + 'kind = "stall"\ntrain = 3021 # here', 'Did you mean "3020"?'),
    ("", FAULT + 'kind = "bell" # here\nsection = ["SLE", "WAA"]', "which has no bell fault"),
    ("", FAULT + 'kind = "mistake"\npost = "SLE"\nmistake = "tail-lamps" # here', 'mean "tail-lamp"?'),
    ("", ACTION + 'post = "SLE"\ndo = "takeover" # here', 'Did you mean "take-over"?'),
    ("", ACTION + 'do = "route"\npost = "X" # here', 'the action names "X"'),
    ("", ACTION + 'do = "route"\npost = "SLE"\ntoward = "EEK" # here', 'Its neighbours are "WAA"'),
]

WHOLE = [
    (TOP, 'start = "06:00"\nend = "05:00" # here', "the run ends at 05:00"),
    (TOP, 'end = "01:00" # here', "the run ends at 01:00"),
    ("", '[expect.arrivals]\n3021 = "07:00" # here', 'which is not a train. Did you mean "3020"?'),
    ("", '[expect]\nevents = [\n{ kind = "arrival" }, # here\n]', 'Did you mean "arrive"?'),
    ("", '[expect]\nevents = [\n{ kind = "window", color = "red" }, # here\n]', 'Did you mean "colour"?'),
]

CASES = [*SYNTAX, *VALUES, *LINES, *TRAINS, *FAULTS, *WHOLE]


@pytest.mark.parametrize(("old", "new", "words"), CASES, ids=[case[2] for case in CASES])
def test_a_mistake_is_named_with_its_line(old, new, words):
    text = spoil(old, new)
    named = [line for line in refusal(text).splitlines() if words in line]

    assert named, refusal(text)
    assert named[0].startswith(f"line.toml:{marked_line(text)}: ")


def test_a_train_cannot_leave_before_the_run_starts():
    assert 'departs at 06:05, before start = "07:00"' in refusal(spoil(TOP, 'start = "07:00"'))


def test_an_empty_file_is_told_where_to_start():
    assert "`blockpost examples`" in refusal("")


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ('[[train]]\nid = "1"\nfrom = "SLE"\nto = "EEK"\ndepart = "09:00" # here', "so it will not run"),
        ('[[fault]]\nkind = "kill"\npost = "SLE"\nat = "09:00" # here', "before this fault"),
        ('[[action]]\ndo = "take-over"\npost = "SLE"\nat = "09:00" # here', "before this action"),
        (ACTION + 'do = "route"\npost = "SLE"\ntrain = "9" # here', "will name it all the same"),
    ],
)
def test_a_doubt_is_a_warning(new, words):
    text, warnings = spoil("", new).replace(TOP, 'end = "08:00"'), []
    loads(text, "line.toml", warnings.append)

    (warning,) = warnings
    assert warning.startswith(f"line.toml:{marked_line(text)}: ")
    assert words in warning


def test_tracks_at_a_block_post_are_not_ignored_in_silence():
    warnings = []
    loads(spoil('19.034\nkind = "station"', "19.034\ntracks = 2"), "line.toml", warnings.append)

    assert warnings == ['line.toml:14: post WAA is a block post, which has no tracks. Add kind = "station".']


def test_several_mistakes_are_reported_together_up_to_twenty():
    lines = refusal(spoil("", "\n".join(f"zz{n} = 1" for n in range(25)))).splitlines()

    assert len(lines) == 21
    assert lines[-1] == "line.toml: and 5 more."


def test_a_message_cannot_work_the_terminal():
    assert "\x1b" not in refusal(spoil(TO, 'to = "\\u001b[2J"'))


@pytest.mark.parametrize("table", limits.COUNTS)
def test_too_many_tables_are_refused_before_any_is_read(table, monkeypatch):
    monkeypatch.setitem(limits.COUNTS, table, 2)

    assert refusal(f"[[{table}]]\n" * 3) == (
        f"line.toml:3: there are 3 {table}s, and the limit is 2. Split the scenario."
    )


@pytest.mark.parametrize("text", ["a = " + "[" * 5_000, "a = " + "9" * 5_000], ids=["deep", "long"])
def test_a_monstrous_value_is_refused(text):
    assert refusal(text) == "line.toml: a value is nested too deeply, or a number is too long."


def test_a_scenario_built_in_python_is_checked_too():
    sound = loads(SCENARIO)

    assert check.problems(sound) == []
    assert [each.path for each in check.problems(replace(sound, sections=sound.sections[:1]))] == [
        ("post", 2)
    ]


NORD = """\
post = [{ id = "A", km = 0, kind = "station" }, { id = "B", km = 9, kind = "station" }]
section = [{ from = "A", to = "B", system = "nord-automatic", nord = { processes = "panel", mains = true } }]
"""


def test_a_fault_is_found_where_it_was_written_though_another_was_spread_over_implied_posts():
    text = (
        NORD + FAULT + 'kind = "mains"\nsection = ["A", "B"]\n' + FAULT + 'kind = "kill"\npost = "Z" # here\n'
    )
    text += (FAULT + 'kind = "kill"\npost = "A"\n') * 9

    assert len(loads(NORD).posts) > 2
    assert refusal(text).startswith(f"line.toml:{marked_line(text)}: the fault names")
