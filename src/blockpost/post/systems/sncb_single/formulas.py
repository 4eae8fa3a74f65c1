"""What is said on the telephone about the instrument, besides the announcements of telephone block."""

from blockpost.post.systems.sncb_telephone import formulas
from blockpost.post.systems.sncb_telephone.formulas import Formula, Formulas

_UNDERSTOOD = ("understood",)

FORMULAS: Formulas = {
    **formulas.FORMULAS,
    "error": Formula("Déblocage par erreur.", _UNDERSTOOD, "Déblocage par erreur"),
    "unseal": Formula("Je déplombe : {about}.", _UNDERSTOOD, "Déplombage {about}"),
    "trigger": Formula("Déclencheur dérangé.", _UNDERSTOOD, "Déclencheur dérangé"),
    "deranged": Formula("Appareil dérangé : block par téléphone.", _UNDERSTOOD, "Appareil dérangé"),
    "understood": Formula("Compris.", written="Compris"),
    "resume": Formula("Reprise du block par appareils.", ("resumed", "wait"), "Reprise des appareils"),
    "resumed": Formula("Compris : appareils repris.", written="Compris"),
    "wait": Formula("Attendez.", written="Attendez"),
    "error?": Formula("Avez-vous transmis un déblocage par erreur ?", ("no-release", "meant")),
    "meant": Formula("Le déblocage a été transmis pour un train accepté."),
    "no-release": Formula("Aucun déblocage n'a été transmis."),
    "release?": Formula("Avez-vous transmis le déblocage ?", ("released", "not-released")),
    "released": Formula("Le déblocage a été transmis."),
    "not-released": Formula("Je ne peux pas débloquer : ma réponse B est annulée."),
    "receiver?": Formula("Avez-vous bloqué votre récepteur ?", ("receiver-blocked", "receiver-not-blocked")),
    "receiver-blocked": Formula("Le récepteur a été bloqué."),
    "receiver-not-blocked": Formula("Le récepteur n'a pas été bloqué."),
    "control?": Formula(
        "Avez-vous bloqué le champ de contrôle ?", ("control-blocked", "control-not-blocked")
    ),
    "control-blocked": Formula("Le champ de contrôle a été bloqué."),
    "control-not-blocked": Formula("Le champ de contrôle n'a pas été bloqué."),
}

QUESTIONS = ("error?", "release?", "receiver?", "control?")
FALL_BACKS = ("trigger", "deranged")
"""The announcements that put the section under telephone block."""

ORDER = "Franchissez le signal de block à l'arrêt : block par téléphone, section libre jusqu'à {}."
