"""An array or tensor of arcs between node numbers."""

from collections.abc import Mapping
from ctypes import byref
from typing import Any

import numpy as np

from .._ids import Ids
from .._integers import arc_arguments, as_array, as_integers, map_in_pieces
from .._job import Job
from .._native import FEWEST_NODES, Array, Graph, lib
from .feed import as_weights, feed_numbered
from .source import Renumberer, Source


def read_arcs(job: Job, nodes: int, sources: Array, targets: Array) -> Graph:
    graph = Graph()
    job.call(lib.llp_graph_from_arrays, nodes, *arc_arguments(sources, targets), byref(graph))
    return graph


def _holds_arcs_in_rows(shape: tuple[int, ...], arcs_in: object) -> bool:
    fitting = [name for name, axis in (("rows", 1), ("columns", 0)) if len(shape) == 2 and shape[axis] == 2]
    if not fitting:
        hint = "; give an adjacency matrix as scipy.sparse.csr_array(matrix)" if shape[1:] == shape[:1] != () else ""
        raise ValueError(f"an array of arcs has the shape (m, 2) or (2, m), not {shape}{hint}")
    if arcs_in is None and len(fitting) == 2:
        raise ValueError("each row or each column of a 2 by 2 array could be an arc; give arcs_in='rows' or 'columns'")
    if arcs_in is not None and arcs_in not in fitting:
        raise ValueError(f"for the shape {shape}, `arcs_in` takes {' or '.join(map(repr, fitting))}, not {arcs_in!r}")
    return (arcs_in or fitting[0]) == "rows"


class ArraySource(Source):
    kind = "an array of arcs"
    keywords = {"nodes", "arcs_in"}
    takes_weights_apart = True
    protocols = ("__array__", "__array_interface__", "__dlpack__")

    def __init__(self, given: Any, reading: Mapping[str, Any]) -> None:
        super().__init__(given, reading)
        self._array = as_array(given)
        if self._array.dtype.kind in "SUT":
            raise TypeError("an array holds node numbers; give names as a table, as in {'source': ..., 'target': ...}")
        self._in_rows = _holds_arcs_in_rows(self._array.shape, reading.get("arcs_in"))

    def _ends(self, arcs: Array) -> Array:
        """A row of sources and a row of targets."""
        return arcs.T if self._in_rows else arcs

    def _weights(self) -> Array | None:
        weights = self.reading.get("weights", True)
        if self.reads_weights and isinstance(weights, bool | np.bool_):
            raise TypeError("an array of arcs holds no weights; give them as weights=array, or give repeats='count'")
        return as_weights(weights) if self.reads_weights else None

    def read(self, job: Job) -> Graph:
        array = as_integers(self._array, "the nodes in an array of arcs")
        sources, targets = self._ends(array)
        if self.is_weighted:
            nodes = self.stated_nodes(max(int(array.max()), 0) + 1 if array.size else 0)
            graph = feed_numbered(job, nodes, sources, targets, self._weights())
        else:
            graph = read_arcs(job, self.stated_nodes(FEWEST_NODES), sources, targets)
        nodes = lib.llp_graph_nodes(graph)
        if "nodes" not in self.reading and nodes > 2 * array.size:
            job.note(
                f"an array holds node numbers, so the graph has {nodes} nodes, and most have no arc; "
                "if they are ids, give a table such as {'source': sources, 'target': targets}"
            )
        return graph

    def renumberer(self) -> Renumberer:
        return self._renumber

    def _renumber(self, new_of_old: Array, _: Ids) -> Any:
        fits = len(new_of_old) - 1 <= np.iinfo(self._array.dtype).max
        arcs = np.empty_like(self._array, None if fits else np.int64)
        for old, new in zip(self._ends(self._array), self._ends(arcs), strict=True):
            map_in_pieces(new_of_old.__getitem__, old, new)
        if isinstance(self.given, list | tuple):
            return type(self.given)(map(tuple, arcs.tolist()) if self._in_rows else arcs)
        if hasattr(self.given, "__array_wrap__") and not isinstance(self.given, np.ndarray):
            return self.given.__array_wrap__(arcs)
        return self.given.__array_namespace__().asarray(arcs) if hasattr(self.given, "__array_namespace__") else arcs
