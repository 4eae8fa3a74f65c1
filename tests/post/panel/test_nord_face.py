"""The Nord face in a browser."""

from tests.nord import express, fails, line


def states(show, device):
    return [event.state for event in show.of("device", post="B", device=f"{device} from-A")]


def test_the_guide_leads_a_beginner_through_shunting_and_a_failed_entry_panel(stage):
    shunting = fails("nord-shunting", start="05:55", until="05:59")
    show = stage(line(express(), shunting, fails("battery", "entry", start="06:02")), speed=60)
    page = show.panel("B", name="Ada")
    show.start()
    show.follow_guide([page], until=lambda: show.of("order"))
    assert states(show, "handle")[:2] == ["closed", "keys"]
    assert states(show, "key") == ["out", "in"]
    assert show.offered == []


def test_the_lock_is_worked_by_keyboard_in_french_and_refuses_in_french(stage):
    show = stage(line(express(depart="08:00")), speed=1)
    page = show.panel("B", name="Ada", language="fr")
    show.start()
    lock = page.get_by_role("group", name="Serrure centrale, trains venant de A")
    lock.get_by_role("button", name="Clés libérées").press("Enter")
    page.get_by_text("la manette n'avance que d'un cran à la fois").first.wait_for()
    lock.get_by_role("button", name="Signaux fermés").press("Enter")
    lock.get_by_role("img", name="Contrôle de fermeture: rouge").wait_for()
    page.get_by_role("img", name="Panneau du km 6.3 : Arrêt absolu, indice NF").wait_for()
    assert states(show, "handle") == ["closed"]
