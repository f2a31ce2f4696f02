"""A compressed graph, queried where it lies."""

import functools
import itertools
import operator
import os
from collections.abc import Iterable, Iterator
from ctypes import byref
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._errors import InputError
from ._ids import Ids
from ._integers import as_nodes, cut
from ._job import Job
from ._native import AnyPath, Array, ListKind, Store, c_string, lib
from ._options import check_keywords, keywords_in
from ._reader import ARCS_PER_CALL, NODES_PER_CALL, Reader

Node = int | np.integer[Any] | str


@dataclass(frozen=True, eq=False)
class Lists:
    """Some nodes' lists as compressed sparse rows: that of `nodes[i]` is `indices[indptr[i]:indptr[i + 1]]`."""

    nodes: Array
    indptr: NDArray[np.int64]
    indices: Array
    _columns: int | None = field(repr=False)  # the graph's nodes; None if the indices are original ids
    weights: Array | None = None  # one for each index, if they were asked for

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, place: int) -> Array:
        place = range(len(self))[operator.index(place)]
        return self.indices[self.indptr[place] : self.indptr[place + 1]]

    def __iter__(self) -> Iterator[Array]:
        return (self.indices[start:end] for start, end in itertools.pairwise(self.indptr.tolist()))

    def to_scipy(self, dtype: DTypeLike | None = None) -> Any:
        """A `scipy.sparse.csr_array` of the weights or of ones, with a row for each list and a column for each node."""
        import scipy.sparse

        if self._columns is None:
            raise ValueError("these lists hold original ids, and a matrix needs node numbers")
        # SciPy would widen the indices to the type of the index pointers.
        indptr = self.indptr.astype(np.int32) if len(self.indices) < 2**31 else self.indptr
        values = np.ones(len(self.indices), dtype) if self.weights is None else np.asarray(self.weights, dtype)
        return scipy.sparse.csr_array((values, self.indices, indptr), shape=(len(self), self._columns))


def _list_kind(predecessors: bool) -> ListKind:
    return ListKind.PREDECESSORS if predecessors else ListKind.SUCCESSORS


def _identity(path: str) -> tuple[int, int, int] | None:
    """Tells a graph, named by its base or any of its files, from one that has since replaced it."""
    for base in (path, os.path.splitext(path)[0]):
        if os.path.exists(base + ".properties"):
            status = os.stat(base + ".properties")
            return status.st_ino, status.st_size, status.st_mtime_ns
    return None


