"""Self-contained pages. Everything is escaped unless it is `Markup`."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from msgspec import Struct

from blockpost import __version__
from blockpost.line.clock import hhmm, hhmmss
from blockpost.orchestrator.runs import words

TEMPLATES = Path(__file__).parent / "templates"


class Part(Struct, frozen=True):
    """A section that a plug-in adds to the report."""

    id: str
    title: str
    html: Markup
    style: str = ""


def _poste(name: str) -> str:
    return name if name.lower().startswith("poste") else f"Poste {name}"


@cache
def environment(*folders: Path) -> Environment:
    """Finds templates in these folders first, then among the report's."""
    pages = Environment(
        loader=FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(
        clock=hhmmss, hhmm=hhmm, duration=words.duration, lateness=words.lateness, of=words.count
    )
    pages.filters.update(poste=_poste, name_in=lambda post, layout: layout.places[post].name)
    pages.globals.update(version=__version__)
    return pages


def render(template: str, **context: object) -> str:
    return environment().get_template(template).render(context)
