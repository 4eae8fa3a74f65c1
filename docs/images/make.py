"""Makes the screenshots in this folder: `python -m docs.images.make`, from the top of the checkout."""

from pathlib import Path

from blockpost.orchestrator import examples
from tests.browser import staged

HERE = Path(__file__).parent


def panel():
    with staged(examples.resolve("first-train"), speed=20) as show:
        page = show.panel("B", "Learner", size=(1280, 800))
        show.start()
        show.follow_guide([page], lambda: show.of("arrive"))
        show.follow_guide([page], lambda: show.of("telephone", code="B", to="B"))
        show.start(speed=1)
        page.locator(".control.lit").wait_for()
        page.mouse.move(0, 0)
        page.screenshot(path=HERE / "panel.png")


def desk():
    with staged(examples.resolve("double-failure"), speed=60) as show:
        show.start()
        show.wait(lambda: show.of("enter", train="105"))
        show.start(speed=10)
        show.panel("A", "Learner")
        show.wait(lambda: show.of("telephone", code="clear", train="105"))
        show.start(speed=1)
        page = show.desk(size=(1280, 816))
        page.wait_for_timeout(1_500)
        page.screenshot(path=HERE / "desk.png")


if __name__ == "__main__":
    panel()
    desk()
