"""Hands the library arcs in batches, with or without weights."""

from collections.abc import Iterable, Iterator
from ctypes import byref
from typing import Any

import numpy as np

from .._errors import InputError
from .._integers import arc_arguments, as_array
from .._job import Job
from .._native import WEIGHT_TYPES, Array, Feed, Graph, lib
from .columns import BATCH_ROWS, Column, Names

# Each has a column of sources, one of targets, and perhaps one of weights.
Batches = Iterator[tuple[Column, ...]]


def as_weights(values: Any) -> Array:
    """The same numbers exactly, as a contiguous row of int64 or of float64."""
    array = as_array(values)
    if array.dtype == object:
        values = array.tolist()
        array = np.array(values)
    if array.dtype.kind not in "biuf" or array.itemsize > 8 or array.ndim != 1:
        raise TypeError(f"weights are a row of integers or reals of at most 64 bits, not {array.dtype} {array.shape}")
    if array.dtype.kind != "f":
        if array.dtype.kind == "u" and int(array.max(initial=0)) >= 2**63:
            raise InputError("a weight does not fit a signed integer of 64 bits")
        return np.ascontiguousarray(array, np.int64)
    if isinstance(values, list | tuple) and any(isinstance(value, int) and float(value) != value for value in values):
        raise InputError("an integer weight is too large to be kept exactly; make it a float to have it rounded")
    return np.ascontiguousarray(array, np.float64)


def _feed_ends(job: Job, feed: Feed, sources: Column, targets: Column) -> None:
    if isinstance(sources, Names) and isinstance(targets, Names):
        arrays = (sources.addresses, sources.sizes, targets.addresses, targets.sizes)
        if len(set(map(len, arrays))) > 1:
            raise InputError("the columns of sources and targets differ in length")
        job.call(lib.llp_feed_names, feed, len(sources.sizes), *(array.ctypes for array in arrays))
    elif isinstance(sources, Names) or isinstance(targets, Names):
        raise TypeError("one column of ids holds integers and the other strings; convert one of them")
    else:
        job.call(lib.llp_feed_integers, feed, *arc_arguments(sources, targets))


def feed_graph(job: Job, batches: Iterable[tuple[Column, ...]]) -> Graph:
    feed, graph = Feed(), Graph()
    job.check(lib.llp_feed_new(job.context, byref(feed)))
    for sources, targets, *more in batches:
        if more:
            weights = as_weights(more[0])
            kind = WEIGHT_TYPES.index(weights.dtype.name)
            job.check(lib.llp_feed_weights(job.context, feed, len(weights), kind, weights.ctypes))
        _feed_ends(job, feed, sources, targets)
    job.call(lib.llp_feed_finish, feed, byref(graph))
    return graph


def feed_numbered(job: Job, nodes: int, sources: Array, targets: Array, weights: Array | None) -> Graph:
    """A weighted graph of arcs between node numbers. The weights are None if the arcs are only counted."""
    if weights is not None and weights.shape != sources.shape:
        raise ValueError(f"there are {len(sources)} arcs, but weights of shape {weights.shape}")
    columns = (sources, targets) if weights is None else (sources, targets, weights)
    job.set_options({"nodes": nodes})
    # Even a graph without arcs gets a batch, which tells the type of its weights.
    firsts = range(0, max(len(sources), 1), BATCH_ROWS)
    return feed_graph(job, (tuple(column[first : first + BATCH_ROWS] for column in columns) for first in firsts))
