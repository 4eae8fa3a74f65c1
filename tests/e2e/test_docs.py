"""The docs are true: their commands run, their links lead somewhere, and their articles name real code."""

import ast
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from blockpost.line import catalogue

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def commands(page):
    return "".join(re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.S | re.M))


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name)
def test_a_page_s_commands_run_in_order(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-x", "-c", commands(page)],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert not re.search(r"Traceback|internal error|Usage: blockpost", done.stderr)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_a_page_s_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [name(page) for page in PAGES[1:] if f"({name(page)})" not in readme] == []


@cache
def symbols(file):
    def names(body, prefix):
        for node in body:
            targets = getattr(node, "targets", None) or [getattr(node, "target", node)]
            for target in targets:
                if found := getattr(target, "name", None) or getattr(target, "id", None):
                    yield prefix + found
            if isinstance(node, ast.ClassDef):
                yield from names(node.body, f"{prefix}{node.name}.")

    return set(names(ast.parse((ROOT / file).read_text()).body, ""))


def exists(reference):
    file, _, symbol = reference.partition("::")
    file = file if file.startswith("tests/") else f"src/blockpost/{file}"
    return (ROOT / file).exists() and (not symbol or symbol in symbols(file))


def article_rows():
    lines = (ROOT / "docs/articles.md").read_text().splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line.startswith("| ")]
    return [row for row in rows if row[0] != "Article"]


def test_a_reference_to_nothing_is_noticed():
    assert exists("post/core.py::PostCore.step")
    assert not exists("post/core.py::PostCore.leap")
    assert not exists("tests/test_nothing.py")


def test_each_article_names_code_and_a_test_that_exist():
    wrong = []
    for article, _, code, tests, *_ in article_rows():
        cells = [re.findall(r"`([^`]+)`", cell) for cell in (code, tests)]
        if "not emulated" not in code and not all(cells):
            wrong.append(f"{article} lacks code or a test")
        wrong += [f"{article}: {each}" for cell in cells for each in cell if not exists(each)]
    assert wrong == []


@pytest.mark.parametrize(
    ("rulebook", "numbers"),
    [("RGS-II", range(401, 424)), ("SNCF", range(1, 21)), ("RGS-III", [*range(101, 155), *range(201, 262)])],
)
def test_every_numbered_article_has_a_row(rulebook, numbers):
    listed = set()
    for article in (row[0].removeprefix(rulebook) for row in article_rows() if row[0].split()[0] == rulebook):
        for first, last in re.findall(r"(?<![.\d])(\d+)(?:[-–](\d+))?", article):
            listed.update(range(int(first), int(last or first) + 1))
    assert set(numbers) - listed == set()


def test_every_rulebook_that_events_cite_has_rows():
    cited = {article.split()[0] for article in catalogue.articles()}
    assert cited - {row[0].split()[0] for row in article_rows()} == set()
