"""Holds an exercise in a thread, and works its pages in the system's Chromium."""

import json
import os
import shutil
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import trio

from tests.support import Run

PATIENCE_S = 150
WORKING_SPEED = 3
EXPECT_MS = 40_000
LAPTOP, TABLET = (1366, 768), (820, 1180)
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_MAC = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"

# Finds what a beginner would click next, and scrolls to it. For a bell, that is its code on the card.
_NEXT = """() => {
  const text = document.getElementById("guide-text");
  const lit = document.querySelector(".lit:not([data-tapped])") ?? document.getElementById("do-it");
  if (!text || !lit) return null;
  lit.scrollIntoView({ block: "nearest" });
  const { x, y, width, height } = (lit.querySelector(".halo") ?? lit).getBoundingClientRect();
  const label = (lit.ariaLabel ?? lit.textContent) + lit.ariaPressed;
  const step = text.dataset.move + text.textContent + label;
  return { x: x + width / 2, y: y + height / 2, move: text.dataset.move, offered: lit.id === "do-it", step };
}"""


# The guide may move on between our look and our click or key. A person would see that, and hold back.
# A drawn control answers Enter itself, with no click.
_HOLD_BACK = """(on) => {
  window.holdBack ??= (event) => {
    if (event.target.closest(".lit, #do-it") || (event.key && event.key !== "Enter")) return;
    event.stopPropagation();
    if (event.key) event.preventDefault();
  };
  const listen = on ? addEventListener : removeEventListener;
  for (const type of ["click", "keydown"]) listen(type, window.holdBack, true);
}"""


def find_chromium():
    return next(filter(None, map(shutil.which, (os.environ.get("CHROMIUM", ""), *_PROGRAMS, _MAC))), None)


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=EXPECT_MS)
    with sync_playwright() as playwright:
        quiet = ["--no-proxy-server", "--disable-gpu", "--mute-audio"]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=quiet)
        try:
            yield browser
        finally:
            browser.close()


class Show:
    """A running exercise. Its methods may be called from any thread but the exercise's own."""

    def __init__(self, script, browser, **request):
        from blockpost.orchestrator.exercise import Exercise, Request, Script

        script = script if isinstance(script, Script) else Script.fresh(script)
        self.exercise = Exercise(script, Request(**{"engine": "memory", **request}))
        self.offered = []
        """The moves for which the guide found no control, and offered its own button."""
        self.errors = []
        self._browser, self._contexts = browser, []
        self._failure = None
        self._opened = threading.Event()
        self.exercise.on_open = self._opened.set
        self._thread = threading.Thread(target=self._hold, daemon=True)
        self._thread.start()
        self.wait(self._opened.is_set)

    def _hold(self):
        async def main():
            self._token = trio.lowlevel.current_trio_token()
            await self.exercise.run()

        try:
            trio.run(main)
        except BaseException as error:
            self._failure = error

    @property
    def take(self):
        return self.exercise.take

    def call(self, function, *arguments):
        return trio.from_thread.run_sync(function, *arguments, trio_token=self._token)

    def start(self, speed=None):
        self.call(lambda: self.take.pace(running=True, speed=speed))

    def pause(self):
        self.call(lambda: self.take.pace(running=False))

    def inject(self, fault):
        self.call(self.take.inject, fault)

    def of(self, kind, **fields):
        return Run(list(self.take.events), None).of(kind, **fields)

    def wait(self, condition, meanwhile=lambda: None):
        deadline = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            if self._failure:
                raise self._failure
            assert time.monotonic() < deadline, f"still waiting; the last events: {self.take.events[-8:]}"
            meanwhile()
            time.sleep(0.02)
        return result

    def page(self, link, language="en", size=LAPTOP, **options):
        """A page in a browser context of its own, so that it shares nothing with the others."""
        viewport = {"width": size[0], "height": size[1]}
        options = {"reduced_motion": "reduce", "ignore_https_errors": True, **options}
        context = self._browser.new_context(viewport=viewport, locale=language, **options)
        context.set_default_timeout(EXPECT_MS)
        self._contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.errors.append(error.stack or error.message))
        page.on("console", self._heed)
        page.goto(link)
        return page

    def _heed(self, message):
        if message.type == "error" and "WebSocket" not in message.text:
            self.errors.append(f"{message.text} {message.location['url']}")

    def panel(self, post, name=None, role="signaller", **options):
        page = self.page(self.exercise.seats[post].link(role), **options)
        self.wait(lambda: self.errors or page.locator("dialog[open]").count())
        assert not self.errors, self.errors
        if name:
            page.locator("dialog input").fill(name)
            page.locator("dialog .primary").click()
            page.locator("main:not(.watching)").wait_for()
        else:
            page.keyboard.press("Escape")
        return page

    def desk(self, role="instructor", **options):
        page = self.page(self.exercise.link(role), **options)
        self.wait(lambda: self.errors or page.locator("main").count())
        assert not self.errors, self.errors
        return page

    def follow_guide(self, pages, until, *, keyboard=False):
        """Work whatever is lit on each page. A step is repeated only if the guide stays on it for long.

        The clock is slowed while there is something to do, so that a busy machine is not a slow signaller.
        """
        last, cruising = {}, self.take.speed

        def pace(speed):
            if speed != self.take.speed and self.take.live:
                self.call(lambda: self.take.pace(speed=speed))

        def work():
            for page in pages:
                found = page.evaluate(_NEXT)
                step, at = last.get(page, (None, 0))
                if not found:
                    last.pop(page, None)
                elif found["step"] != step or time.monotonic() > at + 3:
                    last[page] = found["step"], time.monotonic()
                    pace(min(cruising, WORKING_SPEED))
                    if found["offered"]:
                        self.offered.append(json.loads(found["move"]))
                    if keyboard:
                        page.keyboard.press("g")
                        while (
                            page.locator(":focus:not(.lit, #do-it), :focus[data-tapped]").count()
                            and page.locator(".lit[data-tapped]").count()
                        ):
                            page.keyboard.press("Tab")
                        page.keyboard.press("Enter")
                    else:
                        page.mouse.click(found["x"], found["y"])
            if not last:
                pace(cruising)
            assert not self.errors, self.errors

        for page in pages:
            page.evaluate(_HOLD_BACK, True)
        self.wait(until, work)
        pace(cruising)
        for page in pages:
            page.evaluate(_HOLD_BACK, False)

    def close(self):
        """Finish the exercise, and give the folder of its record."""
        for context in self._contexts:
            context.close()
        self._contexts = []
        if self._thread.is_alive():
            self.call(self.exercise.close)
            self._thread.join(PATIENCE_S)
        if self._failure:
            raise self._failure
        assert not self.errors, self.errors
        return self.take.folder.path


@contextmanager
def staged(script, **request):
    """An exercise and a browser, outside pytest."""
    with TemporaryDirectory() as folder, chromium() as browser:
        show = Show(script, browser, **{"out": Path(folder, "run"), **request})
        try:
            yield show
        finally:
            show.close()


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="Playwright is not installed")
    if not find_chromium():
        pytest.skip("there is no Chromium; install it, or name it in the variable CHROMIUM")
    with chromium() as launched:
        yield launched


@pytest.fixture
def stage(browser, tmp_path):
    """Starts exercises from a scenario or a `Script`, and the keys of a `Request`."""
    shows = []
    with ExitStack() as stack:

        def start(script, **request):
            shows.append(Show(script, browser, **{"out": tmp_path / f"run{len(shows)}", **request}))
            stack.callback(shows[-1].close)
            return shows[-1]

        yield start
