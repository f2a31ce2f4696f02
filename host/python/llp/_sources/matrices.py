"""A SciPy sparse matrix. SciPy trusts a matrix's indices, so the library checks them before SciPy is given any work."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._ids import Ids
from .._integers import PIECE, as_integers, cut, inverse_of, map_in_pieces
from .._job import Job
from .._native import MAX_NODES, Array, Graph, lib
from .arrays import read_arcs
from .feed import feed_numbered
from .source import Renumberer, Source, borrow_rows


class MatrixSource(Source):
    kind = "a sparse matrix"
    keywords = {"nodes"}

    def __init__(self, given: Any, reading: Mapping[str, Any]) -> None:
        super().__init__(given, reading)
        shape = given.shape
        if len(shape) != 2 or max(shape) > MAX_NODES:
            raise ValueError(f"a graph's matrix has two dimensions of at most {MAX_NODES}, not the shape {shape}")
        if shape[0] != shape[1] and "nodes" not in reading:
            raise ValueError(
                f"the matrix is not square, but {shape}; give nodes={max(shape)} if row i and column i are one node"
            )
        self._matrix = given if given.format in ("csr", "csc", "coo") else given.tocoo()

    def read(self, job: Job) -> Graph:
        matrix = self._matrix
        nodes = self.stated_nodes(matrix.shape[0])
        if nodes < max(matrix.shape):
            raise ValueError(f"the matrix has the shape {matrix.shape}, and nodes={nodes} would drop some of it")
        if self.is_weighted:
            return self._read_weighted(job, nodes)
        if matrix.format == "coo":
            return read_arcs(job, nodes, as_integers(matrix.row, "the rows"), as_integers(matrix.col, "the columns"))
        graph = borrow_rows(job, *self._compressed_lists(nodes))
        if matrix.format == "csc":
            job.call(lib.llp_graph_transpose, graph)
        return graph

    def _read_weighted(self, job: Job, nodes: int) -> Graph:
        """To SciPy, repeated entries stand for their sum. That does not settle the two directions of an edge."""
        matrix = self._matrix
        if matrix.format == "coo":
            ends = [as_integers(matrix.row, "the rows"), as_integers(matrix.col, "the columns")]
        else:
            indptr, indices = self._compressed_lists(nodes)
            lengths: Array = np.diff(indptr.astype(np.int64))
            if indptr[0] != 0 or lengths.min(initial=0) < 0:
                raise ValueError("the matrix's index pointers must rise from 0")
            ends = [np.repeat(np.arange(nodes, dtype=np.int32 if nodes < 2**31 else np.int64), lengths), indices]
        sources, targets = reversed(ends) if matrix.format == "csc" else ends
        job.set_options({"repeats": self.reading.get("repeats", "sum")})
        graph = feed_numbered(job, nodes, sources, targets, matrix.data[: len(sources)] if self.reads_weights else None)
        if "repeats" not in self.reading:
            job.check(lib.llp_set_option(job.context, b"repeats", None))
        return graph

    def _compressed_lists(self, nodes: int) -> tuple[Array, Array]:
        matrix = self._matrix
        indptr, indices = as_integers(matrix.indptr, "the index pointers"), as_integers(matrix.indices, "the indices")
        lists = matrix.shape[matrix.format == "csc"]
        if indptr.shape != (lists + 1,):
            raise ValueError(f"the matrix needs {lists + 1} index pointers, but they have the shape {indptr.shape}")
        if indices.ndim != 1 or not 0 <= indptr[-1] <= min(len(indices), len(matrix.data)):
            raise ValueError(
                f"the matrix's last index pointer is {indptr[-1]}, but it has {indices.size} indices "
                f"and {len(matrix.data)} values"
            )
        return np.pad(indptr, (0, nodes - lists), "edge") if nodes > lists else indptr, indices[: indptr[-1]]

    def renumberer(self) -> Renumberer:
        return self._renumber

    def _renumber(self, new_of_old: Array, _: Ids) -> Any:
        matrix, nodes = self._matrix, len(new_of_old)
        new_of_old = new_of_old.astype(np.int32 if max(nodes, len(matrix.data)) < 2**31 else np.int64)
        if matrix.format != "coo":
            rows = _renumber_rows(matrix.data, *self._compressed_lists(nodes), new_of_old)
            return type(matrix)(rows, shape=(nodes, nodes))
        places = [
            map_in_pieces(new_of_old.take, old, np.empty_like(old, new_of_old.dtype))
            for old in (matrix.row, matrix.col)
        ]
        entries = type(matrix)((matrix.data.copy(), tuple(places)), shape=(nodes, nodes))
        # Renumbering scatters the diagonals or blocks that these two formats would have to store whole.
        return entries.asformat("csr" if self.given.format in ("dia", "bsr") else self.given.format)


def _renumber_rows(data: Array, indptr: Array, indices: Array, new_of_old: Array) -> tuple[Array, Array, Array]:
    """The values, sorted indices and index pointers of renumbered compressed rows, or likewise of columns."""
    from scipy.sparse import csr_array

    nodes, old_of_new = len(new_of_old), inverse_of(new_of_old)
    old = csr_array((data[: len(indices)], indices, indptr), shape=(nodes, nodes))
    offsets = np.concatenate([[0], np.cumsum(np.diff(old.indptr)[old_of_new], dtype=np.int64)])
    new_data, new_indices = np.empty_like(old.data), np.empty(len(indices), new_of_old.dtype)
    for first, end in cut(offsets, PIECE, PIECE):
        moved = old[old_of_new[first:end], :]
        moved = csr_array((moved.data, new_of_old[moved.indices], moved.indptr), shape=moved.shape)
        moved.sort_indices()
        room = slice(offsets[first], offsets[end])
        new_data[room], new_indices[room] = moved.data, moved.indices
    return new_data, new_indices, offsets.astype(new_of_old.dtype)
