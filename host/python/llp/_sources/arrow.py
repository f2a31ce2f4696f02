"""Reads columns where they lie, through Arrow's C stream interface, and so without any Arrow library.

The structures and layouts are those of Apache Arrow's specifications of its C interfaces and its columnar format.
"""

import ctypes
from collections.abc import Iterator
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_int64, c_void_p
from typing import Any

import numpy as np

from .._errors import InputError
from .._integers import as_integers
from .._native import Array, view
from .columns import BATCH_ROWS, Column, Names, refuse_missing, refuse_type

_INTEGER_FORMATS = dict(zip("cCsSiIlL", "i1 u1 i2 u2 i4 u4 i8 u8".split(), strict=True))
_WEIGHT_FORMATS = _INTEGER_FORMATS | {"e": "f2", "f": "f4", "g": "f8"}
_OFFSETS_OF_STRING_FORMATS = {"u": np.int32, "U": np.int64}
_STRING_VIEW = np.dtype([("size", "i4"), ("prefix", "i4"), ("buffer", "i4"), ("offset", "i4")])
_LONGEST_INLINE_STRING = 12

_Release = CFUNCTYPE(None, c_void_p)


class _Schema(ctypes.Structure):
    pass


class _Array(ctypes.Structure):
    pass


_Schema._fields_ = [
    ("format", c_char_p),
    ("name", c_char_p),
    ("metadata", c_void_p),
    ("flags", c_int64),
    ("n_children", c_int64),
    ("children", POINTER(POINTER(_Schema))),
    ("dictionary", POINTER(_Schema)),
    ("release", _Release),
    ("private_data", c_void_p),
]
_Array._fields_ = [
    ("length", c_int64),
    ("null_count", c_int64),
    ("offset", c_int64),
    ("n_buffers", c_int64),
    ("n_children", c_int64),
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(_Array))),
    ("dictionary", POINTER(_Array)),
    ("release", _Release),
    ("private_data", c_void_p),
]


class _Stream(ctypes.Structure):
    _fields_ = [
        ("get_schema", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_next", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
        ("release", _Release),
        ("private_data", c_void_p),
    ]


_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))


def _release(structure: _Schema | _Array) -> None:
    if structure.release:
        structure.release(byref(structure))


def _buffer(array: _Array, number: int, dtype: Any, rows: Array | slice, extra: int = 0) -> Array:
    """The rows' entries in a buffer that has one for each row, and `extra` more."""
    return view(array.buffers[number], array.offset + array.length + extra, dtype)[array.offset :][rows]


