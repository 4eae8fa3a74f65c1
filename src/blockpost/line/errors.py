"""The errors that reach a user as a message and an exit status."""


class BlockpostError(Exception):
    """An error that says where, what and how to mend it. It is printed with no traceback."""

    exit_status = 3


class BadInput(BlockpostError):
    """A file, a flag or a request is wrong."""

    exit_status = 2


class CannotRun(BlockpostError):
    """The input is sound but the run could not be carried out: a port in use, a post unreachable."""
