"""Gathers the registers of a folder, and puts together what each section's two ends show."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.suggest import quote, suggest
from blockpost.line.tabular.text import Warn
from blockpost.orchestrator.inquiry.carnets import Book, read_carnet
from blockpost.orchestrator.inquiry.findings import Finding, Inquiry
from blockpost.orchestrator.inquiry.matching import Matching
from blockpost.orchestrator.inquiry.sections import Section, sections
from blockpost.orchestrator.inquiry.tampering import Audit, skipped
from blockpost.orchestrator.inquiry.working import Meeting, breaches, unfinished

_SUFFIXES = (".csv", ".tsv", ".xlsx")
_ACCIDENT = re.compile(r"collision|tamponn|accident", re.IGNORECASE)


def inquire(folder: Path, met: Sequence[str] = (), warn: Warn | None = None) -> Inquiry:
    """`met` names two trains that are known to have met, where no register says so."""
    whole = (folder / "registers").is_dir() or folder.name == "registers"
    books = [read_carnet(post, file, warn) for post, file in _files(folder, whole=whole)]
    if not books:
        raise BadInput(
            f"{folder} holds no carnet. Give a run's folder, or one with a file POST.csv for each post"
        )
    trains = {line.train for book in books for line in book.lines if not line.mention}
    for train in met:
        if train not in trains:
            raise BadInput(f"--met: no register has a train {quote(train)}.{suggest(train, sorted(trains))}")
    found, outside = sections(Matching(books))
    findings: list[Finding] = []
    gaps, agreed = dict.fromkeys(gap for book in books for gap in book.gaps), 0
    scenes = _where_met(found, met) if met else []
    for section in found:
        meetings = [*_reported(section), *[Meeting(frozenset(met))] * (section in scenes)]
        audit = Audit(section, meetings, whole=whole)
        findings += [*_certain_breaches(section, meetings, audit), *audit.findings]
        agreed += audit.agreed
        for gap in audit.explained:
            gaps.pop(gap, None)
    # A post that passes on a wrong number is not the one that got it wrong.
    told = {each for finding in findings for each in finding.misnamed}
    findings = [f for f in findings if not any((f.post, train) in told for _, train in f.misnamed)]
    findings += map(skipped, gaps)
    if met and not any(finding.kind == "breach" for finding in findings):
        text = f"No line shows how trains {' and '.join(met)} came to be in one section"
        findings.append(Finding("doubt", "", text, "1920 IV"))
    if not any(finding.kind == "breach" for finding in findings):
        findings += [note for section in found for note in unfinished(section.exchanges())]
    return Inquiry(
        tuple(dict.fromkeys(book.post for book in books)),
        sum(not line.mention for book in books for line in book.lines),
        agreed,
        len(outside),
        tuple(findings),
    )


def _files(folder: Path, *, whole: bool) -> Iterator[tuple[str, Path]]:
    if not folder.is_dir():
        raise BadInput(
            f"{folder}: {'this is a file' if folder.exists() else 'no such folder'}. Give a folder"
        )
    root = folder / "registers" if (folder / "registers").is_dir() else folder
    for entry in sorted(root.iterdir()):
        for file in sorted(entry.iterdir()) if entry.is_dir() else [entry]:
            readable = file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "~$"))
            if readable and (not whole or file is entry or file.name.startswith("carnet")):
                yield entry.name if entry.is_dir() else file.stem, file


def _reported(section: Section) -> Iterator[Meeting]:
    """The accidents written across the columns of either carnet."""
    lines = [*(pair.first for pair in section.pairs), *section.lone]
    for book in (section.first, section.second):
        for line, words in _mentions(book):
            trains = frozenset(each.train for each in lines if each.train in words)
            if len(trains) > 1:
                yield Meeting(trains, (line,))


def _mentions(book: Book) -> Iterator[tuple[str, set[str]]]:
    for line in book.lines:
        text = f"{line.announcement} {line.train} {line.answer}"
        if line.mention and _ACCIDENT.search(text):
            yield str(line), set(re.findall(r"[\w-]+", text))


def _where_met(found: list[Section], met: Sequence[str]) -> list[Section]:
    """Trains that met went no further, so it is the last section that both were let into."""
    ways = [{(e.train, e.near, e.far) for e in s.exchanges() if e.train in met and e.admits} for s in found]
    left = {(train, near) for way in ways for train, near, _ in way}
    return [
        section
        for section, way in zip(found, ways, strict=True)
        if {train for train, _, far in way if (train, far) not in left} == set(met)
    ]


def _certain_breaches(section: Section, meetings: list[Meeting], audit: Audit) -> list[Finding]:
    """Those that stand whichever post is believed, where their lines differ and nothing decides."""
    versions = []
    for end in (0, 1) if audit.unsettled else (0,):
        doubted = {pair[1 - end] for pair in audit.unsettled}
        section.false |= doubted
        versions.append(breaches(section.exchanges(), meetings))
        section.false -= doubted
    posts = {finding.post for finding in versions[-1]}
    ends = (section.first.post, section.second.post)
    return [
        finding if finding.post in ends else finding._replace(kind="doubt", post="")
        for finding in versions[0]
        if finding.post in posts
    ]
