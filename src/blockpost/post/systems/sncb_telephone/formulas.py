"""What is said on the telephone, and which answers each sentence takes."""

from collections.abc import Mapping

from msgspec import Struct


class Formula(Struct, frozen=True):
    text: str
    answers: tuple[str, ...] = ()
    written: str = ""
    """What the carnets show. A question has nothing here: it takes no number and no line."""


Formulas = Mapping[str, Formula]

FORMULAS: Formulas = {
    "A": Formula("La section est-elle libre pour le train n° {train} ?", ("B", "X", "Y"), "A"),
    "B": Formula("Section libre pour le train n° {train}.", written="B"),
    "X": Formula("Section occupée.", written="X"),
    "Y": Formula("Section libre, mais section suivante occupée.", written="Y"),
    "C": Formula("Train n° {train} entré dans la section.", ("Cz",), "C"),
    "Cz": Formula("Compris : train n° {train} entré dans la section.", written="Cz"),
    "D": Formula("Train n° {train} sorti de la section.", ("Dz",), "D"),
    "Dz": Formula("Compris : train n° {train} sorti de la section.", written="Dz"),
    "E": Formula(
        "La demande de voie libre pour train n° {train} est annulée, "
        "ce train devant être dépassé ou supprimé.",
        ("Ez",),
        "E",
    ),
    "Ez": Formula("Compris : demande pour le train n° {train} annulée.", written="Ez"),
    "late": Formula("Le train n° {train} est-il sorti de la section ?", ("occupied",)),
    "occupied": Formula("La section est toujours occupée."),
    "sent?": Formula("Avez-vous expédié le train n° {train} ?", ("sent", "not-sent")),
    "sent": Formula("Le train est expédié, ou va l'être."),
    "not-sent": Formula("Aucun train n'a été expédié."),
}

UNANSWERED = "sans réponse"
CANCELLED = "Ligne annulée"
COLLISION = "Collision des trains {} et {}"
SIGNATURES = {"on": "Prise de service", "off": "Fin de service", "visit": "Visa"}


def in_french(part: str) -> str:
    """The fields go by their letters, so only the lever has a name to translate."""
    return "levier" if part == "lever" else part


def with_track(letter: str, track: int) -> str:
    """§ VII: a request for a station track, and its answer, are followed by the track's number."""
    return f"{letter}-{track}" if track else letter
