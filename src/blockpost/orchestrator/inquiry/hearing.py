"""Gathers the registers of a folder, and puts together what each section's two ends show."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.suggest import quote, suggest
from blockpost.line.tabular import CARNET_COLUMNS, find_table
from blockpost.line.tabular.text import Warn
from blockpost.orchestrator.inquiry import sncf
from blockpost.orchestrator.inquiry.carnets import Book, read_carnet
from blockpost.orchestrator.inquiry.findings import Finding, Inquiry
from blockpost.orchestrator.inquiry.matching import Matching
from blockpost.orchestrator.inquiry.sections import Section, sections
from blockpost.orchestrator.inquiry.tampering import Audit, skipped
from blockpost.orchestrator.inquiry.working import Meeting, accident, breaches, unfinished

_SUFFIXES = (".csv", ".tsv", ".xlsx")
_CHECKED = ("carnet", "cantonnement")
"""How a run names the registers that have a counterpart at the next post."""
_COLUMNS = {**CARNET_COLUMNS, **sncf.COLUMNS}
_FORMS = (tuple(CARNET_COLUMNS), ("time", "train", *sncf.COLUMNS))


def inquire(folder: Path, met: Sequence[str] = (), warn: Warn | None = None) -> Inquiry:
    """`met` names two trains that are known to have met, where no register says so."""
    whole = (folder / "registers").is_dir() or folder.name == "registers"
    files, books, notes = list(_files(folder, whole=whole)), [], []
    if not (files or whole):
        raise BadInput(f"{folder} holds no carnet. Give a run's folder, or one with a POST.csv for each post")
    for post, file in files:
        table = find_table(file, _COLUMNS, _FORMS, warn)
        if "order" in table.header.keys:
            books.append(read_carnet(post, file.stem, table.rows))
        else:
            notes += sncf.read_register(post, table.rows)
    lines = [line for book in books for line in book.lines if not line.mention]
    trains = {line.train for line in lines} | {note.train for note in notes}
    for train in met:
        if train not in trains:
            raise BadInput(f"--met: no register has a train {quote(train)}.{suggest(train, sorted(trains))}")
    findings, agreed, outside = _carnets(books, met, whole=whole)
    registers = sncf.Comparison(notes, met)
    findings += registers.findings
    if met and not any(finding.kind == "breach" for finding in findings):
        text = f"No line shows how trains {' and '.join(met)} came to be in one section"
        findings.append(Finding("doubt", "", text, "1920 IV"))
    posts = tuple(dict.fromkeys(post for post, _ in files))
    return Inquiry(posts, len(lines) + len(notes), agreed + registers.agreed, outside, tuple(findings))


def _carnets(books: list[Book], met: Sequence[str], *, whole: bool) -> tuple[list[Finding], int, int]:
    """The findings, how many lines agree, and how many were exchanged with other posts."""
    found, outside = sections(Matching(books))
    findings: list[Finding] = []
    gaps, agreed = dict.fromkeys(gap for book in books for gap in book.gaps), 0
    placed = _meetings(found, met)
    for section in found:
        meetings = placed[section]
        audit = Audit(section, meetings, whole=whole)
        findings += [*_certain_breaches(section, meetings, audit), *audit.findings]
        agreed += audit.agreed
        for gap in audit.explained:
            gaps.pop(gap, None)
    # A post that passes on a wrong number is not the one that got it wrong.
    told = {each for finding in findings for each in finding.misnamed}
    findings = [f for f in findings if not any((f.post, train) in told for _, train in f.misnamed)]
    findings += map(skipped, gaps)
    if not any(finding.kind == "breach" for finding in findings):
        findings += [note for section in found for note in unfinished(section.exchanges())]
    return findings, agreed, len(outside)


def _files(folder: Path, *, whole: bool) -> Iterator[tuple[str, Path]]:
    if not folder.is_dir():
        raise BadInput(
            f"{folder}: {'this is a file' if folder.exists() else 'no such folder'}. "
            "Give a run's folder, or one with a carnet POST.csv for each post"
        )
    root = folder / "registers" if (folder / "registers").is_dir() else folder
    for entry in sorted(root.iterdir()):
        for file in sorted(entry.iterdir()) if entry.is_dir() else [entry]:
            readable = file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "~$"))
            if readable and (not whole or file is entry or file.name.startswith(_CHECKED)):
                yield entry.name if entry.is_dir() else file.stem, file


def _meetings(found: list[Section], met: Sequence[str]) -> dict[Section, list[Meeting]]:
    """Each accident written in a carnet or given by the user, in the section where it must have been."""
    reports: defaultdict[frozenset[str], list[tuple[Section, Meeting]]] = defaultdict(list)
    for section in found:
        trains = {line.train for line in (*(line for pair in section.pairs for line in pair), *section.lone)}
        if met and trains >= set(met):
            reports[frozenset(met)].append((section, Meeting(frozenset(met))))
        for line in (line for book in (section.first, section.second) for line in book.lines if line.mention):
            if meeting := accident(f"{line.announcement} {line.train} {line.answer}", trains, str(line)):
                reports[meeting.trains].append((section, meeting))
    placed: defaultdict[Section, list[Meeting]] = defaultdict(list)
    for both, places in reports.items():
        witnesses = Counter(section for section, _ in places)
        section, meeting = max(places, key=lambda place: (witnesses[place[0]], *_reached(place[0], both)))
        placed[section].append(meeting)
    return placed


def _reached(section: Section, trains: frozenset[str]) -> tuple[int, int, str]:
    """How many of the trains entered, how many were given the line, and when last. They went no further."""
    exchanges = [each for each in section.exchanges() if each.train in trains and each.admits]
    entered = {each.train for each in exchanges if each.letter == "C"}
    return len(entered), len({each.train for each in exchanges}), exchanges[-1].time if exchanges else ""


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
