"""What is said on the telephone. Those marked with an article are the rulebook's own words."""

from typing import NamedTuple

from blockpost.line.clock import HOUR, MINUTE


class Formula(NamedTuple):
    label: str
    text: str
    outbound: bool
    """It concerns the track on which the speaker sends trains."""
    article: str = ""


GUARDS = {
    "announce": Formula("Announce a train", "J'annonce train n° {train}", True, "SNCF 11"),
    "announce-occupied": Formula(
        "Announce a train sent with MV", "J'annonce train n° {train} en canton occupé", True, "SNCF 7"
    ),
    "clear": Formula("Give line clear", "Voie libre derrière train n° {train}", False, "SNCF 11"),
    "enquiry": Formula("Ask after a train", "Qu'en est-il du train n° {train} ?", True),
    "occupied": Formula("Answer: not clear", "Le train n° {train} n'a pas dégagé le canton", False),
    "left": Formula("Answer: it has left", "Le train n° {train} a dégagé le canton", False),
    "substitute": Formula(
        "Go over to telephone block",
        "Cantonnement téléphonique substitué au block sur voie {track} à {time}",
        True,
        "SNCF 10",
    ),
    "resume": Formula(
        "Resume normal working", "Service normal du block repris sur voie {track} à {time}", True, "SNCF 12"
    ),
    "untimely": Formula(
        "Query an early line clear",
        "Voie libre reçue trop tôt derrière train n° {train}. L'avez-vous rendue ?",
        True,
    ),
    "slip": Formula("Answer: my error", "Voie libre rendue par erreur", False),
    "no-slip": Formula("Answer: not my doing", "Je n'ai pas rendu voie libre", False),
    "ask-complete": Formula(
        "Ask whether a train was complete", "Le train n° {train} est-il parvenu complet ?", True
    ),
    "complete": Formula("Answer: complete", "Le train n° {train} est bien parvenu complet", False),
    "not-complete": Formula("Answer: not seen complete", "Je n'ai pas vu le train n° {train} complet", False),
    "ask-assurance": Formula(
        "Ask the station master whether the section is clear",
        "Le canton entre les postes {first} et {second} est-il libre ?",
        True,
    ),
    "ask-switch": Formula("Ask to switch out or in", "Puis-je cesser ou reprendre le service ?", False),
    "switch-agreed": Formula("Answer: you may switch", "Canton libre, block normal : vous le pouvez", True),
    "switch-refused": Formula("Answer: do not switch", "Attendez", True),
}
WITH_BULLETIN = " porteur du bulletin MV n° {number}"
"""Added to "clear" (art. 9)."""
BY_TELEPHONE = " J'attends voie libre par téléphone."
"""Added to "enquiry" when the instrument's line clear would not do."""

NOTICES = {
    "switched-out": Formula("", "Service du block cessé à {time}", False),
    "switched-in": Formula("", "Service du block repris à {time}", False),
}

_NEXT = "expédié sans ordre de marche à vue entre les postes {first} et {second}"
MASTERS = {
    "last-sent": Formula(
        "",
        "Dernier train expédié vers {to} est train n° {train} à {time}. Prochain train pourra-t-il être "
        + _NEXT
        + " ?",
        True,
        "SNCF 10",
    ),
    "last-received": Formula(
        "",
        "Dernier train reçu de {to} est bien train n° {train} à {time}. Prochain train pourra être " + _NEXT,
        False,
        "SNCF 10",
    ),
    "not-received": Formula("", "Je n'ai pas reçu le train n° {train}", False),
    "assurance": Formula("", "Le canton entre les postes {first} et {second} est libre", True),
    "ask-wrong-line": Formula("", "Puis-je expédier train n° {train} à contre-sens ?", True),
    "wrong-line-agreed": Formula(
        "", "Expédiez train n° {train} à contre-sens après l'arrivée du train n° {last}", False
    ),
    "wrong-line-withdraw": Formula("", "J'annule ma demande pour le train n° {train} à contre-sens", True),
    "wrong-line-withdrawn": Formula("", "Demande annulée pour le train n° {train}", False),
    "wrong-line-announce": Formula("", "J'annonce train n° {train}", True),
    "wrong-line-clear": Formula("", "Voie libre derrière train n° {train}", False),
}

FORMULAS = GUARDS | NOTICES | MASTERS
THROUGH = frozenset({*MASTERS, "ask-assurance"})
"""These are for a station, and intermediate posts put them through."""


def hour(t: int) -> str:
    return f"{t // HOUR % 24} h {t // MINUTE % 60:02} m"
