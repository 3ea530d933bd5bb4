"""From a data frame to a stream of Arrow's C data interface.

Polars, PyArrow and DuckDB give their own streams. pandas needs PyArrow for that, so without it the stream is
made here, from NumPy's buffers.
"""

import contextlib
import ctypes
import importlib
import importlib.util
import os
from collections.abc import Sequence
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_int64, c_void_p
from typing import Any

from ._errors import InputError, ReadError, Unsupported
from ._values import label_text, numpy

Buffers = tuple[str, list[Any]]
"""Arrow's format for a column's type, and its buffers after the one of validity."""

_Release = CFUNCTYPE(None, c_void_p)
_Get = CFUNCTYPE(c_int, c_void_p, c_void_p)
_ENDING: list[Any] = [("dictionary", c_void_p), ("release", _Release), ("private_data", c_void_p)]


class _Schema(ctypes.Structure):
    _fields_ = [
        *((name, c_char_p) for name in ("format", "name", "metadata")),
        *((name, c_int64) for name in ("flags", "n_children")),
        ("children", POINTER(c_void_p)),
        *_ENDING,
    ]


class _Array(ctypes.Structure):
    _fields_ = [
        *((name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")),
        *((name, POINTER(c_void_p)) for name in ("buffers", "children")),
        *_ENDING,
    ]


class _Stream(ctypes.Structure):
    _fields_ = [("get_schema", _Get), ("get_next", _Get), ("get_last_error", c_void_p), *_ENDING[1:]]


# Python owns the memory, and frees it with the stream.
_RELEASE = _Release(lambda _: None)
_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class Stream:
    """Stands for a stream as an argument, and keeps alive what that needs."""

    def __init__(self, address: int, *kept: object) -> None:
        self._as_parameter_, self._kept = c_void_p(address), kept


def stream_of(frame: Any) -> Stream:
    if hasattr(frame, "iloc") and frame.ndim == 2:
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        items = list((frame.reset_index(named) if named else frame).items())
        if not importlib.util.find_spec("pyarrow"):
            return _stream_of_columns([(str(name), column) for name, column in items], len(frame))
        arrays, names = [_pyarrow_array(column) for _, column in items], [str(name) for name, _ in items]
        frame = importlib.import_module("pyarrow").Table.from_arrays(arrays, names)
    if not hasattr(frame, "__arrow_c_stream__") or hasattr(frame, "iloc"):
        raise TypeError(f"expected a data frame, not {type(frame).__name__}")
    capsule = frame.__arrow_c_stream__()
    return Stream(_capsule_pointer(capsule, b"arrow_array_stream"), capsule, frame)


def is_parquet(path: "str | os.PathLike[str]") -> bool:
    """Whether a file starts and ends with Parquet's mark. A pipe is left unread."""
    if not os.path.isfile(path):
        return False
    with contextlib.suppress(OSError), open(path, "rb") as file:
        return file.read(4) == b"PAR1" and file.seek(-4, os.SEEK_END) > 0 and file.read() == b"PAR1"
    return False


def read_parquet(path: "str | os.PathLike[str]") -> Any:
    """The frame in a Parquet file, by whichever library is installed."""
    if not os.path.exists(path):
        raise ReadError(f"{os.fspath(path)}: no such file")
    if os.path.isfile(path) and not is_parquet(path):
        raise InputError(f"{os.fspath(path)}: this is no Parquet file; read text with Corpus.read")
    for module, function in (
        ("pyarrow.parquet", "read_table"),
        ("polars", "read_parquet"),
        ("duckdb", "read_parquet"),
    ):
        if importlib.util.find_spec(module.partition(".")[0]):
            return getattr(importlib.import_module(module), function)(os.fspath(path))
    raise Unsupported(f"{os.fspath(path)}: to read Parquet, install PyArrow, Polars or DuckDB")


def _text(value: Any) -> str:
    try:
        return label_text(value)
    except UnicodeDecodeError:
        return str(value.hex())


def _pyarrow_array(column: Any) -> Any:
    pyarrow = importlib.import_module("pyarrow")
    with contextlib.suppress(pyarrow.ArrowException, OverflowError):
        array = pyarrow.array(column, from_pandas=True)
        if not isinstance(array.type, pyarrow.BaseExtensionType):
            return array
    # Its values are of several types, or of one that Arrow lacks, such as periods.
    return pyarrow.array(list(map(_text, column)), pyarrow.large_string())


def _texts(values: list[Any]) -> Buffers:
    """Strings are joined and encoded in one go. The NULs between them show where each ends."""
    try:
        joined = "\0".join([*values, ""]).encode()
    except TypeError:
        return _texts(list(map(_text, values)))
    ends = numpy().flatnonzero(numpy().frombuffer(joined, "B") == 0)
    if len(ends) == len(values):
        ends, joined = ends - numpy().arange(len(ends)), joined.replace(b"\0", b"")
    else:
        ends, joined = numpy().cumsum([len(value.encode()) for value in values]), "".join(values).encode()
    return "U", [numpy().concatenate([[0], ends], dtype="q"), numpy().frombuffer(joined, "B")]


def _buffers(column: Any) -> Buffers:
    kind, has_zone = column.dtype.kind, hasattr(column.dtype, "tz")
    if kind == "f" and column.dtype.itemsize == 4:
        return "f", [column.to_numpy("f", na_value=0)]
    if kind in "iuf":
        code = {"i": "q", "u": "Q", "f": "d"}[kind]
        return {"i": "l", "u": "L", "f": "g"}[kind], [column.to_numpy(code, na_value=0)]
    if kind in "Mm":
        unit = column.dt.unit
        times = column.to_numpy(f"{kind}8[{unit}]").view("q")
        return f"ts{unit[0]}:{'UTC' * has_zone}" if kind == "M" else f"tD{unit[0]}", [times]
    return _texts(column.astype(object).to_numpy(object, na_value="").tolist())


def _stream_of_columns(columns: Sequence[tuple[str, Any]], length: int) -> Stream:
    kept: list[Any] = []

    def pointers(addresses: Sequence[int]) -> Any:
        return (c_void_p * len(addresses))(*addresses)

    fields, arrays = [], []
    for name, column in columns:
        format_, buffers = _buffers(column)
        validity = numpy().packbits(column.notna().to_numpy(), bitorder="little")
        kept.append(buffers := [numpy().ascontiguousarray(buffer) for buffer in (validity, *buffers)])
        fields.append(_Schema(format_.encode(), name.encode(), release=_RELEASE))
        addresses = pointers([buffer.ctypes.data for buffer in buffers])
        arrays.append(_Array(length, -1, 0, len(buffers), 0, addresses, release=_RELEASE))
    schema = _Schema(
        b"+s", b"", None, 0, len(fields), pointers(list(map(ctypes.addressof, fields))), None, _RELEASE
    )
    children = pointers(list(map(ctypes.addressof, arrays)))
    whole = _Array(length, 0, 0, 1, len(arrays), pointers([0]), children, None, _RELEASE)
    # An array with no function to release it ends the stream.
    batches = iter([whole, _Array()])

    def give(out: int, struct: ctypes.Structure) -> int:
        ctypes.memmove(out, ctypes.byref(struct), ctypes.sizeof(struct))
        return 0

    stream = _Stream(
        _Get(lambda _, out: give(out, schema)), _Get(lambda _, out: give(out, next(batches))), None, _RELEASE
    )
    return Stream(ctypes.addressof(stream), stream, kept, fields, arrays, whole)
