"""How long after its simulated due time a move shows on the neighbour's panel.

Two post processes run at speed 1 on loopback, each with a page in Chromium. One signaller speaks on the
telephone. The other page notes the time of the first frame that holds the words. It needs the checkout's
`tests` folder, so run it from there: `python -m bench.panel_latency`.
"""

import json
import statistics
import sys
import time
from pathlib import Path

MOVES = 40
TARGET_MS = 100

_WATCH = """() => {
  const talk = document.querySelector(".talk");
  window.shown = {};
  const note = () => {
    const words = talk.lastChild.lastChild.data;
    requestAnimationFrame(() => (shown[words] ??= Date.now()));
  };
  new MutationObserver(note).observe(talk, { childList: true });
}"""


def measure() -> dict:
    from tests.browser import staged
    from tests.support import line, train

    with staged(line("sncb-single", "AB", train("1", "A", "B", "09:00"), start=0), engine="grpc") as show:
        speaker = show.panel("A", "Speaker")
        listener = show.panel("B", "Listener", reduced_motion="no-preference")
        listener.evaluate(_WATCH)
        show.start()
        speaker.locator(".guide").wait_for()
        for number in range(MOVES):
            speaker.get_by_label("In your own words").fill(f"Message {number}")
            speaker.keyboard.press("Enter")
            time.sleep(0.5)
        listener.wait_for_function(f"() => shown['Message {MOVES - 1}']")
        shown = listener.evaluate("shown")
        midnight_ms = show.call(lambda: 1000 * time.time() - show.take.session.now)
        late = sorted(shown[event.text] - midnight_ms - event.t for event in show.of("telephone"))
    return {
        "moves": len(late),
        "median_ms": round(statistics.median(late), 1),
        "worst_ms": round(late[-1], 1),
        "target_ms": TARGET_MS,
        "met": late[-1] <= TARGET_MS,
    }


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    result = measure()
    print(json.dumps(result))
    sys.exit(not result["met"])
