"""The package's functions, which follow the command line's commands."""

import operator
import os
from ctypes import byref
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._ids import Ids
from ._integers import as_nodes
from ._job import Job, Report
from ._native import OUTPUT_COMPRESSED, AnyPath, Array, Graph, Input, NodeMap, Split, Work, c_string, lib, view
from ._options import check_keywords, keywords_in
from ._sources import source_of
from ._sources.source import Source
from ._stored import StoredGraph

Reordered = TypeVar("Reordered")

_READING = keywords_in("read") | {"transpose", "arcs_in"}
_WEIGHING = keywords_in("weights weighing")
_ORDERING = "order llp shuffle hosts bv device general"

# The groups of the library's options that each function takes, beside those for reading.
OPTION_GROUPS = {
    "order": _ORDERING,
    "reorder": _ORDERING,
    "compress": f"{_ORDERING} output ef predecessors permutation weights weighing",
    "cluster": "cluster shuffle device general",
    "stats": "permutation shuffle hosts bv general",
    "compare": "compare llp shuffle hosts bv device general",
    "verify": "permutation predecessors weights weighing general",
    "node_ids": "general",
}


def _start_job(function: str, options: dict[str, Any]) -> Job:
    check_keywords(function, options, keywords_in(OPTION_GROUPS[function]) | _READING | {"quiet"})
    for flag in ("quiet", "symmetrize", "transpose"):
        if options.get(flag) not in (None, False, True):
            raise TypeError(f"`{flag}` takes True or False, not {options[flag]!r}")
    working = {key: value for key, value in options.items() if key not in _READING | _WEIGHING | {"quiet"}}
    return Job(working, bool(options.get("quiet")))


def _source(graph: Any, options: dict[str, Any]) -> Source:
    reading = {key: value for key, value in options.items() if key in _READING | _WEIGHING and value is not None}
    return source_of(graph.path if isinstance(graph, StoredGraph) else graph, reading)


def _map_from(job: Job, function: Any, graph: Graph, report: Report | None) -> NDArray[np.int64]:
    """Calls a function that gives a value for each node."""
    values = NodeMap()
    job.call(function, graph, byref(values))
    if report is not None:
        report.update(job.report())
    return view(lib.llp_node_map_values(values), lib.llp_node_map_size(values), np.uint32).astype(np.int64)


def order(graph: Any, *, report: Report | None = None, **options: Any) -> NDArray[np.int64]:
    """Computes the new number of each node: node `x` becomes `new_of_old[x]`.

    The keywords are those of `llp order`, such as `level="high"`. A dict given as `report` gets the figures of
    `--json`. Where the input's ids are not its node numbers, `node_ids` tells which id each entry belongs to.
    """
    with _start_job("order", options) as job:
        source = _source(graph, options)
        job.call(lib.llp_check_options, Work.ORDER)
        return _map_from(job, lib.llp_order, source.load(job), report)


def reorder(graph: Reordered, *, report: Report | None = None, **options: Any) -> tuple[Reordered, NDArray[np.int64]]:
    """Gives a renumbered copy of a graph in memory, of the same kind, and the permutation as from `order`.

    Values, attributes and other columns are kept. The arcs of an array or a table stay in their places, with the new
    node numbers at their ends. A NetworkX graph's nodes become 0 to n-1.
    """
    with _start_job("reorder", options) as job:
        source = _source(graph, options)
        renumber = source.renumberer()
        job.call(lib.llp_check_options, Work.ORDER)
        loaded = source.load(job)
        new_of_old = _map_from(job, lib.llp_order, loaded, report)
        return renumber(new_of_old, Ids.of_graph(loaded)), new_of_old


def node_ids(graph: Any, **options: Any) -> Array:
    """Gives the id, name or label that each node has in the input, in the order that `order` and `cluster` use."""
    with _start_job("node_ids", options) as job:
        return _source(graph, options).node_ids(job)


def _parse_part(part: str | tuple[int, int]) -> tuple[int, int]:
    try:
        share, shares = map(int, part.split("/")) if isinstance(part, str) else map(operator.index, part)
    except ValueError:
        share = shares = 0
    if not 0 <= share < shares < 2**32:
        raise ValueError(f"`part` takes (i, n) with i from 0 to n-1, not {part!r}")
    return share, shares


