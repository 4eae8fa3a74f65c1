"""Each rule of the protocol, broken once."""

import re
from pathlib import Path

import pytest

from blockpost.line.generated.control_pb2 import WorkResponse
from blockpost.line.layout import Layout
from blockpost.orchestrator.engines.grpc import answers as module
from blockpost.orchestrator.engines.grpc.answers import IDLE_STEPS_MAX, Answers, ProtocolViolation
from tests.orchestrator.engines.rig import small

SPEECH = {"speech": {"code": "A"}}
ROW = [{"column": "a", "text": "1"}]


def response(**kind):
    return WorkResponse(**kind).SerializeToString()


def events(*each):
    return response(stepped={"events": each})


@pytest.fixture
def answers():
    answers = Answers(Layout(small()), "B")
    answers.opened(response(opened={"protocol": 1}))
    return answers


@pytest.mark.parametrize(
    ("rule", "data"),
    [
        ("unreadable", b"\xff\xff\xff"),
        ("wrong-answer", response(ticked={})),
        ("wrong-answer", b""),
        ("unknown-value", events({})),
        ("unknown-value", events({"regime": {"toward": "A", "regime": 77}})),
        ("unknown-value", events({"signal": {"signal": "to-A"}})),
        ("not-a-neighbour", response(stepped={"sent": [{"to": "Z", "sequence": 1, "message": SPEECH}]})),
        ("not-a-neighbour", events({"route": {"track": 1}})),
        ("bad-sequence", response(stepped={"sent": [{"to": "A", "sequence": 2, "message": SPEECH}]})),
        ("no-such-wire", response(stepped={"sent": [{"to": "A", "sequence": 1, "message": {"bell": {}}}]})),
        ("bad-wake", response(stepped={"wake_ms": 1_000})),
        ("false-miss", response(stepped={"missed": [{"sender": "A", "sequence": 1}]})),
        ("bad-register", events({"entry": {"register": "../carnet", "row": ROW}})),
        ("bad-register", events(*({"entry": {"register": "r", "row": [{"column": c}]}} for c in "ab"))),
        ("unknown-signal", events({"signal": {"signal": "to-Z", "aspect": "clear"}})),
        ("unknown-train", events({"berth": {"train": "99", "track": 1}})),
        ("unknown-track", events({"berth": {"train": "1", "track": 5}})),
        ("unknown-track", events({"berth": {"train": "1"}})),
        ("unknown-fault", events({"hit": {"index": 0}})),
    ],
)
def test_nonsense_in_a_step_is_named(answers, rule, data):
    with pytest.raises(ProtocolViolation, match=rf"\[{rule}\] by post B at 00:00:01"):
        answers.stepped(data, 1_000, [])


@pytest.mark.parametrize(
    ("rule", "opened"), [("wrong-version", {"protocol": 2}), ("wrong-steps", {"protocol": 1, "steps": 3})]
)
def test_nonsense_on_opening_is_named(answers, rule, opened):
    with pytest.raises(ProtocolViolation, match=rule):
        answers.opened(response(opened=opened))


def test_a_post_cannot_hold_the_run_to_a_crawl(answers):
    for t in range(IDLE_STEPS_MAX + 1):
        answers.stepped(response(stepped={"wake_ms": t + 1}), t, [])

    with pytest.raises(ProtocolViolation, match="bad-wake"):
        answers.stepped(response(stepped={}), IDLE_STEPS_MAX + 1, [])


def test_the_protocol_page_lists_every_rule():
    source = "".join(path.read_text() for path in Path(module.__file__).parent.glob("*.py"))
    page = (Path(__file__).parents[3] / "docs/protocol.md").read_text(encoding="utf-8")

    listed = re.findall(r"^\| `([a-z-]+)` \|", page.partition("## Protocol violations")[2], re.MULTILINE)

    assert set(listed) == set(re.findall(r'broken\(\s*"([a-z-]+)"', source))
