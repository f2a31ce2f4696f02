"""Tells which kind of input a graph is."""

import sys
from collections.abc import Mapping
from typing import Any

from .arrays import ArraySource
from .files import FileSource, ParquetSource, is_parquet, paths_in
from .matrices import MatrixSource
from .networks import IgraphSource, NetworkxSource
from .source import Source
from .tables import ArrowSource, ColumnsSource, PandasSource, PolarsSource

# A library that has not been imported cannot have made the graph, so none is imported to find out.
_CLASSES: list[tuple[str, str, type[Source]]] = [
    ("scipy.sparse", "sparray", MatrixSource),
    ("scipy.sparse", "spmatrix", MatrixSource),
    ("networkx", "Graph", NetworkxSource),
    ("igraph", "Graph", IgraphSource),
    ("pandas", "DataFrame", PandasSource),
    ("polars", "DataFrame", PolarsSource),
]


def source_of(graph: Any, reading: Mapping[str, Any]) -> Source:
    if paths := paths_in(graph):
        return (ParquetSource if "from_" not in reading and is_parquet(paths[0]) else FileSource)(paths, reading)
    for module, name, source in _CLASSES:
        if isinstance(graph, getattr(sys.modules.get(module), name, ())):
            return source(graph, reading)
    if isinstance(graph, Mapping):
        return ColumnsSource(graph, reading)
    if hasattr(graph, "__arrow_c_stream__"):
        return ArrowSource(graph, reading)
    if isinstance(graph, list | tuple) or any(hasattr(graph, protocol) for protocol in ArraySource.protocols):
        return ArraySource(graph, reading)
    raise TypeError(
        "a graph is a path, an array of arcs, a SciPy sparse matrix, a NetworkX or igraph graph, or a table, "
        f"not {type(graph).__name__}"
    )
