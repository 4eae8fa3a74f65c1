"""What Nord automatic block adds to a scenario."""

from blockpost.line.catalogue.nord_automatic.checks import problems
from blockpost.line.catalogue.nord_automatic.expansion import expand
from blockpost.line.catalogue.nord_automatic.faults import KINDS, targets

__all__ = ["ARTICLES", "KINDS", "MOVES", "expand", "problems", "targets"]

MOVES = {
    "lock-handle": "turn the central lock's handle for trains from `toward`; `code` is open, closed or keys",
    "take-key": "take the Bouré key out of the central lock",
    "return-key": "put the Bouré key back",
    "press-button": "hold the push button, which lifts the absolute stop",
    "release-button": "let the push button go",
    "annul-approach": "break the seal and lift the approach locking for one stroke of the handle",
    "annul-check": "do without the closure check for one stroke of the handle",
    "panel-order": "order the train that stands at the entry panel to pass it",
    "panel-switch": "turn the sealed switch of the panel whose signal is `part`; `code` is stop or automatic",
    "report-defect": "write down a defect of the panel whose signal is `part`, and call the technician",
    "say": "say `text` on the telephone",
}

ARTICLES = {
    "Nord I.2": "A panel is put to stop by its sealed switch",
    "Nord I.4": "Late lighting betrays a track relay",
    "Nord II.1": "A dark panel is reported",
    "Nord II.3 keys": "The Bouré keys are freed",
    "Nord II.3 check": "The closure check is not obtained",
    "Nord II.3 button": "The push button lifts the absolute stop",
    "Nord II.3 seal": "The approach locking is annulled",
    "Nord II.4 bell": "Two reds appear with the signals open",
    "Nord II.4 telephone": "A driver telephones from the entry panel",
    "Nord II.4 order": "A train is ordered past the entry panel",
}
