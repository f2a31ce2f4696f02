"""Queries on a compressed graph agree with the matrix that it was made from."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import llp
import numpy as np
import pytest
from support import NODES, matrix_of, names_of


@pytest.fixture
def matrix(arcs, monkeypatch):
    """In the numbering of the stored graph "g", which now takes many calls to read. Five nodes have no arcs."""
    for module in ("_reader", "_stored"):
        monkeypatch.setattr(f"llp.{module}.NODES_PER_CALL", 250)
        monkeypatch.setattr(f"llp.{module}.ARCS_PER_CALL", 640)
    llp.compress(arcs, "g", predecessors=True, nodes=NODES + 5)
    return matrix_of(np.fromfile("g.perm", ">i4")[arcs], NODES + 5).sign()


def rows_of(matrix):
    matrix = matrix.tocsr()
    return [row.tolist() for row in np.split(matrix.indices, matrix.indptr[1:-1])]


def test_single_queries(matrix):
    stored = llp.open("g.graph")
    assert (len(stored), stored.nodes, stored.arcs) == (NODES + 5, NODES + 5, matrix.nnz)
    kept = [stored.successors(node) for node in np.arange(stored.nodes)]
    assert [each.tolist() for each in kept] == rows_of(matrix)
    assert [stored.predecessors(node).tolist() for node in range(stored.nodes)] == rows_of(matrix.T)
    assert [stored.has_arc(77, node) for node in range(stored.nodes)] == matrix.toarray()[77].tolist()
    assert (stored.degree(77), stored.degree(77, predecessors=True)) == (matrix[[77]].nnz, matrix[:, [77]].nnz)


@pytest.mark.parametrize("predecessors", [False, True])
@pytest.mark.parametrize("nodes", [None, [], [9, 3, 3, 4, 5, 6, 7, 604], range(50, 9, -1), np.arange(40)[::3]])
def test_many_nodes(nodes, predecessors, matrix):
    stored, rows = llp.open("g"), rows_of(matrix.T if predecessors else matrix)
    expected = rows if nodes is None else [rows[node] for node in nodes]
    lists = stored.lists(nodes, predecessors=predecessors)
    assert [each.tolist() for each in lists] == [lists[i].tolist() for i in range(len(lists))] == expected
    assert stored.degrees(nodes, predecessors=predecessors).tolist() == list(map(len, expected))


@pytest.mark.parametrize("arcs_in_chunk", [1, 100, 10**30])
def test_chunks_cover_the_graph_within_their_bound(arcs_in_chunk, matrix):
    chunks = list(llp.open("g").chunks(arcs_in_chunk))
    assert all(len(chunk.indices) <= arcs_in_chunk or len(chunk) == 1 for chunk in chunks)
    assert np.array_equal(np.concatenate([chunk.nodes for chunk in chunks]), np.arange(NODES + 5))
    assert np.array_equal(np.vstack([chunk.to_scipy().toarray() for chunk in chunks]), matrix.toarray())


def test_the_whole_graph(matrix):
    stored = llp.open("g")
    assert [(node, successors.tolist()) for node, successors in stored] == list(enumerate(rows_of(matrix)))
    assert (stored.to_scipy() != matrix).nnz == 0
    assert stored.to_scipy(bool).dtype == bool
    assert np.array_equal(stored.original_ids(), np.argsort(np.fromfile("g.perm", ">i4")))
    assert np.array_equal(llp.order(stored), llp.order(matrix))


@pytest.mark.parametrize("ids", [lambda ids: ids.tolist(), lambda ids: (ids * -(10**9)).tolist(), names_of])
def test_original_ids(ids, arcs):
    sources, targets = map(ids, arcs.T)
    llp.compress({"source": sources, "target": targets}, "g", predecessors=True)
    numbered, named, one = llp.open("g"), llp.open("g", original_ids=True), sources[0]
    pairs = set(zip(sources, targets, strict=True))
    assert {(source, target) for source, successors in named for target in successors} == pairs
    assert set(named.successors(one)) == set(named.lists([one])[0]) == {t for s, t in pairs if s == one}
    assert set(named.predecessors(one)) == {s for s, t in pairs if t == one}
    assert named.has_arc(one, targets[0]) and named.degree(one) == sources.count(one)
    assert numbered.original_ids([numbered.find(one)]).tolist() == [one]
    with pytest.raises(KeyError):
        named.successors("nobody")


def test_threads_share_a_graph_and_pickles_reopen_it(matrix, monkeypatch):
    stored = llp.open("g")
    with ThreadPoolExecutor(4) as pool:
        assert [each.tolist() for each in pool.map(stored.successors, range(stored.nodes))] == rows_of(matrix)
    monkeypatch.chdir("/")
    assert pickle.loads(pickle.dumps(stored)).predecessors(3).tolist() == rows_of(matrix.T)[3]


def test_a_closed_graph_raises_and_its_arrays_live_on(matrix):
    with llp.open("g") as stored:
        successors, chunks = stored.successors(5), stored.chunks(10)
        next(chunks)
        assert str(Path("g.graph").resolve()) in Path("/proc/self/maps").read_text()
    assert str(Path("g.graph").resolve()) not in Path("/proc/self/maps").read_text()
    assert successors.tolist() == rows_of(matrix)[5]
    queries = [stored.to_scipy, stored.degrees, stored.original_ids, stored.chunks, lambda: next(chunks)]
    for query in [*queries, lambda: stored.successors(5), lambda: stored.predecessors(5), lambda: llp.order(stored)]:
        with pytest.raises(ValueError, match="closed"):
            query()
    stored.close()


@pytest.mark.parametrize(
    ("node", "error"),
    [(-1, IndexError), (NODES + 5, IndexError), (2**32 + 1, IndexError), (1.0, TypeError), ("1", TypeError)],
)
def test_bad_nodes(node, error, matrix):
    stored = llp.open("g")
    for query in (stored.successors, stored.predecessors, stored.degree, lambda node: stored.has_arc(0, node)):
        with pytest.raises(error):
            query(node)
    for query in (stored.lists, stored.degrees, stored.original_ids):
        with pytest.raises(error):
            query([0, node])


def test_parts_that_are_missing_or_belong_to_a_later_graph(arcs):
    llp.compress(arcs, "g")
    stored = llp.open("g")
    with pytest.raises(llp.InputError, match="predecessors=True"):
        stored.predecessors(0)
    llp.compress(arcs, "g", seed=1, force=True)
    with pytest.raises(llp.InputError, match="replaced"):
        stored.original_ids()


def test_damage_that_no_checksum_guards_is_an_exception(matrix):
    properties = Path("g.properties")
    properties.write_text("".join(line for line in properties.read_text().splitlines(True) if line[:4] != "llp."))
    with open("g.graph", "r+b") as file:
        file.seek(1000)
        file.write(bytes(40))
    with pytest.raises(llp.InputError, match="damaged"):
        llp.open("g").to_scipy()


def test_membership_is_that_of_the_queries():
    llp.compress({"source": ["ann", "bob"], "target": ["bob", "cy"]}, "g", quiet=True)
    numbered, named = llp.open("g"), llp.open("g", original_ids=True)
    assert [node in numbered for node in (0, np.int8(2), 3, -1, "ann", None)] == [True] * 2 + [False] * 4
    assert [node in named for node in ("ann", "di", 0, None)] == [True] + [False] * 3
    with pytest.raises(TypeError, match="original_ids=True"):
        numbered.successors("ann")
    numbered.close()
    with pytest.raises(ValueError, match="closed"):
        assert 0 in numbered
