"""The reference pages say what the code does."""

import re
from pathlib import Path

from blockpost.line.catalogue import common
from blockpost.line.scenario import limits, schema
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.timetable import COLUMNS, read_timetable
from blockpost.line.suggest import fold
from blockpost.line.systems import SYSTEMS
from blockpost.orchestrator.gtfs import line

DOCS = Path(__file__).parents[3] / "docs"
REFERENCE = (DOCS / "scenario.md").read_text("utf-8")
TIMETABLES = (DOCS / "timetables.md").read_text("utf-8")


def part(page, heading):
    return re.split(r"\n#{2,} ", page.partition(f"# {heading}\n")[2])[0]


def words(text):
    return set(re.findall(r"`([^`\n]+)`", text))


def test_every_key_and_name_is_under_its_heading():
    tables = {"post", "section", "train", "fault", "action", "expect", "settings"}
    wanted = {
        "Top level": set(schema.Scenario.__struct_encode_fields__) - tables,
        "`[[post]]`": {*schema.Post.__struct_encode_fields__},
        "`[[section]]`": {*schema.Section.__struct_encode_fields__, *SYSTEMS},
        "`[[train]]`": {*schema.Train.__struct_encode_fields__, *schema.Stop.__struct_fields__},
        "`[[fault]]`": {*schema.Fault.__struct_fields__, *(k.name for k in common.KINDS), *common.MISTAKES},
        "`[[action]]`": {*schema.Action.__struct_fields__, *common.MOVES},
        "`[expect]`": {*schema.Expect.__struct_fields__},
        "`[settings]`": {*schema.Settings.__struct_fields__},
    }

    missing = {heading: keys - words(part(REFERENCE, heading)) for heading, keys in wanted.items()}

    assert missing == {heading: set() for heading in wanted}


def test_the_stated_limits_are_the_real_ones():
    stated = [int(text.replace(",", "")) for text in re.findall(r"\| (\d[\d,]*)", part(REFERENCE, "Limits"))]

    assert stated == [
        *(limits.FILE_BYTES // 2**20, *limits.COUNTS.values(), limits.DAYS),
        *(limits.ID_CHARS, limits.TEXT_CHARS, limits.SECTION_KM),
    ]


def test_the_opening_example_loads():
    assert len(loads(REFERENCE.split("```toml\n")[1].split("```")[0]).faults) == 1


def test_each_layout_shown_is_read(tmp_path):
    posts = [schema.Post(id=name, km=0) for name in ("Creil", "Laigneville", "Liancourt-Rantigny")]
    firsts = []
    for text in re.findall(r"```text\n(.*?)```", part(TIMETABLES, "Layouts"), re.DOTALL):
        (tmp_path / "t.csv").write_text(text, "utf-8")
        train = read_timetable(tmp_path / "t.csv", posts)[0][0]
        firsts.append((train.id, train.depart, [(stop.at, stop.depart) for stop in train.stops]))

    assert firsts == [("301", 21_900_000, [("Laigneville", 22_320_000)])] * 4


def test_each_heading_shown_is_known():
    for heading, columns in (("Headings", COLUMNS), ("The line", line.COLUMNS)):
        rows = re.findall(r"^\| `(\w+)` \|([^|]+)", part(TIMETABLES, heading), re.MULTILINE)

        assert len(rows) >= 4
        for name, others in rows:
            assert set(map(fold, words(others))) <= set(map(fold, (name, *columns[name])))
