"""What every kind of input can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from ctypes import byref
from typing import Any, ClassVar

import numpy as np

from .._ids import Ids
from .._job import Job
from .._native import ARRAY_TYPES, Array, Graph, lib

# Makes the renumbered input from the permutation, and from the ids that the nodes were given for.
Renumberer = Callable[[Array, Ids], Any]

# Only files are ever read with a warning, so any other input meets `strict`.
_COMMON_KEYWORDS = {"symmetrize", "transpose", "strict", "weights", "repeats"}


class Source(ABC):
    """A graph as the caller gave it, with the keywords that say how to read it."""

    kind: ClassVar[str]  # for messages
    keywords: ClassVar[set[str]] = set()  # those that apply, beside the common ones
    symmetrizes_itself: ClassVar[bool] = False
    takes_weights_apart: ClassVar[bool] = False  # as an array in the keyword `weights`

    def __init__(self, given: Any, reading: Mapping[str, Any]) -> None:
        for keyword in reading.keys() - self.keywords - _COMMON_KEYWORDS:
            raise TypeError(f"the keyword {keyword!r} does not apply to {self.kind}")
        self.given = given
        self.reading = reading
        weights = reading.get("weights", False)
        is_flag = isinstance(weights, bool | np.bool_)
        if not is_flag and not self.takes_weights_apart:
            raise TypeError(f"for {self.kind}, `weights` takes True or False; `weight_column` names a column")
        self.is_weighted = not is_flag or bool(weights) or "weight_column" in reading or "repeats" in reading
        self.reads_weights = self.is_weighted and reading.get("repeats") != "count"

    @abstractmethod
    def read(self, job: Job) -> Graph:
        """The arcs as they are given."""

    def load(self, job: Job) -> Graph:
        """The graph that the keywords ask for. It is packed, and good for one job, which frees it as it goes."""
        job.set_options({"packed": True, "nodes": self.reading.get("nodes")})
        job.set_options(
            {"weights": self.is_weighted} | {key: self.reading.get(key) for key in ("repeats", "weight_column")}
        )
        graph = self.read(job)
        lib.llp_graph_mark_disposable(graph)
        if self.reading.get("symmetrize") and not self.symmetrizes_itself:
            job.call(lib.llp_graph_symmetrize, graph)
        elif self.reading.get("transpose"):
            job.call(lib.llp_graph_transpose, graph)
        return graph

    def load_with_ids(self, job: Job) -> Graph:
        """The same, with the original ids that a compressed graph is to record."""
        return self.load(job)

    def node_ids(self, job: Job) -> Array:
        return Ids.of_graph(self.load(job)).take()

    def renumberer(self) -> Renumberer:
        """Raises, before any work is done, if this input cannot be given back renumbered."""
        raise TypeError(f"{self.kind} cannot be given back in another order; use llp.order or llp.compress")

    def stated_nodes(self, default: int) -> int:
        """The keyword `nodes`, which the library has checked by the time of `read`."""
        nodes = self.reading.get("nodes")
        return default if nodes is None else int(nodes)


def borrow_rows(job: Job, offsets: Array, targets: Array) -> Graph:
    """A graph of compressed sparse rows, which keeps `targets` alive."""
    offsets, targets = np.ascontiguousarray(offsets), np.ascontiguousarray(targets)
    graph = Graph()
    graph.depends_on = targets
    rows = (offsets.ctypes, ARRAY_TYPES[offsets.dtype], targets.ctypes, ARRAY_TYPES[targets.dtype])
    job.call(lib.llp_graph_borrow_csr, len(offsets) - 1, len(targets), *rows, byref(graph))
    return graph
