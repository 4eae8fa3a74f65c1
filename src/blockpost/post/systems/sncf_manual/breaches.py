"""The article that a move goes against, judged only by what the guard knows."""

from blockpost.line.scenario.schema import Move
from blockpost.post.systems.sncf_manual.side import ManualSide


def breach(side: ManualSide, move: Move, waiting: str, subject: tuple[str, int]) -> str:
    """`waiting` is the train that a bulletin would go to, and `subject` what a message would name."""
    known, do = side.dispatch, move.do
    if do == "open-signal" or (do == "unflag" and side.instrument.arm):
        return _opening(side)
    if do == "bulletin":
        return _bulletin(side, move.code, waiting)
    if do == "say":
        return _message(side, move.code, *subject)
    if do == "line-clear":
        return _line_clear(side, side.reception.concerned(), repeating=False)
    if do in ("announce", "dial", "garage", "unpin"):
        return _instrument(side, move)
    if do == "unblock":
        return "SNCF 12" if known.sent or not known.works or known.regime == "normal" else ""
    if do == "time-interval":
        return "" if known.unanswered else "SNCF 6"
    if do in ("switch-out", "switch-in") and side.temporary:
        return "" if side.temporary.may_switch() else "SNCF 19"
    return ""


def _instrument(side: ManualSide, move: Move) -> str:
    known, reception = side.dispatch, side.reception
    come = next((each for each in reception.arrivals if each.out), None)
    if move.do == "announce":
        return "" if known.sent or (known.last and known.last.to_announce) else "SNCF 4"
    if move.do == "garage":
        return "SNCF 5" if come and come.complete and not reception.is_clear(come) else ""
    if move.do == "unpin":
        return "SNCF 10" if known.failed and side.instrument.pinned else ""
    # At each end, the dial follows the line clear by telephone.
    if move.code == "receive":
        return "SNCF 4" if known.sent else ""
    if move.code != "send" or side.post.now < reception.offer_until:
        return ""
    if come or not side.instrument.passed:
        return _line_clear(side, reception.concerned(), repeating=False) or "SNCF 4"
    return ""


def _opening(side: ManualSide) -> str:
    known = side.dispatch
    if side.single_line.holds:
        return "SNCF 17"
    if known.failed or known.regime != "normal" or known.doubt is not None:
        return "SNCF 10"
    if known.papers or (known.sent and known.sent[-1].bulletin):
        return "SNCF 8"
    return known.reconnoitre or ("SNCF 4" if known.sent else "")


def _bulletin(side: ManualSide, kind: str, train: str) -> str:
    known, post = side.dispatch, side.post
    if side.single_line.holds:
        return "SNCF 17"
    if kind == "S":
        unsure = known.sent or known.papers.keys() - {train} or known.regime != "telephone"
        return "SNCF 11" if unsure else known.reconnoitre
    if known.sent and not known.assists(train):
        tunnel = side.link.spec.tunnel
        if known.deaf:
            return "" if post.now >= known.interval_ends else "SNCF 15" if tunnel else "SNCF 13"
        if tunnel and not known.reconnoitre:
            return "SNCF 15"
        if not known.occupied:
            return "SNCF 6"
    unpinned = side.instrument.variant.rod and not side.instrument.pinned
    unreferred = post.place.tracks and known.consent != train and not known.deaf
    return "SNCF 7" if unpinned or unreferred or side.shows_clear else ""


def _message(side: ManualSide, code: str, train: str, number: int) -> str:
    known, reception = side.dispatch, side.reception
    if code in ("clear", "left"):
        wrong = code == "clear" and number != reception.number_of(train)
        return _line_clear(side, train, repeating=True) or ("SNCF 9" if wrong else "")
    if code in ("announce", "announce-occupied"):
        last = known.last
        if last is None or train != last.train:
            return "SNCF 11"
        return "SNCF 7" if (last.bulletin == "MV") != (code == "announce-occupied") else ""
    if code == "resume":
        if known.technician:
            return "SNCF 10.1"
        return "SNCF 12" if known.sent or known.papers or not known.works else ""
    if code == "complete":
        return "" if reception.whole.get(train) else "SNCF 4.2"
    if code == "no-slip":
        return "SNCF 10.1" if reception.slipped else ""
    return "SNCF 19" if code == "switch-agreed" and not side.lets_switch() else ""


def _line_clear(side: ManualSide, train: str, *, repeating: bool) -> str:
    reception = side.reception
    arrival = next((each for each in reception.arrivals if each.train == train), None)
    if arrival is None:
        if repeating and train in reception.cleared:
            return ""
        return "SNCF 6" if reception.enquiry else "SNCF 4"
    if not reception.is_clear(arrival):
        return "SNCF 5" if arrival.complete else "SNCF 4"
    onward = (each for each in side.post.sides.values() if isinstance(each, ManualSide))
    return "SNCF 4" if any(_uncovered(each, train) for each in onward) else ""


def _uncovered(side: ManualSide, train: str) -> bool:
    """Whether the train has left by this side, and has still to be covered or announced."""
    known, last = side.dispatch, side.dispatch.last
    if not (known.behind and last and last.train == train):
        return False
    return side.instrument.lever or last.to_announce or last.to_tell
