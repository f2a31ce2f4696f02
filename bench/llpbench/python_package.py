"""Benchmarks of the Python package. They run in this process, which needs llp, SciPy and webgraph installed."""

import time
from argparse import Namespace
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import llp as package
import numpy as np
from numpy.typing import NDArray

from .graphs import expand, prepared
from .java import Java
from .llp import Llp, Results, Row, say
from .process import BenchError
from .record import columns_of

PAGERANK_STEPS = 30


def race(ways: Mapping[str, Callable[[], Any]], repeat: int) -> tuple[dict[str, float], dict[str, Any]]:
    """Runs the ways in turn, so that a change in load hits them all. Gives their median seconds, and their results."""
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    results = {}
    for _ in range(repeat):
        for name, way in ways.items():
            started = time.perf_counter()
            results[name] = way()
            seconds[name].append(time.perf_counter() - started)
    return {name: median(times) for name, times in seconds.items()}, results


def each_graph(measure: Callable[[Llp, Path], Row]) -> Callable[[Namespace, Llp, Java | None], Results]:
    def benchmark(arguments: Namespace, llp: Llp, _: Java | None) -> Results:
        rows = []
        for name in expand(arguments.graphs):
            with prepared(llp, name) as graph:
                say(f"measuring {name}")
                rows.append({"graph": name} | measure(llp, graph))
        return Results(rows, columns_of(rows))

    return benchmark


@each_graph
def order(llp: Llp, graph: Path) -> Row:
    matrix, file = package.open(graph).to_scipy(), llp.folder / "order.perm"
    ways = {"command": lambda: llp.run("order", graph, "-o", file, "--force"), "python": lambda: package.order(matrix)}
    seconds, results = race(ways, llp.repeat)
    if not np.array_equal(results["python"], np.fromfile(file, ">i4")):
        raise BenchError("the package and the command gave different permutations")
    ratio = seconds["python"] / seconds["command"]
    return {"command_seconds": seconds["command"], "python_seconds": seconds["python"], "python_to_command": ratio}


@each_graph
def read(llp: Llp, graph: Path) -> Row:
    """Each way opens the compressed graph and decodes every list into an object of its own, or into arrays."""
    import webgraph

    llp.compress_once(graph, ["--ef"])
    base = str(llp.output)

    def theirs() -> int:
        stored = webgraph.BvGraph(base)
        return sum(len(list(stored.successors(node))) for node in range(stored.num_nodes()))

    def by_queries() -> int:
        stored = package.open(base)
        return sum(len(stored.successors(node)) for node in range(stored.nodes))

    ways = {
        "webgraph": theirs,
        "chunks": lambda: sum(len(chunk.indices) for chunk in package.open(base).chunks()),
        "iteration": lambda: sum(len(successors) for _, successors in package.open(base)),
        "queries": by_queries,
    }
    seconds, arcs = race(ways, llp.repeat)
    peer = webgraph.BvGraph(base)
    if len(set(arcs.values())) > 1 or any(own.tolist() != list(peer.successors(x)) for x, own in package.open(base)):
        raise BenchError("the two packages read different lists")
    row = {f"{way}_seconds": each for way, each in seconds.items()}
    return row | {f"{way}_times_webgraph": seconds["webgraph"] / seconds[way] for way in list(ways)[1:]}


def ranks_of(matrix: Any, damping: float = 0.85) -> NDArray[np.float64]:
    """The PageRank of docs/python.md."""
    nodes = matrix.shape[0]
    share = damping / np.maximum(matrix.sum(axis=1), 1)
    rank: NDArray[np.float64] = np.full(nodes, 1 / nodes)
    for _ in range(PAGERANK_STEPS):
        rank = matrix.T @ (rank * share)
        rank += (1 - rank.sum()) / nodes
    return rank


def cuthill_mckee(matrix: Any) -> tuple[Any, NDArray[np.intp]]:
    """Like llp.reorder, by SciPy's reverse Cuthill-McKee."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    old_of_new = reverse_cuthill_mckee(matrix)
    ordered = matrix[old_of_new][:, old_of_new]
    ordered.sort_indices()
    return ordered, np.argsort(old_of_new)


@each_graph
def pagerank(llp: Llp, graph: Path) -> Row:
    matrix = package.open(graph).to_scipy()
    reordering, ordered = race({"rcm": lambda: cuthill_mckee(matrix), "llp": lambda: package.reorder(matrix)}, 1)
    matrices = {"random": matrix} | {name: renumbered for name, (renumbered, _) in ordered.items()}
    vector = np.random.default_rng(0).random(matrix.shape[0])
    product, _ = race({name: partial(each.dot, vector) for name, each in matrices.items()}, 5 * llp.repeat)
    whole, ranks = race({name: partial(ranks_of, each) for name, each in matrices.items()}, llp.repeat)
    for name, (_, new_of_old) in ordered.items():
        if not np.allclose(ranks[name][new_of_old], ranks["random"], rtol=1e-9, atol=0):
            raise BenchError(f"PageRank differs in the order {name}")
    return (
        {"arcs": matrix.nnz}
        | {f"{name}_product_ms": 1000 * seconds for name, seconds in product.items()}
        | {f"{name}_pagerank_seconds": seconds for name, seconds in whole.items()}
        | {f"{name}_reorder_seconds": seconds for name, seconds in reordering.items()}
    )
