"""The inquiry on what the posts of a run really wrote."""

import shutil

import pytest

from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.inquiry import inquire
from blockpost.orchestrator.runs.folder import RunFolder
from tests.commandline import blockpost, ran, summary
from tests.support import fault, line, train


def false_clear(system, posts, trains=("100", "102")):
    return line(
        system,
        posts,
        *(train(id, "A", posts[-1], f"06:{n}0", speed=60 + 20 * n) for n, id in enumerate(trains)),
        fault("stall", "06:03", "07:00", train="100"),
        fault("mistake", "06:03", "06:50", post="B", mistake="false-line-clear"),
    )


def registers_alone(out):
    """A folder with no trace, summary or scenario to read."""
    return shutil.copytree(out / "registers", out.parent / "seized" / "registers").parent


def rewrite(folder, post, words, forge):
    """Change the first line of a post's registers that has these words."""
    file = next(f for f in sorted((folder / "registers" / post).iterdir()) if words in f.read_text("utf-8"))
    rows = file.read_text("utf-8").splitlines()
    at = next(at for at, row in enumerate(rows) if words in row)
    file.write_text("\n".join(forge(rows, at)) + "\n", "utf-8")


FORGERIES = {
    "untouched": lambda rows, at: rows,
    "the D removed": lambda rows, at: rows[:at] + rows[at + 1 :],
    "another train": lambda rows, at: [*rows[:at], rows[at].replace(",100,", ",98,"), *rows[at + 1 :]],
    "a later time": lambda rows, at: [*rows[:at], rows[at][:-5] + "07:10", *rows[at + 1 :]],
    "B made X": lambda rows, at: [row.replace(",102,B,", ",102,X,") for row in rows],
    "the last page torn out": lambda rows, at: rows[:at],
    "every line gone": lambda rows, at: rows[:1],
    "the D and the collision removed": lambda rows, at: [
        r for r in rows if r != rows[at] and "Collision" not in r
    ],
}


@pytest.mark.parametrize("forgery", FORGERIES)
@pytest.mark.parametrize(("system", "posts"), [("sncb-telephone-single", "AB"), ("sncb-telephone", "AbC")])
def test_a_false_line_clear_is_laid_on_its_post_whatever_it_does_to_its_carnet(
    system, posts, forgery, tmp_path
):
    out = ran(false_clear(system, posts), tmp_path, "--no-report")
    assert summary(out)["verdict"] == "unsafe"
    folder = registers_alone(out)
    rewrite(folder, "B", ",D,100,", FORGERIES[forgery])

    result = blockpost("inquiry", folder)

    assert (result.status, result.out.splitlines()[-1]) == (1, "At fault: B.")
    assert "B gave a false line clear: it reported train 100 out of A–B" in result.out
    assert ("\naltered " in result.out or "\nmissing " in result.out) == (forgery != "untouched")


def test_a_false_line_clear_that_did_no_harm_shows_when_the_train_really_comes_out(tmp_path):
    out = ran(false_clear("sncb-telephone", "AB", trains=["100"]), tmp_path, "--no-report")

    assert (summary(out)["trains"]["arrived"], inquire(out).at_fault) == (1, ["B"])


def test_the_shared_false_line_clear_is_laid_on_b(shared, tmp_path):
    scenario = shared / "cases" / "false-line-clear.toml"
    assert blockpost("run", scenario, "--engine", "memory", "--no-report", "--out", tmp_path).status == 0

    assert inquire(tmp_path).at_fault == ["B"]


SNCF_FALSE_CLEAR = line(
    "sncf-manual",
    "AB",
    *(
        train(id, "A", "B", depart)
        for id, depart in (("1", "06:00"), ("3", "06:20"), ("5", "06:50"), ("7", "07:00"))
    ),
    fault("apparatus", "05:59", section=("A", "B")),
    fault("stall", "06:52", "08:00", train="5"),
    fault("mistake", "06:52", "07:20", post="B", mistake="false-line-clear"),
)


@pytest.mark.parametrize(
    ("forge", "kinds"),
    [
        (FORGERIES["untouched"], {"breach"}),
        (FORGERIES["the D removed"], {"breach", "missing"}),
        (
            lambda rows, at: [*rows[:at], rows[at].replace("n° 5", "n° 3"), *rows[at + 1 :]],
            {"breach", "altered"},
        ),
    ],
)
def test_a_false_line_clear_by_telephone_is_found_in_sncf_registers(forge, kinds, tmp_path):
    folder = registers_alone(ran(SNCF_FALSE_CLEAR, tmp_path, "--no-report"))
    rewrite(folder, "B", "Voie libre derrière train n° 5", forge)

    inquiry = inquire(folder)

    assert (inquiry.at_fault, {finding.kind for finding in inquiry.findings}) == (["B"], kinds)


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ([], ("breach", "A")),
        (["06:04,A,B,1,voie libre reçue,,B à A - Voie libre derrière train n° 1"], ("doubt", "")),
    ],
)
def test_an_sncf_post_cannot_shift_the_blame_by_noting_a_line_clear_that_never_came(lines, found, tmp_path):
    headings = "heure,de,vers,train,mention,bulletin,texte"
    rows = [headings, "06:00,A,B,1,expédié,,", *lines, "06:05,A,B,3,expédié,,"]
    (tmp_path / "A.csv").write_text("\n".join(rows), "utf-8")
    (tmp_path / "B.csv").write_text(
        f"{headings}\n06:09,A,B,,observation,,Collision des trains 3 et 1", "utf-8"
    )

    assert {(finding.kind, finding.post) for finding in inquire(tmp_path).findings} == {found}


@pytest.mark.parametrize("system", ["sncb-telephone", "sncb-telephone-single", "sncb-single", "sncf-manual"])
def test_honest_posts_are_never_accused_however_troubled_their_day(system, tmp_path):
    trains = [("100", "A", "C", "23:40"), ("102", "A", "C", "23:50"), ("201", "C", "A", "23:45")]
    day = line(system, "ABC" if "single" in system else "AbC", *(train(*each) for each in trains))
    for seed in range(25):
        scenario = draw(day, seed)
        with RunFolder(tmp_path, scenario, engine="memory") as folder:
            folder.finish(run_memory(scenario, folder.sink))

        inquiry = inquire(tmp_path)

        assert (seed, inquiry.clean, inquiry.outside) == (seed, True, 0), inquiry.findings
        assert inquiry.lines > 0


def test_a_line_clear_that_the_instrument_gave_of_itself_is_laid_on_nobody(tmp_path):
    blockpost("run", "sncf-unsafe-release", "--engine", "memory", "--no-report", "--out", tmp_path)

    [finding] = inquire(tmp_path).findings

    assert (finding.kind, finding.post) == ("doubt", "")
    assert finding.text.endswith("The instrument may have given it of itself")


def test_a_run_with_no_carnets_has_nothing_to_inquire_into(tmp_path):
    out = ran(line("nord-automatic", "AB", train("1", "A", "B", "06:00")), tmp_path, "--no-report")

    assert blockpost("inquiry", out) == (0, "This run has no carnet or block register to cross-check.\n", "")
