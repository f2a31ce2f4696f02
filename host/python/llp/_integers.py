"""The caller's arrays of integers, in the forms that the library reads. They are copied only if they have no such."""

from collections.abc import Callable, Iterator, Set
from typing import Any

import numpy as np

from ._native import ARRAY_TYPES, Array

# NumPy and SciPy do not stop for Ctrl-C, so they are given this many values at a time.
PIECE = 1 << 20


def as_array(values: Any) -> Array:
    """A view through the array protocol or DLPack, or a copy of a sequence."""
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError("an array with masked values cannot be read")
    if hasattr(values, "__dlpack__") and not hasattr(values, "__array__"):
        return np.from_dlpack(values)
    return np.asarray(values)


def as_integers(values: Any, what: str) -> Array:
    """An array of one of the library's types. `what` names the values for a message."""
    array = as_array(values)
    if array.dtype.kind not in "iu":
        raise TypeError(f"{what} must be integers of at most 64 bits, not {array.dtype}")
    if array.dtype in ARRAY_TYPES:
        return array
    return array.astype(np.int32 if array.itemsize < 4 else array.dtype.newbyteorder("="))


def as_nodes(values: Any, nodes: int, what: str, error: type[Exception]) -> Array:
    """A row of node numbers as contiguous uint32. It raises `error` for a number that is not a node."""
    if isinstance(values, Iterator | Set):
        values = list(values)
    array = np.arange(values.start, values.stop, values.step) if isinstance(values, range) else as_array(values)
    if array.ndim != 1:
        raise TypeError(f"{what} must be a sequence of node numbers, not of shape {array.shape}")
    if array.size == 0:
        return np.empty(0, np.uint32)
    array = as_integers(array, what)
    for extreme in (int(array.min()), int(array.max())):
        if not 0 <= extreme < nodes:
            raise error(f"there is no node {extreme}: the graph has {nodes}")
    return np.ascontiguousarray(array, np.uint32)


def arc_arguments(sources: Array, targets: Array) -> tuple[object, ...]:
    """The count, addresses, type and stride by which the library takes two rows of integers."""
    if sources.ndim != 1 or sources.shape != targets.shape:
        raise ValueError(f"there are sources of shape {sources.shape}, but targets of shape {targets.shape}")
    if sources.dtype != targets.dtype:
        if any(end.dtype == np.uint64 and end.max(initial=0) >= np.uint64(2**63) for end in (sources, targets)):
            raise ValueError("an id does not fit a signed integer of 64 bits")
        sources, targets = sources.astype(np.int64, copy=False), targets.astype(np.int64, copy=False)
    if sources.strides != targets.strides:
        sources, targets = np.ascontiguousarray(sources), np.ascontiguousarray(targets)
    return len(sources), sources.ctypes, targets.ctypes, ARRAY_TYPES[sources.dtype], sources.strides[0]


def inverse_of(permutation: Array) -> Array:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation), dtype=permutation.dtype)
    return inverse


def map_in_pieces(function: Callable[[Array], Array], values: Array, result: Array) -> Array:
    """Fills `result` with what the function gives for the values."""
    for first in range(0, len(values), PIECE):
        result[first : first + PIECE] = function(values[first : first + PIECE])
    return result


def cut(offsets: Array, arcs: int, lists: int) -> Iterator[tuple[int, int]]:
    """Cuts lists into stretches first:end that have at most that many arcs and lists, or else one longer list."""
    first = 0
    while first < len(offsets) - 1:
        limit = min(int(offsets[first]) + arcs, int(offsets[-1]))
        end = max(first + 1, int(np.searchsorted(offsets[: first + lists + 1], limit, "right")) - 1)
        yield first, end
        first = end
