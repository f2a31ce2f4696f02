"""The original ids that the library holds for a graph or a store."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ._native import Array, Graph, Store, decode, lib, view


class Ids(NamedTuple):
    owner: Graph | Store
    nodes: int
    numbers_of: Callable[[Graph | Store], int | None]
    name_of: Callable[[Graph | Store, int], bytes]

    @staticmethod
    def of_graph(graph: Graph) -> "Ids":
        return Ids(graph, lib.llp_graph_nodes(graph), lib.llp_graph_id_numbers, lib.llp_graph_id_name)

    @staticmethod
    def of_store(store: Store) -> "Ids":
        return Ids(store, lib.llp_store_nodes(store), lib.llp_store_id_numbers, lib.llp_store_id_name)

    def are_names(self) -> bool:
        return self.name_of(self.owner, 0) is not None

    def are_nodes(self) -> bool:
        return not self.numbers_of(self.owner) and not self.are_names()

    def take(self, nodes: Array | None = None) -> Array:
        """The ids of these nodes, which must exist, or of all: int64, or objects of type str."""
        nodes = np.arange(self.nodes) if nodes is None else nodes
        if self.are_nodes():
            return nodes.astype(np.int64, copy=False)
        if not self.are_names():
            return view(self.numbers_of(self.owner), self.nodes, np.int64)[nodes]
        distinct, places = np.unique(nodes, return_inverse=True)
        return np.array([decode(self.name_of(self.owner, node)) for node in distinct.tolist()], object)[places]
