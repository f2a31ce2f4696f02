"""`reorder` gives back the same kind of object, with everything but the node numbers as it was."""

import igraph
import llp
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse
from support import NODES, DLPackTensor, WrappingTensor, matrix_of, names_of


@pytest.fixture(autouse=True)
def in_many_pieces(monkeypatch):
    for module in ("_integers", "_sources.matrices"):
        monkeypatch.setattr(f"llp.{module}.PIECE", 500)


@pytest.mark.parametrize("family", ["array", "matrix"])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr"])
def test_matrices(form, family, arcs):
    matrix = getattr(scipy.sparse, f"{form}_{family}")(matrix_of(arcs).astype(np.complex64))
    before = matrix.toarray()
    result, new_of_old = llp.reorder(matrix)
    assert type(result) is (getattr(scipy.sparse, f"csr_{family}") if form == "bsr" else type(matrix))
    assert result.dtype == matrix.dtype and getattr(result, "has_sorted_indices", True)
    assert np.array_equal(new_of_old, llp.order(matrix))
    assert np.array_equal(result.toarray()[np.ix_(new_of_old, new_of_old)], before)
    assert np.array_equal(matrix.toarray(), before)


def test_a_matrix_keeps_its_zeros_and_repeats():
    matrix = scipy.sparse.csr_array(([1.0, 0.0, 2.0, 3.0], [2, 1, 2, 0], [0, 3, 3, 4]), shape=(3, 3))
    result, _ = llp.reorder(matrix)
    assert sorted(result.data) == [0, 1, 2, 3]
    assert matrix.indices.tolist() == [2, 1, 2, 0]


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_an_oblong_matrix_becomes_square(form, arcs):
    matrix = matrix_of(arcs)[:100].asformat(form)
    result, new_of_old = llp.reorder(matrix, nodes=NODES)
    assert np.array_equal(result.toarray()[np.ix_(new_of_old[:100], new_of_old)], matrix.toarray())


def test_arrays_and_tensors(arcs):
    expected = llp.order(arcs)[arcs]
    result, _ = llp.reorder(arcs.astype(np.int16))
    assert result.dtype == np.int16 and np.array_equal(result, expected)
    for tensor in (DLPackTensor, WrappingTensor):
        result, _ = llp.reorder(tensor(arcs.T.copy()))
        assert type(result) is tensor and np.array_equal(result.array, expected.T)
    assert llp.reorder(arcs.tolist())[0] == [tuple(arc) for arc in expected.tolist()]


def test_a_narrow_array_widens_when_the_numbers_need_it():
    arcs = np.array([[0, 1], [1, 2], [2, 3]], np.int8)
    result, new_of_old = llp.reorder(arcs, nodes=9999, order="random")
    assert np.array_equal(result, new_of_old[arcs]) and result.max() > 127


@pytest.mark.parametrize("ids", [list, lambda ids: ids * 10**12, names_of], ids=["dense", "sparse", "names"])
@pytest.mark.parametrize("make", [dict, pandas.DataFrame, polars.DataFrame, pyarrow.table, pyarrow.record_batch])
def test_tables(make, ids, arcs):
    columns = {"weight": np.arange(len(arcs)) / 2, "dst": np.array(ids(arcs[:, 1])), "src": np.array(ids(arcs[:, 0]))}
    table = make(columns)
    result, new_of_old = llp.reorder(table)
    assert type(result) is type(table)
    assert np.array_equal(result["weight"], columns["weight"])
    id_of_new = llp.node_ids(table)[np.argsort(new_of_old)]
    for end in ("src", "dst"):
        assert np.array_equal(id_of_new[np.asarray(result[end])], columns[end])
        assert np.array_equal(table[end], columns[end])


@pytest.mark.parametrize(
    "make",
    [
        lambda columns: pandas.DataFrame(columns, dtype="category"),
        lambda columns: polars.DataFrame(columns).cast(polars.Categorical),
        lambda columns: pyarrow.table({name: pyarrow.array(ids).dictionary_encode() for name, ids in columns.items()}),
    ],
)
def test_categories(make, arcs):
    columns = {"a": names_of(arcs[:, 0]), "b": names_of(arcs[:, 1])}
    assert np.array_equal(llp.reorder(make(columns))[0]["b"], llp.reorder(columns)[0]["b"])


def test_a_frame_keeps_its_index_and_types(arcs):
    frame = pandas.DataFrame(arcs.astype(np.int32), index=np.arange(len(arcs)) % 7)
    result, _ = llp.reorder(frame)
    assert result.index.equals(frame.index) and result.dtypes.equals(frame.dtypes)


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph])
def test_networkx(kind, arcs):
    graph = kind(title="pairs")
    graph.add_node("alone")
    graph.add_edges_from(((u, "n"), (v, "n"), {"weight": u + v}) for u, v in arcs.tolist() * 2)
    networkx.set_node_attributes(graph, {node: node for node in graph}, "was")
    result, new_of_old = llp.reorder(graph)
    assert type(result) is kind and list(result) == list(range(NODES + 1))
    assert [result.nodes[new]["was"] for new in new_of_old] == list(llp.node_ids(graph)) == list(graph)
    assert networkx.utils.graphs_equal(networkx.relabel_nodes(result, dict(result.nodes(data="was"))), graph)


@pytest.mark.parametrize("directed", [False, True])
def test_igraph(directed, arcs):
    graph = igraph.Graph(arcs.tolist(), directed=directed, graph_attrs={"title": "pairs"})
    graph.vs["was"], graph.es["weight"] = range(NODES), range(len(arcs))
    result, new_of_old = llp.reorder(graph)
    assert result.is_directed() == directed and result["title"] == "pairs"
    assert np.array_equal(result.vs["was"], np.argsort(new_of_old))
    ends = new_of_old[arcs[result.es["weight"]]]
    assert np.array_equal(result.get_edgelist(), ends if directed else np.sort(ends))