class StoredGraph:
    """A BV graph mapped into memory; see `llp.open`. Threads may share it, and it survives `fork` and pickling.

    Lists are sorted by node, and are the caller's own arrays of int32, or of uint32 above 2**31 nodes.
    """

    def __init__(
        self,
        path: AnyPath,
        *,
        original_ids: bool = False,
        predecessors: bool = False,
        weights: bool = False,
        **options: Any,
    ):
        check_keywords("open", options, keywords_in("general") | {"quiet"})
        self._path = os.path.join(os.getcwd(), os.fsdecode(c_string(path)))
        self._quiet = bool(options.pop("quiet", False))
        self._options = options
        self._speaks_ids = bool(original_ids)
        self._identity = _identity(self._path)
        parts = {"original_ids": self._speaks_ids, "predecessors": bool(predecessors), "weights": bool(weights)}
        reader = self._open(parts)
        # A reader for each part that has been needed so far.
        self._readers = {"successors": reader} | {part: reader for part, wanted in parts.items() if wanted}
        self._nodes = reader.nodes
        self._arcs: int = lib.llp_store_arcs(reader.store)

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return self._nodes

    @property
    def arcs(self) -> int:
        """The number of arcs."""
        return self._arcs

    @property
    def path(self) -> str:
        """The name by which the open graph can be read again."""
        self._reader("successors")
        return self._path

    @property
    def has_weights(self) -> bool:
        """Whether the graph was stored with weights."""
        if "weights" not in self._readers and (reader := self._reader("stored_weights")).weight_type:
            self._readers["weights"] = reader
        return "weights" in self._readers

    def successors(self, node: Node) -> Array:
        """The nodes to which this one has an arc."""
        return self._answer(self._reader("successors").one_list(ListKind.SUCCESSORS, self._node(node)))

    def predecessors(self, node: Node) -> Array:
        """The nodes that have an arc to this one. The graph must have been compressed with `predecessors=True`."""
        return self._answer(self._reader("predecessors").one_list(ListKind.PREDECESSORS, self._node(node)))

    def weights(self, node: Node, *, predecessors: bool = False) -> Array:
        """The weights of the arcs to a node's successors, or from its predecessors, as int64 or float64."""
        kind, nodes = _list_kind(predecessors), np.array([self._node(node)], np.uint32)
        reader = self._reader_for(kind, weights=True)
        return reader.lists(kind, nodes, reader.offsets(kind, nodes), quiet=True, weights=True)

    def has_arc(self, source: Node, target: Node) -> bool:
        """Whether there is an arc from the first node to the second."""
        return self._reader("successors").has_arc(self._node(source), self._node(target))

    def degree(self, node: Node, *, predecessors: bool = False) -> int:
        """The number of a node's successors, or of its predecessors."""
        return int(self.degrees([node], predecessors=predecessors)[0])

    def degrees(self, nodes: Iterable[Node] | None = None, *, predecessors: bool = False) -> NDArray[np.int64]:
        """The number of successors, or of predecessors, of each of these nodes, or of every node."""
        kind = _list_kind(predecessors)
        return self._reader_for(kind).degrees(kind, self._numbers(nodes)).astype(np.int64)

    def lists(self, nodes: Iterable[Node] | None = None, *, predecessors: bool = False, weights: bool = False) -> Lists:
        """The successors, or the predecessors, of many nodes in one call; by default of every node."""
        numbers = self._numbers(nodes)
        return self._in_own_terms(self._lists(_list_kind(predecessors), numbers, weights))

    def chunks(
        self, arcs: int = ARCS_PER_CALL, *, predecessors: bool = False, weights: bool = False
    ) -> Iterator[Lists]:
        """Goes through every list in order, in little memory: each chunk has at most `arcs` arcs, or one list."""
        if operator.index(arcs) < 1:
            raise ValueError(f"a chunk needs room for at least 1 arc, not {arcs}")
        kind = _list_kind(predecessors)
        self._reader_for(kind, weights)
        return self._chunks(kind, int(arcs), weights)

    def to_scipy(self, dtype: DTypeLike | None = None, *, weights: bool | None = None) -> Any:
        """The matrix, by node numbers, as a `scipy.sparse.csr_array` of any stored weights, or else of ones."""
        weights = self.has_weights if weights is None else weights
        return self._lists(ListKind.SUCCESSORS, self._numbers(None), weights).to_scipy(dtype)

    def original_ids(self, nodes: Iterable[int] | None = None) -> Array:
        """The ids or names that these node numbers, or all, had in the input: int64, or objects of type str."""
        ids = Ids.of_store(self._reader("original_ids").store)
        return ids.take(None if nodes is None else as_nodes(nodes, self._nodes, "the nodes", IndexError))

    def find(self, original_id: Node) -> int:
        """The number of the node that had this id or name in the input. Raises KeyError if there is none."""
        if not isinstance(original_id, str):
            original_id = operator.index(original_id)
        return self._reader("original_ids").find(original_id)

    def close(self) -> None:
        """Unmaps the files, once any queries in other threads have ended. Arrays that were returned stay valid."""
        self._readers = {}

    def __len__(self) -> int:
        return self._nodes

    def __contains__(self, node: object) -> bool:
        """Whether queries would accept this node."""
        self._reader("successors")
        try:
            self._node(node)
        except (LookupError, TypeError):
            return False
        return True

    def __iter__(self) -> Iterator[tuple[Any, Array]]:
        """Gives each node with its successors, much faster than a query for each."""
        for chunk in self.chunks(ARCS_PER_CALL // 4):
            indices, indptr = chunk.indices, chunk.indptr.tolist()
            for node, start, end in zip(chunk.nodes.tolist(), indptr, indptr[1:], strict=False):
                yield node, indices[start:end]

    def __enter__(self) -> "StoredGraph":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        reopen = functools.partial(StoredGraph, original_ids=self._speaks_ids, quiet=self._quiet, **self._options)
        return reopen, (self.path,)

    def __repr__(self) -> str:
        state = f"{self._nodes} nodes, {self._arcs} arcs" if self._readers else "closed"
        return f"<llp.StoredGraph {self._path!r}: {state}>"

    def _open(self, parts: dict[str, bool]) -> Reader:
        store = Store()
        with Job(self._options | parts, self._quiet) as job:
            job.call(lib.llp_store_open, c_string(self._path), byref(store))
        return Reader(store)

    def _reader(self, part: str) -> Reader:
        """Ids, predecessors and weights take time and memory, so they are opened when they are first needed."""
        readers = self._readers
        if part not in readers:
            if not readers:
                raise ValueError("the graph has been closed")
            reader = self._open(dict.fromkeys(part.split(), True))
            if _identity(self._path) != self._identity or reader.nodes != self._nodes:
                raise InputError(f"{self._path} has been replaced since it was opened; open it again")
            readers[part] = reader
        return readers[part]

    def _reader_for(self, kind: ListKind, weights: bool = False) -> Reader:
        if weights:
            return self._reader("weights" if kind == ListKind.SUCCESSORS else "predecessors weights")
        return self._reader(kind.name.lower())

    def _node(self, node: Any) -> int:
        if self._speaks_ids:
            return self.find(node)
        try:
            number: int = operator.index(node)
        except TypeError:
            raise TypeError(f"{node!r} is no node number; to ask by id, open with original_ids=True") from None
        if not 0 <= number < self._nodes:
            raise IndexError(f"there is no node {number}: the graph has {self._nodes}")
        return number

    def _numbers(self, nodes: Iterable[Node] | None) -> Array:
        if nodes is None:
            return np.arange(self._nodes, dtype=np.uint32)
        if self._speaks_ids and not isinstance(nodes, str):
            return np.fromiter(map(self.find, nodes), np.uint32)
        return as_nodes(nodes, self._nodes, "the nodes", IndexError)

    def _answer(self, numbers: Array) -> Array:
        return self.original_ids(numbers) if self._speaks_ids else numbers

    def _in_own_terms(self, lists: Lists) -> Lists:
        if not self._speaks_ids:
            return lists
        return Lists(
            self.original_ids(lists.nodes), lists.indptr, self.original_ids(lists.indices), None, lists.weights
        )

    def _lists(self, kind: ListKind, nodes: Array, weights: bool, offsets: Array | None = None) -> Lists:
        reader = self._reader_for(kind, weights)
        offsets = reader.offsets(kind, nodes) if offsets is None else offsets
        indices = reader.lists(kind, nodes, offsets, self._quiet)
        values = reader.lists(kind, nodes, offsets, self._quiet, weights=True) if weights else None
        return Lists(nodes.astype(reader.node_type), offsets, indices, self._nodes, values)

    def _chunks(self, kind: ListKind, arcs: int, weights: bool) -> Iterator[Lists]:
        for start in range(0, self._nodes, NODES_PER_CALL):
            nodes = np.arange(start, min(start + NODES_PER_CALL, self._nodes), dtype=np.uint32)
            offsets = self._reader_for(kind).offsets(kind, nodes)
            for first, end in cut(offsets, arcs, NODES_PER_CALL):
                chunk = self._lists(kind, nodes[first:end], weights, offsets[first : end + 1] - offsets[first])
                yield self._in_own_terms(chunk)


def open(
    path: AnyPath, *, original_ids: bool = False, predecessors: bool = False, weights: bool = False, **options: Any
) -> StoredGraph:
    """Opens a BV graph, whoever wrote it, by its base name or any of its files.

    With `original_ids=True`, queries take and give the input's own ids or names in place of node numbers. The
    predecessors and the weights are opened when they are first asked for, or at once with their keywords.
    """
    return StoredGraph(path, original_ids=original_ids, predecessors=predecessors, weights=weights, **options)
