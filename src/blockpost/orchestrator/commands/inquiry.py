"""`blockpost inquiry`."""

from pathlib import Path
from typing import Annotated

import typer

_LISTED_MAX = 100


def command(
    folder: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="A run's folder, or one with a carnet POST.csv for each post."),
    ],
    met: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="TRAIN TRAIN", help="Two trains that met in a section, if no register says so."),
    ] = None,
) -> None:
    """Cross-check the posts' registers, and say who is at fault.

    It reads the registers and nothing else. The exit status is 1 if a post is at fault, or lines differ.

    Examples:
      blockpost inquiry runs/line
      blockpost inquiry carnets --met 100 102
    """
    from blockpost.orchestrator.inquiry import inquire
    from blockpost.orchestrator.runs.story import cite
    from blockpost.orchestrator.runs.terminal import Terminal
    from blockpost.orchestrator.runs.words import count

    terminal = Terminal()
    inquiry = inquire(folder, met or (), terminal.warn)
    if not inquiry.posts:
        terminal.say("This run has no carnet or block register to cross-check.")
        return
    outside = f", {inquiry.outside:,} with posts whose registers are not here" if inquiry.outside else ""
    terminal.say(
        f"{count(len(inquiry.posts), 'post')}, {count(inquiry.lines, 'line')}: "
        f"{inquiry.agreed:,} the same in the neighbour's register{outside}.\n"
    )
    for finding in inquiry.findings[:_LISTED_MAX]:
        text = f"{finding.kind:8} {cite(finding.text, finding.article)}"
        terminal.say(text, "bad" if finding.post else "warn")
        terminal.say("".join(f"{'':11}{line}\n" for line in finding.evidence), "dim")
    if len(inquiry.findings) > _LISTED_MAX:
        terminal.say(f"... and {len(inquiry.findings) - _LISTED_MAX:,} more.\n")
    if inquiry.clean:
        terminal.say("The registers show nobody at fault.", "good")
        return
    terminal.say(f"At fault: {', '.join(inquiry.at_fault) or 'the registers do not settle who'}.", "bad")
    raise typer.Exit(1)
