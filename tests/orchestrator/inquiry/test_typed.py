"""Carnets typed by hand. Each case is the line A–B, and what A and B wrote or rewrote."""

import shutil

import pytest

from blockpost.orchestrator.inquiry import inquire
from tests.commandline import blockpost

HEADINGS = "order,announcement_no,announcement,train,answer,answer_no,time"
FIRST = ["A A 100 B 06:00", "A C 100 Cz 06:01"]
OUT = ["B D 100 Dz 06:12"]
SECOND = ["A A 102 B 06:14", "A C 102 Cz 06:15"]
SOUND = [*FIRST, *OUT, *SECOND, "B D 102 Dz 06:24"]
FALSE_CLEAR = [*FIRST, *OUT, *SECOND, "A Collision des trains 102 et 100"]


def carnets(exchanges, starts=(2, 40)):
    """Both posts' rows, from lines of: who announces, the letter, the train, the answer, the time."""
    books, numbers = {"A": [], "B": []}, dict(zip("AB", starts, strict=True))
    for exchange in exchanges:
        by, letter, *rest = exchange.split()
        other = "B" if by == "A" else "A"
        for post in (by, other) if len(letter) < 4 else by:
            said = [numbers[by], letter, *rest[:2], numbers[other], rest[2]]
            cells = said if len(letter) < 4 else ["", exchange[2:], "", "", "", ""]
            books[post].append([str(cell) for cell in (numbers[post], *cells)])
        for post in (by, other) if len(letter) < 4 else by:
            numbers[post] = (numbers[post] + 1) % 100 + 1
    return books


@pytest.fixture
def typed(tmp_path):
    def written(books):
        for post, rows in books.items():
            (tmp_path / f"{post}.csv").write_text("\n".join([HEADINGS, *map(",".join, rows)]), "utf-8")
        return tmp_path

    return written


def blame(folder, met=()):
    return {
        (finding.kind, finding.post) for finding in inquire(folder, met).findings if finding.kind != "note"
    }


def test_the_printed_carnets_agree(shared):
    inquiry = inquire(shared / "cases" / "carnet-1920")

    assert inquiry == (("I", "II", "III"), 17, 14, 3, ())


def test_a_line_taken_out_of_a_printed_carnet_is_found(shared, tmp_path):
    folder = shutil.copytree(shared / "cases" / "carnet-1920", tmp_path / "c", copy_function=shutil.copyfile)
    (folder / "II.csv").write_text((folder / "II.csv").read_text().replace("12,12,A,1628,B,88,08:36\n", ""))

    assert blame(folder) == {("missing", "II")}


@pytest.mark.parametrize("starts", [(2, 40), (96, 100), (97, 1), (2, 2)])
def test_sound_carnets_agree_wherever_their_numbers_start_and_wrap(starts, typed):
    assert inquire(typed(carnets(SOUND, starts))) == (("A", "B"), 12, 12, 0, ())


@pytest.mark.parametrize(
    ("exchanges", "posts", "article"),
    [
        (FALSE_CLEAR, ["B"], "1920 IV"),
        ([*FIRST, *OUT, *SECOND, "B D 100 Dz 06:40", "B D 102 Dz 06:44"], ["B"], "1920 IV"),
        ([*FIRST, *SECOND], ["A", "B"], "1920 VI"),
        ([*FIRST, "B A 201 B 06:05"], ["A", "B"], "1920 VIII"),
        ([*FIRST, "A A 102 X 06:05", "A C 102 Cz 06:06"], ["A"], "1920 III"),
        ([*FIRST, "B D 109 Dz 06:11", *OUT], ["B"], "1920 II"),
        ([*FIRST, "B D 109 Dz 06:11", *SECOND], ["A"], "1920 I"),
        (["A A 100 B 06:00", "A C 109 Cz 06:01", *OUT, *SECOND], ["A"], "1920 I"),
    ],
)
def test_each_breach_names_its_post_and_article(exchanges, posts, article, typed):
    inquiry = inquire(typed(carnets(exchanges)))

    assert (inquiry.at_fault, {finding.article for finding in inquiry.findings}) == (posts, {article})


def test_a_number_once_given_in_error_does_not_make_that_train_s_own_d_a_false_one(typed):
    first = ["A A 100 B 06:00", "A C 102 Cz 06:01", "B D 100 Dz 06:03"]
    second = ["A A 104 B 06:09", "A C 104 Cz 06:10", "B D 102 Dz 06:13", "B A 201 B 06:14"]

    assert blame(typed(carnets([*first, *second]))) == {("breach", "A")}


def test_a_request_that_is_refused_or_withdrawn_holds_nothing(typed):
    assert not blame(typed(carnets(["A A 98 X 05:50", "A A 98 B 05:52", "A E 98 Ez 05:55", *SOUND])))


