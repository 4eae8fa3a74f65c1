from blockpost.line.generated.input_pb2 import Due
from blockpost.line.generated.wire_pb2 import CarryRequest
from blockpost.post.host.mailbox import Mailbox


def frame(sequence, due_ms, code="B", incarnation=1):
    message = {"speech": {"code": code}}
    return CarryRequest(
        sender="A", incarnation=incarnation, sequence=sequence, due_ms=due_ms, message=message
    )


def found(mailbox, sequence, due_ms):
    message = mailbox.get(Due(sender="A", sequence=sequence, due_ms=due_ms), 0, lambda: True)
    return message and message.code


def test_the_message_of_an_undone_step_is_not_taken_for_the_next_of_its_number():
    mailbox = Mailbox()
    mailbox.put(frame(7, 1_100))

    assert (found(mailbox, 7, 1_100), found(mailbox, 7, 1_900)) == ("B", None)


def test_a_copy_from_an_earlier_incarnation_does_not_replace_a_later_one():
    mailbox = Mailbox()

    news = [mailbox.put(frame(7, 1_100, code, life)) for code, life in (("B", 1), ("X", 2), ("B", 1))]

    assert (news, found(mailbox, 7, 1_100)) == ([True, False, False], "X")


def test_a_message_is_kept_for_its_moment_and_no_longer():
    mailbox = Mailbox()
    mailbox.put(frame(1, 1_000))
    mailbox.put(frame(2, 5_000))
    assert found(mailbox, 1, 1_000) == "B"

    mailbox.put(frame(3, 5_001))
    assert found(mailbox, 1, 1_000) is None
