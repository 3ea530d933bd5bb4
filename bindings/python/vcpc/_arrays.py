"""Arrays on their way to and from C."""

import array
import ctypes
import functools
import importlib
from collections.abc import Iterable, Sequence
from typing import Any

from ._errors import InputError
from ._native import NONE, Function, call, get

Array = Any
"""A NumPy array if NumPy is installed, and otherwise an `array.array`."""


@functools.cache
def _numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError:
        return None


def blank(length: int, code: str = "I") -> Array:
    return _numpy().empty(length, code) if _numpy() else array.array(code, [0]) * length


def pointer(items: Array) -> Any:
    """An argument that keeps `items` alive for as long as it lives itself."""
    return (ctypes.c_char * (len(items) * items.itemsize)).from_buffer(items)


def fill(length: int, function: Function, *arguments: object, code: str = "I") -> Array:
    """Calls a function that fills an array of known length."""
    items = blank(length, code)
    call(function, *arguments, pointer(items), length)
    return items


def at_most(most: int, function: Function, *arguments: object) -> Array:
    """Calls a function that writes up to `most` numbers, and reports how many."""
    items = blank(most)
    found = items[: get(ctypes.c_size_t, function, *arguments, pointer(items), most)]
    return found.copy() if _numpy() else found


def ask(function: Function, *arguments: object) -> Array:
    return at_most(get(ctypes.c_size_t, function, *arguments, None, 0), function, *arguments)


def numbers(values: Iterable[int | None], *, parents: bool = False) -> tuple[Any, int]:
    """An argument for 32-bit numbers, and their count. Among `parents`, None and -1 are a root's."""
    items: Any = values
    if (
        hasattr(values, "dtype")
        and (items := _numpy().asarray(values)).dtype.kind in "iu"
        and items.ndim == 1
    ):
        if len(items) and not (-parents <= int(items.min()) and int(items.max()) <= NONE):
            raise InputError(f"a number is out of the range 0 to {NONE}")
        return pointer(items.astype("I", order="C")), len(items)
    try:
        items = array.array(
            "I", (NONE if parents and (item is None or item == -1) else item for item in items)
        )
    except OverflowError:
        raise InputError(f"a number is out of the range 0 to {NONE}") from None
    return pointer(items), len(items)


def same_length(length: int, argument: tuple[Any, int], name: str) -> Any:
    if argument[1] != length:
        raise InputError(f"expected {length} {name}, not {argument[1]}")
    return argument[0]


def doubles(values: Iterable[float]) -> tuple[Any, int]:
    items = _numpy().array(values, "d").ravel() if hasattr(values, "dtype") else array.array("d", values)
    return pointer(items), len(items)


def label_table(labels: Sequence[object]) -> tuple[Any, Any, int]:
    texts = [str(label).encode() for label in labels]
    return (
        (ctypes.c_char_p * len(texts))(*texts),
        (ctypes.c_size_t * len(texts))(*map(len, texts)),
        len(texts),
    )


def colors_of(labels: Iterable[object] | None, size: int) -> tuple[Any, list[str]]:
    """An argument for the colours of `size` vertices, and the table of labels that they index, if any."""
    if labels is None:
        return None, []
    items: Any = labels
    if (
        hasattr(items, "dtype")
        and items.dtype.kind in "iu"
        and size
        and 0 <= items.min() <= items.max() <= NONE
    ):
        return same_length(size, numbers(items), "labels"), []
    table: dict[str, int] = {}
    colors = numbers(table.setdefault(str(label), len(table)) for label in labels)
    return same_length(size, colors, "labels"), list(table)
