"""Keyword options, progress and Ctrl-C."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import FrameType
from typing import Any, Literal, TypedDict

from ._errors import Cancelled
from ._native import Handle, as_bytes, c_string, call, constant, lib

Relation = Literal["subtree", "ordered", "rooted", "complete", "unrooted", "topological", "minor"]
"""A meaning of "inside"."""


class Options(TypedDict, total=False):
    """The keywords that longer calls take. A call ignores those that do not concern it."""

    threads: int
    """The most threads to use. The default, 0, is one for each core."""
    progress: Callable[[int, int], bool | None]
    """Told (done, total) for the current stage. Returning False raises `Cancelled`."""
    wildcard: str | int
    """A label that, in a pattern, matches any label."""
    work_limit: int
    memory_limit: int
    input_limit: int
    label_limit: int
    results_limit: int
    format: Literal["auto", "bracket", "newick", "json", "sexpr", "conllu", "csv"]
    encoding: str
    decimal_mark: Literal[".", ","]
    coloring: Literal["all", "leaves", "inner", "shape"]
    label_field: str
    """The column, JSON key or NHX tag of labels. The other fields are named alike."""
    id_field: str
    parent_field: str
    tree_field: str
    children_field: str
    source_field: str
    target_field: str
    weight_field: str
    graph_field: str
    merge_field: str


class _Settings(Handle):
    _free = lib.vcpc_options_free

    def set(self, name: str, value: Any) -> None:
        subject, _, family = name.rpartition("_")
        if family == "limit":
            call(lib.vcpc_options_set_limit, self, constant(family, subject), value)
        elif family == "field":
            call(lib.vcpc_options_set_field, self, constant(family, subject), c_string(value))
        elif name == "threads":
            call(lib.vcpc_options_set_threads, self, value)
        elif name == "wildcard":
            call(lib.vcpc_options_set_wildcard, self, *as_bytes(str(value)))
        elif name == "format":
            call(lib.vcpc_options_set_format, self, constant(name, value))
        elif name == "coloring":
            call(lib.vcpc_options_set_coloring, self, constant(name, value))
        elif name == "encoding":
            call(lib.vcpc_options_set_encoding, self, c_string(value))
        elif name == "decimal_mark":
            call(lib.vcpc_options_set_decimal_mark, self, value.encode())


class _Watch:
    """Holds what the progress callback or the Ctrl-C handler raises, since it cannot pass through C."""

    def __init__(self, progress: Any) -> None:
        self.progress = progress
        self.on_interrupt: Any = signal.getsignal(signal.SIGINT)
        self.raised: BaseException | None = None

    def _attempt(self, function: Callable[..., object], *arguments: object) -> object:
        try:
            return function(*arguments)
        except BaseException as raised:
            self.raised = raised
            return None

    def interrupt(self, number: int, frame: FrameType | None) -> None:
        self._attempt(self.on_interrupt, number, frame)

    def report(self, done: int, total: int) -> bool:
        return (
            self.progress is None or self._attempt(self.progress, done, total) is not False
        ) and self.raised is None


def _relay(watch: Any, done: int, total: int) -> bool:
    return bool(watch[0].report(done, total))


# Coming back into Python is what lets a pending signal handler run.
_report = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.POINTER(ctypes.py_object), ctypes.c_uint64, ctypes.c_uint64)(
    _relay
)


@contextmanager
def settings(options: Mapping[str, object]) -> Iterator[Handle]:
    """The C options for one call, which Ctrl-C then cancels."""
    handle = _Settings._make(lib.vcpc_options_new)
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}; choose from {', '.join(Options.__annotations__)}")
        if value is not None:
            handle.set(name, value)
    watch = _Watch(options.get("progress"))
    context = ctypes.py_object(watch)
    hears_signals = threading.current_thread() is threading.main_thread() and callable(watch.on_interrupt)
    if hears_signals or watch.progress:
        call(lib.vcpc_options_set_progress, handle, _report, ctypes.byref(context))
    try:
        if hears_signals:
            signal.signal(signal.SIGINT, watch.interrupt)
        yield handle
    except Cancelled:
        if watch.raised is None:
            raise
    finally:
        if hears_signals:
            signal.signal(signal.SIGINT, watch.on_interrupt)
    if watch.raised is not None:
        raise watch.raised
