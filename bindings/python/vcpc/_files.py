"""Paths and open files."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ._errors import Error
from ._values import flat, is_set

FilePath = str | os.PathLike[str]
File = FilePath | IO[Any]
"""A path, or a file that is open for reading, as text or as bytes."""

_PIECE = 1 << 16


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def is_open(value: object) -> bool:
    return hasattr(value, "read") and not is_path(value)


def path_list(paths: Any) -> list[Any]:
    """Several paths, or a list of one. A set is sorted, so that trees get the same numbers in every run."""
    if is_path(paths):
        return [paths]
    if is_open(paths) or any(map(is_open, paths := paths if is_set(paths) else list(flat(paths, "paths")))):
        raise TypeError("expected paths here, not open files")
    return sorted(paths, key=os.fsencode) if is_set(paths) else list(paths)


@contextmanager
def contents(file: Any) -> Iterator[str | bytes]:
    """The rest of an open file. An error about it gets the file's name."""
    try:
        yield file.read()
    except Error as error:
        if isinstance(name := getattr(file, "name", None), str):
            error.args = (f"{name}: {error}",)
        raise


@contextmanager
def as_path(file: Any, role: str) -> Iterator[Any]:
    """A path with the file's content, for the calls that take only paths."""
    if not is_open(file):
        yield file
        return
    with tempfile.TemporaryDirectory() as folder:
        path, content = Path(folder, role), file.read()
        # The mark says that this is UTF-8, whatever encoding has been named for the other file.
        path.write_bytes(
            content.removeprefix("\ufeff").encode("utf-8-sig") if isinstance(content, str) else content
        )
        with _under_its_name(file, path, role):
            yield path


@contextmanager
def _under_its_name(file: Any, path: FilePath, role: str) -> Iterator[None]:
    """An error about a path that stands for an open file names that file."""
    try:
        yield
    except Error as error:
        name = getattr(file, "name", role)
        error.args = (str(error).replace(str(path), name if isinstance(name, str) else role),)
        raise


def _pour(file: Any, sink: int, failures: list[Exception]) -> None:
    # `read` would wait for a full piece, and hold back what has come already.
    read = getattr(file, "read1", None) or getattr(file, "readline", file.read)
    try:
        while piece := read(_PIECE):
            rest = memoryview(piece.encode() if isinstance(piece, str) else piece)
            while rest:
                rest = rest[os.write(sink, rest) :]
    except Exception as failure:
        failures.append(failure)
    finally:
        os.close(sink)


@contextmanager
def as_pipe(file: Any) -> Iterator[Any]:
    """As `as_path`, but where pipes have paths, the content passes through one as it comes."""
    if not os.path.isdir("/dev/fd"):
        with as_path(file, "file") as path:
            yield path
        return
    source, sink = os.pipe()
    failures: list[Exception] = []
    threading.Thread(target=_pour, args=(file, sink, failures), daemon=True).start()
    try:
        with _under_its_name(file, f"/dev/fd/{source}", "file"):
            yield f"/dev/fd/{source}"
    except Error:
        # The text was cut short, and the cause of that says more.
        if not failures:
            raise
    finally:
        os.close(source)
    if failures:
        raise failures[0]
