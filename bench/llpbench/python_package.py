"""Benchmarks of the Python package. They run in this process, which needs llp, SciPy and webgraph installed."""

import resource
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


def cpu_time() -> float:
    """Of this process and its finished children. Other programs disturb it less than they do the wall clock."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


class Race:
    """Runs some ways in turn, so that a change in load hits them all. Keeps their median times and their results."""

    def __init__(self, ways: Mapping[str, Callable[[], Any]], repeat: int) -> None:
        self.results: dict[str, Any] = {}
        times: dict[str, list[tuple[float, float]]] = {name: [] for name in ways}
        for _ in range(repeat):
            for name, way in ways.items():
                wall, cpu = time.perf_counter(), cpu_time()
                self.results[name] = way()
                times[name].append((time.perf_counter() - wall, cpu_time() - cpu))
        self.seconds = {name: median(wall for wall, _ in each) for name, each in times.items()}
        self.cpu_seconds = {name: median(cpu for _, cpu in each) for name, each in times.items()}


def named(figures: Mapping[str, float], suffix: str, factor: float = 1) -> Row:
    return {f"{name}_{suffix}": factor * figure for name, figure in figures.items()}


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
    race = Race(ways, llp.repeat)
    if not np.array_equal(race.results["python"], np.fromfile(file, ">i4")):
        raise BenchError("the package and the command gave different permutations")
    return named(race.seconds, "seconds") | named(race.cpu_seconds, "cpu_seconds")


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
    race, peer = Race(ways, llp.repeat), webgraph.BvGraph(base)
    seconds, arcs = race.cpu_seconds, race.results
    if len(set(arcs.values())) > 1 or any(own.tolist() != list(peer.successors(x)) for x, own in package.open(base)):
        raise BenchError("the two packages read different lists")
    gains = {way: seconds["webgraph"] / seconds[way] for way in list(ways)[1:]}
    return named(seconds, "cpu_seconds") | named(gains, "times_webgraph")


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
    reordering = Race({"rcm": lambda: cuthill_mckee(matrix), "llp": lambda: package.reorder(matrix)}, 1)
    matrices = {"random": matrix} | {name: renumbered for name, (renumbered, _) in reordering.results.items()}
    vector = np.random.default_rng(0).random(matrix.shape[0])
    product = Race({name: partial(each.dot, vector) for name, each in matrices.items()}, 5 * llp.repeat)
    ranking = Race({name: partial(ranks_of, each) for name, each in matrices.items()}, llp.repeat)
    for name, (_, new_of_old) in reordering.results.items():
        if not np.allclose(ranking.results[name][new_of_old], ranking.results["random"], rtol=1e-9, atol=0):
            raise BenchError(f"PageRank differs in the order {name}")
    return (
        {"arcs": matrix.nnz}
        | named(product.cpu_seconds, "product_cpu_ms", 1000)
        | named(ranking.cpu_seconds, "pagerank_cpu_seconds")
        | named(reordering.cpu_seconds, "reorder_cpu_seconds")
    )
