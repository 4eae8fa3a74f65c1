import sqlite3
from contextlib import closing

import pytest

from blockpost.line.inputs import Reply, Sight
from blockpost.post.host.journal import Journal, JournalError, Run

RUN = Run("run", "A", "line", b"scenario")


def opened(path):
    return closing(Journal(path, survive_power_cut=False))


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "journal.sqlite"
    with opened(path) as journal:
        journal.begin(RUN)
        for number in (1, 2, 3):
            journal.append(
                number, 100 * number, [Sight("head_in", f"train-{number}", "B")], Reply([], [], None)
            )
    return path


def execute(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(sql).fetchall()


def test_it_gives_back_its_steps_and_counts_starts(path):
    with opened(path) as journal:
        assert journal.take_up().incarnation == 2
        assert [(step.t, step.inputs[0].train) for step in journal.steps()] == [
            (100, "train-1"),
            (200, "train-2"),
            (300, "train-3"),
        ]


def test_undone_steps_are_set_aside_and_not_destroyed(path):
    with opened(path) as journal:
        journal.undo_after(1)
        assert [step.number for step in journal.steps()] == [1]
    assert execute(path, "SELECT number FROM undone") == [(2,), (3,)]


def test_a_new_run_keeps_the_old_file(path):
    with opened(path) as journal:
        journal.begin(Run("other", "A", "line", b""))
        assert list(journal.steps()) == []
    assert execute(path.with_name("journal-1.sqlite"), "SELECT count(*) FROM step") == [(3,)]


def test_one_changed_byte_is_found(path):
    path.write_bytes(path.read_bytes().replace(b"train-2", b"train-7"))

    with opened(path) as journal, pytest.raises(JournalError, match=r"damaged: step 2 .* file is kept"):
        list(journal.steps())


def test_a_missing_step_is_found(path):
    execute(path, "DELETE FROM step WHERE number = 2")

    with opened(path) as journal, pytest.raises(JournalError, match="step 2 is missing"):
        list(journal.steps())


def test_a_file_that_is_no_database_is_left_as_it_is(path):
    path.write_bytes(b"not a database" * 999)

    with pytest.raises(JournalError, match="is damaged"):
        opened(path)
    assert path.read_bytes() == b"not a database" * 999


def test_a_newer_format_is_refused(path):
    execute(path, "PRAGMA user_version = 2")

    with pytest.raises(JournalError, match="has format 2, and this Blockpost reads format 1"):
        opened(path)
