"""Each face in a real browser. `show.offered` lists the moves that the guide found no control for."""

import pytest
from playwright.sync_api import expect

from blockpost.line.systems import SYSTEMS
from tests.browser import TABLET
from tests.support import at, fault, line, train

TRAIN = train("1", "A", "B", "06:00")
START = at("05:59")


def two_posts(system, *items, **keys):
    return line(system, "AB", TRAIN, *items, km=1.5, start=START, **keys)


@pytest.mark.parametrize("system", ["sncb-telephone", "sncb-single"])
def test_a_train_is_passed_by_the_keyboard_alone(stage, system):
    show = stage(two_posts(system), speed=30)
    ada = show.panel("A", "Ada")
    show.start()
    show.follow_guide([ada], lambda: show.of("arrive"), keyboard=True)

    assert (show.offered, show.of("enter")[0].authority) == ([], "signal")


@pytest.mark.parametrize("variant", SYSTEMS["sncf-manual"].variants)
def test_each_sncf_instrument_has_a_control_for_every_step(stage, variant):
    keys = {"km": 1, "start": START, "section": {"variant": variant}}
    show = stage(line("sncf-manual", "AbC", train("1", "A", "C", "05:59:20"), **keys), speed=30)
    bo = show.panel("B", "Bo", size=TABLET)
    show.start()
    show.follow_guide(
        [bo], lambda: show.of("arrive") and len(show.of("signal", signal="to-C", aspect="clear")) == 2
    )

    assert show.offered == []
    assert bo.evaluate("document.documentElement.scrollWidth") == TABLET[0]


def test_a_stuck_field_is_unsealed_and_worked_by_hand(stage):
    show = stage(
        two_posts("sncb-single", fault("field", "05:59", post="B", toward="A", field="T", mode="stuck")),
        speed=30,
    )
    bo = show.panel("B", "Bo")
    show.start()
    show.follow_guide([bo], lambda: show.of("device", device="hand-T"))

    assert show.offered == []
    expect(bo.get_by_role("button", name="Work by hand: Transmitter (seal broken)")).to_be_visible()


def test_a_refused_move_says_why_with_its_article_in_either_language(stage):
    show = stage(two_posts("sncb-single"))
    ada = show.panel("A", "Ada")
    show.start()
    ada.get_by_role("button", name="Block signal").click()
    expect(ada.get_by_role("alert")).to_contain_text("No release has been receivedRGS-II 405.1")
    ada.get_by_role("button", name="Français").click()
    expect(ada.get_by_role("alert")).to_contain_text("Aucun déblocage n’a été reçu")

    ada.get_by_role("button", name="Magnéto").click()
    expect(ada.get_by_role("alert")).to_contain_text("aucun poussoir")


def test_the_taster_is_read_from_its_rhythm_and_rings_the_neighbours_bell(stage):
    show = stage(two_posts("sncb-single"))
    ada, bo = show.panel("A", "Ada"), show.panel("B", "Bo")
    bo.evaluate(
        """() => {
          window.heard = { tones: 0, flashes: 0 };
          const start = OscillatorNode.prototype.start;
          OscillatorNode.prototype.start = function (when) { heard.tones++; start.call(this, when); };
          const flash = ([change]) => (heard.flashes += change.target.matches(".ringing"));
          new MutationObserver(flash).observe(document.querySelector(".side .gong"), { attributes: true });
        }"""
    )
    show.start()
    expect(ada.locator(".guide")).to_be_visible()
    # The taps are timed by a clock of our own, so that a busy machine cannot change their rhythm.
    ada.evaluate(
        """(gaps) => {
          let now = performance.now();
          performance.now = () => now;
          for (const gap of gaps) {
            now += gap;
            document.querySelector("[aria-label=Taster]").dispatchEvent(new MouseEvent("click"));
          }
          delete performance.now;
        }""",
        [0, 300, 900, 250, 1_200],
    )

    expect(bo.locator(".talk")).to_contain_text("= A 1, ask for the line")
    assert [event.rhythm for event in show.of("bell")] == ["2-2-1"]
    bo.wait_for_function("() => heard.flashes > 0 && heard.tones >= 5 * 4")


def test_a_divided_train_is_seen_without_its_tail_lamp(stage):
    show = stage(two_posts("sncb-telephone", fault("divide", "06:00:50", train="1")), speed=60)
    watcher = show.panel("B", role="observer")
    show.start()
    expect(watcher.locator(".train .tail-lamp")).to_have_count(1)
    watcher.get_by_role("button", name="Trains seen").click()

    expect(watcher.locator(".page")).to_contain_text("Train 1 has passed with NO TAIL LAMP")
    expect(watcher.locator(".train .tail-lamp")).to_have_count(0)
