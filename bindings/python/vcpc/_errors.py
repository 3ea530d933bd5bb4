"""Exceptions and warnings. Running out of memory raises the built-in `MemoryError`."""


class Placed(Exception):
    line: int | None = None
    """For an error in text, its line, counting from 1."""
    column: int | None = None
    """For an error in text, its column, counting characters from 1."""
    row: int | None = None
    """For an error in a frame, the position of its row, counting from 0."""


class Error(Placed):
    """Any failure of the library."""


class Warning(Placed, UserWarning):
    """A close choice, structure that is left out, or an option that does nothing."""


class InputError(Error, ValueError):
    """A bad argument, or something that is no tree, no code, or does not parse."""


class ReadError(Error, OSError):
    """A file could not be read or written."""


class LimitReached(Error):
    """The call gave up at a limit. The answer is unknown."""


class CountOverflow(Error, OverflowError):
    """A number is too large to hold."""


class Cancelled(Error):
    """The progress callback returned False."""


class Unsupported(Error):
    """The request is well formed, but this release cannot serve it."""
