"""Renumber a graph by Layered Label Propagation, and store it in WebGraph's BV format.

    new_of_old = llp.order(graph, level="high")
    matrix, new_of_old = llp.reorder(matrix)
    report = llp.compress(graph, "small")
    llp.open("small").successors(5)

A graph is any of these:

- The path of a file that the `llp` command reads, or of a Parquet file or folder; a list of such; a `StoredGraph`.
- An array or CPU tensor of node numbers, of shape (m, 2) or (2, m). For (2, 2), give `arcs_in="rows"` or `"columns"`.
- A SciPy sparse matrix, in which each stored entry is an arc from its row to its column.
- A NetworkX or igraph graph.
- A pandas, Polars or Arrow table, or a dict of columns, with integer or string ids. `columns=(source, target)` chooses.

Keywords are the options that `llp COMMAND --help` lists, with underscores for dashes and `from_` for `--from`. Notes
come as warnings, and long work shows a progress bar in a terminal or notebook; `quiet=True` turns both off.
"""

from ._commands import cluster, compare, compress, node_ids, order, reorder, stats, verify
from ._errors import DeviceError, InputError, MismatchError, NoteWarning, ResultWarning
from ._native import lib as _lib
from ._stored import Lists, StoredGraph, open

__version__: str = _lib.llp_version().decode()

__all__ = [
    "DeviceError",
    "InputError",
    "Lists",
    "MismatchError",
    "NoteWarning",
    "ResultWarning",
    "StoredGraph",
    "cluster",
    "compare",
    "compress",
    "node_ids",
    "open",
    "order",
    "reorder",
    "stats",
    "verify",
]
