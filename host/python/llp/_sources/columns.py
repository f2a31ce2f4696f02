"""A stretch of a table's column, in the forms that the library is fed."""

from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._integers import as_array, as_integers
from .._native import Array, encode

# Enough rows to keep every thread busy, and few enough that Python's share of the work is soon interrupted.
BATCH_ROWS = 1 << 20


class Names(NamedTuple):
    addresses: Array  # of each row's UTF-8, as uint64
    sizes: Array  # in bytes, as uint64
    memory: object = None  # what holds the text, unless its producer does


Column = Array | Names


def refuse_missing(name: str) -> InputError:
    return InputError(f"the column {name!r} has missing values; drop or fill those rows")


def refuse_type(name: str, kind: object) -> TypeError:
    return TypeError(f"ids are integers or strings, but the column {name!r} holds {kind}; convert it")


def column_of(values: Any, name: str) -> Column:
    """Reads a sequence or an array of integers or strings."""
    if isinstance(values, list | tuple) and any(issubclass(kind, str) for kind in set(map(type, values))):
        return _joined(list(values), name)  # NumPy would make strings of any numbers among them
    array = as_array(values)
    if array.ndim != 1:
        raise refuse_type(name, f"arrays of shape {array.shape[1:]}")
    if array.dtype.kind in "iu":
        return as_integers(array, "ids")
    if array.dtype.kind not in "OUT":
        raise refuse_type(name, array.dtype)
    objects = array.tolist()
    if set(map(type, objects)) == {int}:
        return as_integers(objects, f"the ids in the column {name!r}")
    return _joined(objects, name)


def _joined(strings: list[Any], name: str) -> Names:
    """Encodes the strings as the lines of one text."""
    try:
        text = np.frombuffer(encode("\n".join(strings) + "\n"), np.uint8)
    except TypeError:
        raise refuse_type(name, " and ".join(sorted(kind.__name__ for kind in set(map(type, strings))))) from None
    ends = np.flatnonzero(text == ord("\n"))
    if len(ends) != len(strings):
        raise InputError(f"a name in the column {name!r} holds a line break")
    sizes = np.diff(ends, prepend=-1) - 1
    return Names((ends - sizes + text.ctypes.data).astype(np.uint64), sizes.astype(np.uint64), text)