def test_an_accident_that_no_carnet_mentions_is_given_with_met(typed):
    folder = typed(carnets(FALSE_CLEAR[:-1]))

    unaided, told = blockpost("inquiry", folder), blockpost("inquiry", folder, "--met", 102, 100)

    assert (unaided.status, "ask again with --met 100 102" in unaided.out) == (0, True)
    assert (told.status, told.out.splitlines()[-1]) == (1, "At fault: B.")
    assert f"{folder / 'B.csv'}:4: 44 · 44 · D · 100 · Dz · 6 · 06:12" in told.out


def change(at, column, value):
    def changed(rows):
        rows[at][HEADINGS.split(",").index(column)] = value

    return changed


def remove_and_renumber(rows):
    del rows[2]
    for row in rows[2:]:
        row[:] = [str(int(cell) - 2) if cell == row[0] else cell for cell in row]


def write_over(rows):
    rows[2][1:] = ["", "Ligne annulée", "", "", "", "06:12"]


def rub_out(rows):
    rows[2][1:] = [""] * 6


FORGERIES = {
    "removed": lambda rows: rows.pop(2),
    "rubbed out": rub_out,
    "removed and renumbered": remove_and_renumber,
    "written over": write_over,
    "another train": change(2, "train", "98"),
    "another letter": change(2, "announcement", "E"),
    "a later time": change(2, "time", "06:45"),
    "a refusal": change(3, "answer", "X"),
    "another number": change(3, "order", "70"),
}


@pytest.mark.parametrize("forge", FORGERIES.values(), ids=FORGERIES)
@pytest.mark.parametrize(("exchanges", "forger"), [(SOUND, "A"), (SOUND, "B"), (FALSE_CLEAR, "B")])
def test_the_post_that_rewrote_its_carnet_is_named_and_its_neighbour_is_not(exchanges, forger, forge, typed):
    books = carnets(exchanges)
    forge(books[forger])

    found = blame(typed(books))

    assert {post for _, post in found} == {forger}
    assert {kind for kind, _ in found} & {"altered", "missing"}
    assert (("breach", "B") in found) == (exchanges is FALSE_CLEAR)


def test_a_post_that_invents_a_line_clear_does_not_shift_the_blame(typed):
    books = carnets([*FIRST, *SECOND[1:], "B D 100 Dz 06:20"])
    for row in books["A"][2:]:
        row[:] = [str(int(cell) + 2) if cell == row[0] else cell for cell in row]
    books["A"].insert(2, ["6", "6", "A", "102", "B", "44", "06:14"])

    assert blame(typed(books)) == {("altered", "A"), ("breach", "A")}


def test_a_difference_that_nothing_decides_is_laid_on_nobody(typed):
    books = carnets(SOUND)
    books["B"][2][-1] = "06:08"

    result = blockpost("inquiry", typed(books))

    assert (result.status, result.out.splitlines()[-1]) == (1, "At fault: the registers do not settle who.")


def test_carnets_that_do_not_show_who_announced_accuse_nobody_by_name(typed):
    assert blame(typed(carnets(FALSE_CLEAR, starts=(2, 2)))) == {("doubt", "")}


def test_clocks_that_differ_and_extracts_that_end_early_are_only_noted(typed):
    books = carnets(SOUND)
    for row in books["B"]:
        row[-1] = f"06:{int(row[-1][3:]) + 3:02}"
    books["B"].pop()

    assert [(each.kind, each.article) for each in inquire(typed(books)).findings] == [
        ("note", "RGS-II 411"),
        ("note", "1920 IV"),
    ]


@pytest.mark.parametrize(("encoding", "mark"), [("cp1252", ";"), ("utf-16", "\t"), ("utf-8-sig", ",")])
def test_a_carnet_is_read_as_a_spreadsheet_saves_it(encoding, mark, typed):
    books = carnets(FALSE_CLEAR)
    folder = typed(books)
    printed = (
        "NUMÉRO D'ORDRE.,Numéro de l'annonce.,Annonce.,Indication du train.,Réponse.,N° de la réponse,Heure."
    )
    rows = [[cell.lower() for cell in row[:-1]] + [row[-1].replace(":", " h. ")[1:]] for row in books["B"]]
    lines = ["Poste B.", "", printed, *map(",".join, rows), ",,,,,,", "50,,,,,,", "52,,,,,,"]
    (folder / "B.csv").write_bytes("\r\n".join(lines).replace(",", mark).encode(encoding))

    inquiry = inquire(folder)

    assert (inquiry.agreed, inquiry.at_fault, len(inquiry.findings)) == (10, ["B"], 1)


def test_bad_input_says_where_and_exits_with_2(typed, tmp_path):
    def refusal(*arguments):
        result = blockpost("inquiry", *arguments)
        assert (result.status, result.out) == (2, "")
        return result.err

    assert "holds no carnet" in refusal(tmp_path)
    assert "no such folder" in refusal(tmp_path / "absent")
    books = carnets(SOUND)
    assert 'no register has a train "103"' in refusal(typed(books), "--met", 100, 103)
    books["B"][1][-1] = "noon"
    assert "B.csv:3: " in refusal(typed(books))
