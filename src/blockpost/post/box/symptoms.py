"""Everything that a signaller can find wrong in a box."""

from typing import NamedTuple


class Symptom(NamedTuple):
    articles: str
    """For a mechanical frame, for one with electric locks, and for an electric box."""
    urgent: bool
    """Whether the technician is called out for it (art. 243), or only told when he next comes (244)."""
    english: str
    french: str
    causes: tuple[str, ...]
    """The faults that the technician looks for, each as its kind and any modes."""


SYMPTOMS = {
    "point": Symptom(
        "103 108 232",
        False,
        "Point {} does not obey",
        "l'aiguillage {} n'obéit pas",
        ("point jammed obstructed fuse rod", "detection"),
    ),
    "lock": Symptom(
        "104 109 109", True, "The lock of point {} is stuck", "verrou {} dérangé", ("point-lock",)
    ),
    "trailed": Symptom("234 234 234", True, "Point {} has been trailed", "aiguillage {} talonné", ()),
    "selector": Symptom(
        "210 210 210",
        True,
        "Point {} ignores its route's command",
        "commande automatique de l'aiguillage {} dérangée",
        ("point selector",),
    ),
    "circuit": Symptom(
        "112 112 240",
        False,
        "Track circuit {} shows occupied with nothing on it",
        "circuit de voie {} dérangé",
        ("track-circuit",),
    ),
    "coupling": Symptom(
        "112 112 236",
        True,
        "Route {} gets no coupling",
        "pas d'accouplement pour l'itinéraire {}",
        ("route coupling",),
    ),
    "pedal": Symptom("114 114 238", False, "Pedal {} has not worked", "raté de la pédale {}", ("box-pedal",)),
    "release": Symptom(
        "114 114 238",
        False,
        "Route {} is not released",
        "l'itinéraire {} n'est pas libéré",
        ("route release",),
    ),
    "signal": Symptom(
        "105 117 236", True, "Signal {} stays at stop", "le signal {} reste fermé", ("box-signal stop",)
    ),
    "flashing": Symptom(
        "145 145 145",
        True,
        "Signal {} does not flash",
        "les feux du signal {} ne clignotent pas",
        ("box-signal stop",),
    ),
    "replacement": Symptom(
        "118 118 244",
        False,
        "Signal {} does not go back by itself",
        "raté de la fermeture automatique du signal {}",
        ("box-signal open",),
    ),
    "check": Symptom(
        "237 237 237",
        True,
        "Signal {} is not proved at stop",
        "le signal {} ne contrôle pas fermé",
        ("box-signal check",),
    ),
    "lamp": Symptom(
        "129 130 133", False, "A lamp of signal {} is out", "feu du signal {} éteint", ("box-lamp",)
    ),
    "diagram-lamp": Symptom(
        "241 241 241", False, "A lamp of the diagram is out", "lampe du T.C.O. éteinte", ("diagram lamp",)
    ),
    "diagram": Symptom(
        "254bis 254bis 254bis", True, "The diagram is dark", "T.C.O. hors service", ("diagram dark",)
    ),
    "invitation": Symptom(
        "115 115 115",
        True,
        "The invitation bell is dumb",
        "sonnerie d'invitation dérangée",
        ("box-bell invitation",),
    ),
    "bell": Symptom(
        "116 116 116",
        True,
        "The detection bell is dumb",
        "sonnerie de contrôle des aiguillages dérangée",
        ("box-bell detection",),
    ),
    "lost": Symptom(
        "223 223 223",
        True,
        "The lost-command lamp stays out",
        "dispositif de commande perdue dérangé",
        ("lost-command",),
    ),
    "direction": Symptom(
        "143 143 143",
        True,
        "The direction locking toward {} does not answer",
        "enclenchement du sens de marche vers {} dérangé",
        ("direction-lock",),
    ),
    "mains": Symptom(
        "128 128 254bis",
        True,
        "The mains have failed",
        "courant du réseau public interrompu",
        ("power mains",),
    ),
    "supply": Symptom(
        "128 128 254bis",
        True,
        "A supply of the box has failed",
        "alimentation du poste dérangée",
        ("power motor control local",),
    ),
    "charger": Symptom(
        "128 128 128",
        True,
        "The charging ammeter is at 0, though the cabin has light",
        "ampèremètre à 0, circuit local dérangé",
        ("power charger",),
    ),
    "weak": Symptom(
        "127 127 127", True, "The windows are slow and the bells faint", "piles affaiblies", ("power weak",)
    ),
    "flat": Symptom("127 127 127", True, "The cells give no current", "piles épuisées", ("power flat",)),
    "slot": Symptom(
        "112 112 225",
        False,
        "The block's release toward {} is not received",
        "récepteur de block vers {} dérangé",
        ("box-slot receiver",),
    ),
    "slot-lamp": Symptom(
        "242 242 242",
        False,
        "The block lamp toward {} is out",
        "lampe de block vers {} éteinte",
        ("box-slot lamp",),
    ),
    "fire": Symptom("153 153 153", True, "There is a fire in the box", "incendie au poste", ("fire",)),
}
