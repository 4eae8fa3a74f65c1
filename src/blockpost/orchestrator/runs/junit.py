"""JUnit XML, as CI servers read it."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from msgspec import Struct

from blockpost.line.errors import BadInput
from blockpost.orchestrator.runs.claim import cannot_write, file_in_the_way
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.runs.words import period, printable


class Case(Struct, frozen=True):
    name: str
    failure: str = ""
    """Why it failed; the first line is the message."""
    output: str = ""
    error: str = ""
    """Why it could not be carried out."""


def cases(summary: Summary) -> list[Case]:
    """One case for each expectation. The verdict's carries the findings."""
    findings = [str(finding) for finding in (*summary.violations, *summary.stuck)]
    idle = [f"{f.text}, {period(f.at, f.until)}, changed nothing" for f in summary.faults if not f.hits]
    verdict, *others = summary.expectations
    found = [
        Case(
            verdict.name,
            failure="" if verdict.passed else "\n".join([verdict.text, *findings]),
            output="\n".join([*(findings if verdict.passed else ()), *map(str, summary.notices), *idle]),
        ),
        *(Case(check.name, failure="" if check.passed else check.text) for check in others),
    ]
    return found if summary.complete else [*found, Case("run completes", error=summary.failures()[0])]


def check_target(path: Path) -> None:
    """Refuse before the run a place that cannot take the file, or where it would replace something else."""
    if file := file_in_the_way(path.parent):
        raise BadInput(f"--junit: {file} is a file, not a folder")
    if path.is_file():
        with path.open("rb") as existing:
            start = existing.read(200).strip()
        if start and b"<" not in start[:4]:
            raise BadInput(f"--junit: {path} is not JUnit XML, and would be overwritten. Name another file")


def write(path: Path, suite_name: str, all_cases: Sequence[Case]) -> None:
    name = printable(suite_name)
    totals = {
        "name": name,
        "tests": str(len(all_cases)),
        "failures": str(sum(bool(case.failure) for case in all_cases)),
        "errors": str(sum(bool(case.error) for case in all_cases)),
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, skipped="0")
    for case in all_cases:
        element = ElementTree.SubElement(suite, "testcase", classname=name, name=printable(case.name))
        for tag, text in (("failure", printable(case.failure)), ("error", printable(case.error))):
            if text:
                ElementTree.SubElement(element, tag, message=text.partition("\n")[0]).text = text
        if case.output:
            ElementTree.SubElement(element, "system-out").text = printable(case.output)
    ElementTree.indent(root)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")
    except OSError as error:
        raise cannot_write(path, error) from error
