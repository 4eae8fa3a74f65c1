import openpyxl
import pytest

from blockpost.line.errors import BadInput
from blockpost.line.suggest import listed, place_key, quote, suggest
from blockpost.line.tabular import CARNET_COLUMNS, read_table, sheets
from blockpost.line.tabular.numbers import parse_number, plain_label
from tests.support import at

COLUMNS = {"name": (), "km": ()}


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("14,072", 14.072),
        ("1 234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("−3", -3),
        ("1E+02", 100),
    ],
)
def test_a_number_is_read_in_any_locale(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,2,3", "12 5", "#DIV/0!", "about 6"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(BadInput, match="is not a number"):
        parse_number(text)


def test_a_label_loses_only_its_number_format():
    formatted, others = ["3020.0", "3 020", "3,020", "3.020,00"], ["0302", "30.1", "IC 3020", "30 20"]

    assert [plain_label(text) for text in formatted + others] == ["3020"] * 4 + others


def test_a_carnet_is_read_under_its_printed_headings(tmp_path):
    text = "Poste II\nN° d’ordre;Numéro de l'annonce;Annonce;"
    text += "Indication du train;Réponse;N° de la réponse;Heure\n"
    (tmp_path / "II.csv").write_bytes((text + "6;28;A;1 628;B;6;8 h. 29\n").encode("cp1252"))

    (row,) = read_table(tmp_path / "II.csv", CARNET_COLUMNS)

    assert (row.line, row.integer("order"), row["announcement"], row["answer"]) == (3, 6, "A", "B")
    assert (row.label("train"), row.clock("time")) == ("1628", at("08:29"))


def test_a_fraction_is_not_a_whole_number(tmp_path):
    (tmp_path / "t.csv").write_text("name,km\nA,1.5")

    with pytest.raises(BadInput, match=r't\.csv:2: under "km", "1\.5" is not a whole number'):
        read_table(tmp_path / "t.csv", COLUMNS)[0].integer("km")


def test_a_cell_of_two_lines_does_not_upset_line_numbers(tmp_path):
    (tmp_path / "t.csv").write_text('name,km\n"La\nFaloise",1\nBoves,2')

    rows = read_table(tmp_path / "t.csv", COLUMNS)

    assert [(row.line, row["name"]) for row in rows] == [(2, "La Faloise"), (4, "Boves")]


def workbook(path, *, hide=False):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "none"])
    for name in ("Summer", "Winter"):
        sheet = book.create_sheet(name)
        sheet.append(["name", "km"])
        sheet.append([name, 1])
    book["Summer"].sheet_state = "hidden" if hide else "visible"
    book.save(path)
    return path


def test_the_table_is_found_on_whichever_visible_sheet_has_it(tmp_path):
    (row,) = read_table(workbook(tmp_path / "t.xlsx", hide=True), COLUMNS)

    assert (row["name"], row.place) == ("Winter", f"{tmp_path}/t.xlsx[Winter]:2")


def test_two_sheets_that_could_be_meant_are_refused(tmp_path):
    with pytest.raises(BadInput, match="several sheets hold such a table"):
        read_table(workbook(tmp_path / "t.xlsx"), COLUMNS)


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "UNPACKED_BYTES", 1_000)

    with pytest.raises(BadInput, match="unpacks beyond the limit"):
        read_table(workbook(tmp_path / "t.xlsx"), COLUMNS)


@pytest.mark.parametrize(
    ("data", "words"), [(b"PK\3\4cut", "not a readable"), (b"\xd0\xcf\x11\xe0", "an old")]
)
def test_a_workbook_that_cannot_be_read_is_explained(tmp_path, data, words):
    (tmp_path / "t.xlsx").write_bytes(data)

    with pytest.raises(BadInput, match=words):
        read_table(tmp_path / "t.xlsx", COLUMNS)


def test_the_spellings_of_a_place_are_one():
    assert place_key("St-Remy-en-l’Eau") == place_key("SAINT RÉMY en l'eau") != place_key("St-Just")


def test_advice_is_short_whatever_it_is_about():
    assert suggest("eklo", ["Eeklo", "Gent"]) == ' Did you mean "Eeklo"?'
    assert suggest("x", ["Eeklo", "Gent"]) == ' Choose from "Eeklo", "Gent".'
    assert listed("abcd", 2) == '"a", "b" and 2 more'
    assert len(quote("x" * 9_999)) == 72