def _has_nulls(array: _Array, rows: Array | slice) -> bool:
    if array.null_count == 0 or array.n_buffers == 0 or not array.buffers[0]:
        return False
    bits = _numbers_of(rows) + array.offset
    present = view(array.buffers[0], (array.offset + array.length + 7) // 8, np.uint8)
    return not (present[bits // 8] >> bits % 8 & 1).all()


def _numbers_of(rows: Array | slice) -> Array:
    return np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows


def _check(sound: Any, name: str) -> None:
    if not np.all(sound):
        raise InputError(f"the column {name!r} is damaged: it points outside its own memory")


def _strings(array: _Array, offset_type: Any, rows: Array | slice, name: str) -> Names:
    offsets = _buffer(array, 1, offset_type, slice(None), extra=1)
    starts, ends = offsets[:-1][rows], offsets[1:][rows]
    _check((0 <= starts) & (starts <= ends) & (ends <= offsets[-1]), name)
    return Names(starts.astype(np.uint64) + np.uint64(array.buffers[2] or 0), (ends - starts).astype(np.uint64))


def _string_views(array: _Array, rows: Array | slice, name: str) -> Names:
    """A short string lies in its view, after the size. A long one lies in one of the buffers that follow the views."""
    views = _buffer(array, 1, _STRING_VIEW, rows)
    addresses = array.buffers[1] + (_numbers_of(rows) + array.offset) * _STRING_VIEW.itemsize + 4
    is_long = views["size"] > _LONGEST_INLINE_STRING
    long, count = views[is_long], array.n_buffers - 3
    _check(views["size"] >= 0, name)
    _check((0 <= long["buffer"]) & (long["buffer"] < count) & (0 <= long["offset"]), name)
    buffer_sizes = view(array.buffers[array.n_buffers - 1], count, np.int64)
    _check(long["offset"] <= buffer_sizes[long["buffer"]] - long["size"], name)
    buffer_starts = np.array([array.buffers[2 + number] or 0 for number in range(count)], np.int64)
    addresses[is_long] = buffer_starts[long["buffer"]] + long["offset"]
    return Names(addresses.astype(np.uint64), views["size"].astype(np.uint64))


def _read(schema: _Schema, array: _Array, rows: Array | slice, name: str) -> Column:
    """Some rows of a column: a stretch, or for a dictionary those that its indices choose."""
    layout = schema.format.decode()
    if layout == "n" or _has_nulls(array, rows):
        raise refuse_missing(name)
    if layout in _OFFSETS_OF_STRING_FORMATS:
        return _strings(array, _OFFSETS_OF_STRING_FORMATS[layout], rows, name)
    if layout == "vu":
        return _string_views(array, rows, name)
    if layout not in _INTEGER_FORMATS:
        raise refuse_type(name, "floats" if layout in ("e", "f", "g") else f"values of Arrow's format {layout!r}")
    values = _buffer(array, 1, _INTEGER_FORMATS[layout], rows)
    if not schema.dictionary:
        return as_integers(values, "ids")
    dictionary = array.dictionary.contents
    _check((0 <= values) & (values < np.int64(dictionary.length)), name)
    return _read(schema.dictionary.contents, dictionary, values.astype(np.int64), name)


def _read_weights(schema: _Schema, array: _Array, rows: slice, name: str) -> Array:
    layout = schema.format.decode()
    if layout == "n" or _has_nulls(array, rows):
        raise refuse_missing(name)
    if layout not in _WEIGHT_FORMATS or schema.dictionary:
        raise TypeError(f"weights are integers or floats, but the column {name!r} holds something else; convert it")
    return _buffer(array, 1, _WEIGHT_FORMATS[layout], rows)


class ArrowStream:
    """The stream that an object exports. Use it in a `with` block, once."""

    def __init__(self, table: Any) -> None:
        self._capsule = table.__arrow_c_stream__()  # it releases the stream in the end
        self._stream = _Stream.from_address(_capsule_pointer(self._capsule, b"arrow_array_stream"))
        self._schema = _Schema()
        self._batch = _Array()
        if not self._stream.release:
            raise InputError("the Arrow stream has already been read")

    def __enter__(self) -> "ArrowStream":
        self._get(self._stream.get_schema, self._schema)
        return self

    def __exit__(self, *_: object) -> None:
        _release(self._batch)
        _release(self._schema)

    def _get(self, function: Any, result: _Schema | _Array) -> None:
        if function(byref(self._stream), byref(result)) != 0:
            cause = self._stream.get_last_error(byref(self._stream)) or b"no cause was given"
            raise InputError(f"the table cannot be read: {cause.decode(errors='replace')}")

    def names(self) -> list[str]:
        if self._schema.format != b"+s":
            raise TypeError("a table of arcs needs a column of sources and one of targets, but this is one column")
        children = self._schema.children[: self._schema.n_children]
        return [(child.contents.name or b"").decode(errors="replace") for child in children]

    def batches(self, source: int, target: int, *weights: int) -> Iterator[tuple[Column, ...]]:
        """Stretches of these columns. Each is valid until the next is asked for, or the stream is closed."""
        names, batch = self.names(), self._batch

        def read(column: int, rows: slice) -> Column:
            reader = _read_weights if column in weights else _read
            return reader(self._schema.children[column].contents, batch.children[column].contents, rows, names[column])

        while True:
            _release(batch)
            self._get(self._stream.get_next, batch)
            if not batch.release:
                return
            if _has_nulls(batch, slice(0, batch.length)):
                raise refuse_missing(names[source])
            end = batch.offset + batch.length
            for first in range(batch.offset, end, BATCH_ROWS):
                rows = slice(first, min(first + BATCH_ROWS, end))
                yield tuple(read(column, rows) for column in (source, target, *weights))
