"""Weights, from every kind of graph and back."""

import igraph
import llp
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse
from support import NODES, command, community_arcs, files_of, matrix_of

ARCS = community_arcs()
WEIGHTS = np.random.default_rng(2).normal(size=len(ARCS))
COLUMNS = {"source": ARCS[:, 0], "target": ARCS[:, 1], "day": np.ones(len(ARCS)), "weight": WEIGHTS}


def entries(matrix):
    matrix = matrix.tocoo()
    return sorted(zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True))


def in_old_numbers(base):
    old_of_new = np.argsort(np.fromfile(f"{base}.perm", ">u4"))
    matrix = llp.open(base).to_scipy().tocoo()
    return scipy.sparse.coo_array((matrix.data, (old_of_new[matrix.row], old_of_new[matrix.col])), shape=matrix.shape)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil"])
@pytest.mark.parametrize(
    "values",
    [
        np.array([-1.7976931348623157e308, 5e-324, 0.1, np.inf]),
        np.array([-(2**63), 2**63 - 1, 1]),
        np.array([0.1, -3], np.float32),
        np.array([1, 255], np.uint8),
        np.array([True]),
    ],
)
def test_a_matrix_comes_back_renumbered(layout, values):
    matrix = matrix_of(ARCS)
    matrix.data = np.resize(values, len(ARCS))
    llp.compress(matrix.asformat(layout), "g", weights=True)
    back = llp.open("g").to_scipy()
    assert back.dtype == (np.float64 if values.dtype.kind == "f" else np.int64)
    assert entries(back) == entries(llp.reorder(matrix)[0])
    assert llp.verify(matrix, "g", weights=True)["verified"]["weights"]


def test_a_matrix_keeps_its_zeros_and_sums_its_repeats():
    matrix = scipy.sparse.coo_array(([1.5, 2.0, 0.0], ([0, 0, 1], [1, 1, 0])), shape=(3, 3))
    llp.compress(matrix, "g", weights=True)
    assert entries(in_old_numbers("g")) == [(0, 1, 3.5), (1, 0, 0.0)]
    with pytest.raises(llp.InputError, match="other direction"):
        llp.compress(matrix, "h", weights=True, symmetrize=True)
    llp.compress(matrix, "h", repeats="max", symmetrize=True)
    assert entries(in_old_numbers("h")) == [(0, 1, 2.0), (1, 0, 2.0)]
    llp.compress(scipy.sparse.csr_array((3, 3)), "empty", weights=True)
    assert llp.open("empty").weights(0).dtype == np.float64


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("values", [WEIGHTS * 10.0 ** (np.arange(len(ARCS)) % 600 - 300), (WEIGHTS * 1e15).astype(int)])
def test_scipy_reads_back_the_matrix_that_it_wrote(symmetry, values):
    matrix = scipy.sparse.csr_array((values, tuple(ARCS.T)), shape=(NODES, NODES))
    matrix = {"general": matrix, "symmetric": matrix + matrix.T, "skew-symmetric": matrix - matrix.T}[symmetry]
    scipy.io.mmwrite("in.mtx", matrix, symmetry=symmetry, precision=17)
    command("compress", "in.mtx", "--weights", "-o", "g")
    command("decompress", "g", "-o", "out.mtx")
    assert entries(scipy.io.mmread("out.mtx")) == entries(scipy.io.mmread("in.mtx")) == entries(matrix)


def parquet():
    pyarrow.parquet.write_table(pyarrow.table(COLUMNS), "arcs.parquet")
    return "arcs.parquet"


def network():
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(zip(*ARCS.T.tolist(), WEIGHTS.tolist(), strict=True))
    return graph


KINDS = {
    "array": lambda: ARCS,
    "dict": lambda: COLUMNS,
    "pandas": lambda: pandas.DataFrame(COLUMNS),
    "polars": lambda: polars.DataFrame(COLUMNS),
    "arrow": lambda: pyarrow.table(COLUMNS),
    "parquet": parquet,
    "networkx": network,
    "igraph": lambda: igraph.Graph(NODES, ARCS.tolist(), directed=True, edge_attrs={"weight": WEIGHTS.tolist()}),
    "file": lambda: "arcs.csv",
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_graph_gives_the_command_lines_bytes(kind):
    pandas.DataFrame(COLUMNS).to_csv("arcs.csv", index=False)
    for options, keywords in [
        (["--weights", "--transpose"], {"weights": WEIGHTS if kind == "array" else True, "transpose": True}),
        (["--repeats", "count", "--symmetrize"], {"repeats": "count", "symmetrize": True}),
    ]:
        command("compress", "arcs.csv", *options, "-o", "theirs/g", "--force")
        llp.compress(KINDS[kind](), "g", force=True, **keywords)
        theirs = files_of("theirs/g")
        assert files_of("g") == {name.removeprefix("g"): content for name, content in theirs.items()}
        assert "g-labelled.labels" in theirs


def test_an_undirected_edge_weighs_the_same_both_ways():
    graph = networkx.MultiGraph([(0, 1, {"km": 2}), (1, 0, {"km": 3}), (1, 1, {"km": 4})])
    llp.compress(graph, "g", weight_column="km", repeats="sum")
    assert entries(in_old_numbers("g")) == [(0, 1, 5), (1, 0, 5), (1, 1, 4)]


def test_queries_give_weights():
    llp.compress(
        {"from": ["a", "a", "c"], "to": ["b", "c", "b"], "km": [1, 2, 3]}, "g", weights=True, predecessors=True
    )
    stored = llp.open("g", original_ids=True)
    assert stored.has_weights
    assert dict(zip(stored.successors("a"), stored.weights("a"), strict=True)) == {"b": 1, "c": 2}
    assert dict(zip(stored.predecessors("b"), stored.weights("b", predecessors=True), strict=True)) == {"a": 1, "c": 3}
    assert stored.lists(["c", "b"], weights=True).weights.tolist() == [3]
    assert sum(chunk.weights.sum() for chunk in stored.chunks(1, weights=True)) == 6
    assert stored.to_scipy(weights=False).sum() == 3
    assert stored.to_scipy(np.float32).dtype == np.float32

    llp.compress(ARCS, "plain")
    assert not llp.open("plain").has_weights
    with pytest.raises(llp.InputError, match="stored without weights"):
        llp.open("plain").weights(0)


@pytest.mark.parametrize(
    ("graph", "weights", "error", "words"),
    [
        (ARCS, True, TypeError, "weights=array"),
        (ARCS, WEIGHTS[1:], ValueError, "weights of shape"),
        ([(0, 1)], [2**63], llp.InputError, "64 bits"),
        ([(0, 1), (1, 0), (1, 1)], [2**53 + 1, 0.5, 1], llp.InputError, "exactly"),
        ([(0, 1), (0, 1), (1, 1)], [1, 2, 3], llp.InputError, "arc 1: the arc 0 -> 1 has the weight 2"),
        (matrix_of(ARCS) * 1j, True, TypeError, "complex"),
        (COLUMNS, "day", TypeError, "weight_column"),
        ({"a": [0], "b": [1]}, True, llp.InputError, "no column 3"),
        (pandas.DataFrame({"from": [0], "to": [1], "w": [None]}), True, llp.InputError, "missing"),
        (pyarrow.table({"from": [0], "to": [1], "w": ["1"]}), True, TypeError, "integers or floats"),
        (networkx.path_graph(3), True, llp.InputError, "has no 'weight'"),
    ],
)
def test_unusable_weights_are_refused(graph, weights, error, words):
    with pytest.raises(error, match=words):
        llp.compress(graph, "g", weights=weights)
