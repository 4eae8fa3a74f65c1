"""`blockpost import-gtfs`."""

from pathlib import Path
from typing import Annotated

import typer

_PRINTED = 30


def command(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS feed: a zip or a folder.")],
    date: Annotated[str, typer.Option("--date", metavar="DATE", help="The service day, such as 2025-01-21.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The scenario to write.")],
    stations: Annotated[
        Path | None, typer.Option(metavar="CSV", help="The line's stations: a CSV or .xlsx of name and km.")
    ] = None,
    route: Annotated[
        str, typer.Option(metavar="NAME", help="Take the line from this route, not from the longest trip.")
    ] = "",
    system: Annotated[
        str, typer.Option(metavar="S", help="The block system of every section.")
    ] = "sncf-manual",
    speed: Annotated[
        int | None,
        typer.Option(min=5, max=400, metavar="KMH", help="The line speed. By default, the fastest train's."),
    ] = None,
) -> None:
    """Turn one day of a real timetable into a scenario, and say what was left out.

    Example:
      blockpost import-gtfs ter.zip --date 2025-01-21 --stations km.csv --out ter.toml
    """
    from blockpost.line.errors import BadInput
    from blockpost.line.scenario.times import parse_date
    from blockpost.orchestrator.gtfs.importer import counted, import_feed
    from blockpost.orchestrator.gtfs.save import check_free, save

    def warn(text: str) -> None:
        typer.echo(f"warning: {text}", err=True)

    try:
        day = parse_date(date)
    except BadInput as error:
        raise BadInput(f"--date: {error}") from None
    check_free(out)
    imported = import_feed(
        feed, day, stations=stations, route=route, system=system, speed_kmh=speed, warn=warn
    )
    save(imported, out, warn)
    scenario, account = imported.scenario, imported.account()
    contents = f"{counted(len(scenario.trains), 'train')} and {len(scenario.posts):,} posts"
    typer.echo(f"{''.join(filter(str.isprintable, scenario.name))}: {contents}, {system}.")
    for line in account[:_PRINTED]:
        typer.echo(line)
    if len(account) > _PRINTED:
        typer.echo(f"The other {len(account) - _PRINTED:,} are at the top of the file.")
    typer.echo(f"Wrote {out}")
