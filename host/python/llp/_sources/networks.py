"""NetworkX and igraph graphs. An undirected edge is an arc in each direction."""

import array
import itertools
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from operator import itemgetter
from typing import Any

import numpy as np

from .._errors import InputError
from .._ids import Ids
from .._integers import inverse_of
from .._job import Job
from .._native import Array, Graph, c_string, c_strings, encode, lib
from .feed import as_weights, feed_numbered
from .source import Renumberer, Source, borrow_rows


def _as_numbers(labels: Sequence[Any]) -> Array | None:
    """The labels as int64, if they all are such."""
    kinds = set(map(type, labels))
    if bool in kinds or not all(issubclass(kind, Integral) for kind in kinds):
        return None
    try:
        return np.fromiter(map(int, labels), np.int64, len(labels))
    except OverflowError:
        return None


class _NetworkSource(Source):
    labels: Sequence[Any]  # one for each node
    keywords = {"weight_column"}

    @abstractmethod
    def lists(self) -> Iterable[Iterable[int]]:
        """Each node's successors."""

    @abstractmethod
    def edges(self, attribute: str) -> tuple[Iterable[int], list[Any]]:
        """The edges' nodes, two by two, and each edge's value of that attribute or None."""

    def _read_weighted(self, job: Job) -> Graph:
        attribute = self.reading.get("weight_column", "weight")
        nodes, values = self.edges(attribute)
        edges = np.fromiter(nodes, np.uint32).reshape(-1, 2)
        if self.reads_weights and type(None) in set(map(type, values)):
            edge = tuple(self.labels[node] for node in edges[list(map(type, values)).index(type(None))].tolist())
            raise InputError(f"the edge {edge} has no {attribute!r}; `weight_column` names another attribute")
        # An undirected edge's reverse comes right after it, since `repeats` may go by the order.
        has_reverse = (edges[:, 0] != edges[:, 1]) & (not self.given.is_directed())
        arcs = np.stack([edges, edges[:, ::-1]], axis=1)[np.stack([np.ones_like(has_reverse), has_reverse], axis=1)]
        weights = as_weights(values).repeat(1 + has_reverse) if self.reads_weights else None
        return feed_numbered(job, len(self.labels), arcs[:, 0], arcs[:, 1], weights)

    def read(self, job: Job) -> Graph:
        if self.is_weighted:
            return self._read_weighted(job)
        offsets, targets = array.array("Q", [0]), array.array("I")
        for successors in self.lists():
            targets.extend(successors)
            offsets.append(len(targets))
        return borrow_rows(job, np.asarray(offsets), np.asarray(targets))

    def load_with_ids(self, job: Job) -> Graph:
        graph = self.load(job)
        numbers = _as_numbers(self.labels)
        names = [] if numbers is not None else [c_string(encode(str(label))) for label in self.labels]
        if (len(set(names)) if numbers is None else len(np.unique(numbers))) < len(self.labels):
            job.note("some nodes have the same name, so the names are not stored")
        elif numbers is None:
            job.call(lib.llp_graph_set_ids, graph, None, c_strings(names))
        elif not np.array_equal(numbers, np.arange(len(numbers))):
            job.call(lib.llp_graph_set_ids, graph, numbers.ctypes, None)
        return graph

    def node_ids(self, job: Job) -> Array:
        numbers = _as_numbers(self.labels)
        return np.fromiter(self.labels, object, len(self.labels)) if numbers is None else numbers


class NetworkxSource(_NetworkSource):
    """Integer labels are numbered in increasing order, so that 0 to n-1 stay; others in the graph's own order."""

    kind = "a NetworkX graph"

    def __init__(self, given: Any, reading: Mapping[str, Any]) -> None:
        super().__init__(given, reading)
        labels = list(given)
        self.labels = labels if _as_numbers(labels) is None else sorted(labels)

    def lists(self) -> Iterable[Iterable[int]]:
        node_of = dict(zip(self.labels, itertools.count()))
        neighbours = dict(self.given.adjacency())
        return (map(node_of.__getitem__, neighbours[label]) for label in self.labels)

    def edges(self, attribute: str) -> tuple[Iterable[int], list[Any]]:
        node_of = dict(zip(self.labels, itertools.count()))
        edges = list(self.given.edges(data=attribute))
        ends = itertools.chain.from_iterable(map(itemgetter(0, 1), edges))
        return map(node_of.__getitem__, ends), list(map(itemgetter(2), edges))

    def renumberer(self) -> Renumberer:
        return self._renumber

    def _renumber(self, new_of_old: Array, _: Ids) -> Any:
        import networkx

        # The nodes come first, so that to_scipy_sparse_array and the like go through them in the new order.
        result = type(self.given)()
        result.add_nodes_from(range(len(new_of_old)))
        relabelled = networkx.relabel_nodes(self.given, dict(zip(self.labels, new_of_old.tolist(), strict=True)))
        edges = relabelled.edges(keys=True, data=True) if result.is_multigraph() else relabelled.edges(data=True)
        result.add_nodes_from(relabelled.nodes(data=True))
        result.add_edges_from(edges)
        result.graph.update(self.given.graph)
        return result


class IgraphSource(_NetworkSource):
    """Vertex i is node i, and its attribute "name" is its id."""

    kind = "an igraph graph"

    def __init__(self, given: Any, reading: Mapping[str, Any]) -> None:
        super().__init__(given, reading)
        self.labels = given.vs["name"] if given.is_named() else range(given.vcount())

    def lists(self) -> Iterable[Iterable[int]]:
        return (self.given.neighbors(node, "out") for node in range(self.given.vcount()))

    def edges(self, attribute: str) -> tuple[Iterable[int], list[Any]]:
        values = self.given.es[attribute] if attribute in self.given.es.attributes() else [None] * self.given.ecount()
        return itertools.chain.from_iterable(self.given.get_edgelist()), values

    def renumberer(self) -> Renumberer:
        return self._renumber

    def _renumber(self, new_of_old: Array, _: Ids) -> Any:
        import igraph

        # Some releases of igraph take each vertex's new number, and others each place's old vertex.
        takes_new_numbers = igraph.Graph(3, [(0, 0)]).permute_vertices([1, 2, 0]).get_edgelist() == [(1, 1)]
        return self.given.permute_vertices((new_of_old if takes_new_numbers else inverse_of(new_of_old)).tolist())