def compress(graph: Any, base: AnyPath, *, part: str | tuple[int, int] | None = None, **options: Any) -> Report:
    """Renumbers a graph and writes BASE.graph and its companions, all or nothing. Returns the figures of `--json`.

    The keywords are those of `llp compress`, such as `level="high"`, `weights=True` and `force=True`. With
    `part=(i, n)` it only clusters that share of the job into `work_dir`, for a later call without `part` to finish.
    """
    share = None if part is None else _parse_part(part)
    if share and options.get("work_dir") is None:
        raise ValueError("`part` needs `work_dir`, where the parts leave their results")
    with _start_job("compress", options) as job:
        source = _source(graph, options)
        job.call(lib.llp_check_output, c_string(base), OUTPUT_COMPRESSED)
        job.call(lib.llp_check_options, Work.ORDER)
        if share:
            split = Split()
            split.depends_on = (job.context, loaded := source.load(job))
            job.call(lib.llp_split_open, loaded, byref(split))
            job.call(lib.llp_split_cluster, split, *share)
        else:
            job.call(lib.llp_compress, source.load_with_ids(job), c_string(base))
        return job.report()


def cluster(graph: Any, *, report: Report | None = None, **options: Any) -> NDArray[np.int64]:
    """Clusters the symmetrized graph, and gives each node's label: the number of the node from which it spread.

    The keywords are those of `llp cluster`, such as `gamma=1/16`. A dict given as `report` gets the figures.
    """
    with _start_job("cluster", options) as job:
        source = _source(graph, options)
        job.call(lib.llp_check_options, Work.CLUSTER)
        return _map_from(job, lib.llp_cluster, source.load(job), report)


def stats(graph: Any, *, apply: AnyPath | ArrayLike | None = None, **options: Any) -> Report:
    """Measures the order that a graph has, or would have under the permutation `apply`, an array or a file."""
    with _start_job("stats", options) as job:
        source = _source(graph, options)
        job.call(lib.llp_check_options, Work.STATS)
        path = c_string(apply) if isinstance(apply, str | bytes | os.PathLike) else None
        if path is not None:
            job.call(lib.llp_check_input, path, Input.FILE)
        loaded, permutation = source.load(job), NodeMap()
        nodes = lib.llp_graph_nodes(loaded)
        if path is not None:
            job.call(lib.llp_permutation_read, path, nodes, byref(permutation))
        elif apply is not None:
            values = as_nodes(apply, nodes, "a permutation", ValueError)
            job.call(lib.llp_node_map_new, len(values), values.ctypes, byref(permutation))
        job.call(lib.llp_stats, loaded, permutation)
        return job.report()


def compare(graph: Any, **options: Any) -> Report:
    """Measures every ordering, or those in `orders`. The result's "orders" is a list with a dict for each."""
    with _start_job("compare", options) as job:
        source = _source(graph, options)
        job.call(lib.llp_check_options, Work.COMPARE)
        job.call(lib.llp_compare, source.load(job))
        return job.report()


@overload
def verify(base: AnyPath | StoredGraph, /, **options: Any) -> Report: ...
@overload
def verify(graph: Any, base: AnyPath | StoredGraph, /, **options: Any) -> Report: ...
def verify(graph: Any, base: AnyPath | StoredGraph | None = None, /, **options: Any) -> Report:
    """`verify(base)` checks a compressed graph's checksums and lists, and `verify(graph, base)` that it is that graph.

    Repeat the keywords that the graph was read with. Damage raises InputError or MismatchError, and a difference
    MismatchError.
    """
    stored = graph if base is None else base
    path = c_string(stored.path if isinstance(stored, StoredGraph) else stored)
    with _start_job("verify", options) as job:
        loaded = Graph()
        if base is None:
            job.set_options({"weights": options.get("weights")})
        else:
            source = _source(graph, options)
            job.call(lib.llp_check_input, path, Input.BV)
            loaded = source.load_with_ids(job)
        job.call(lib.llp_verify, loaded, path)
        return job.report()
