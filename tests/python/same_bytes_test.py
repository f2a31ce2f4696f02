"""Each kind of input gives the files and figures that the command line gives for the same graph."""

from fractions import Fraction
from pathlib import Path

import igraph
import llp
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
import scipy.sparse
from support import NODES, DLPackTensor, WrappingTensor, command, files_of, matrix_of, names_of, write_rows


def assert_same_files(graph, file, *flags, **keywords):
    command("compress", file, "-o", "theirs", *flags)
    llp.compress(graph, "ours", **keywords)
    assert ".graph" in files_of("ours")
    assert files_of("ours") == files_of("theirs")
    assert np.array_equal(llp.order(graph, **keywords), np.fromfile("theirs.perm", ">i4"))
    assert llp.verify(graph, "theirs", **{k: v for k, v in keywords.items() if k != "level"})["verified"]["input"]


def unsorted_with_repeats(arcs):
    doubled = np.concatenate([arcs, arcs[:99]])
    doubled = doubled[np.argsort(doubled[:, 0], kind="stable")]
    indptr = np.searchsorted(doubled[:, 0], np.arange(NODES + 1))
    return scipy.sparse.csr_array((np.ones(len(doubled)), doubled[:, 1], indptr), shape=(NODES, NODES))


NUMBERED = {
    "path": lambda arcs: Path("arcs.csv"),
    "bytes path": lambda arcs: b"arcs.csv",
    "two files": lambda arcs: [write_rows("1.csv", *arcs[:999].T), Path(write_rows("2.csv", *arcs[999:].T))],
    "rows": lambda arcs: arcs,
    "columns": lambda arcs: np.ascontiguousarray(arcs.T),
    "backwards": lambda arcs: arcs[:, ::-1].copy()[::-1, ::-1],
    **{kind: lambda arcs, kind=kind: arcs.astype(kind) for kind in ("i2", "u2", "i4", "u4", "u8", ">i4")},
    "pairs": lambda arcs: [tuple(arc) for arc in arcs.tolist()],
    "two arrays": lambda arcs: (arcs[:, 0], arcs[:, 1]),
    "dlpack": lambda arcs: DLPackTensor(arcs.T.copy()),
    "tensor": lambda arcs: WrappingTensor(arcs.T),
    **{form: lambda arcs, form=form: matrix_of(arcs).asformat(form) for form in ("csr", "csc", "coo", "lil", "dok")},
    "csr_matrix": lambda arcs: scipy.sparse.csr_matrix(matrix_of(arcs)),
    "wide indices": lambda arcs: scipy.sparse.csr_array((np.ones(len(arcs)), tuple(arcs.T))),
    "unsorted": unsorted_with_repeats,
    "networkx": lambda arcs: networkx.DiGraph(arcs.tolist()),
    "multigraph": lambda arcs: networkx.MultiDiGraph(arcs.tolist() * 2),
    "igraph": lambda arcs: igraph.Graph(arcs.tolist(), directed=True),
}


@pytest.mark.parametrize("kind", NUMBERED)
def test_node_numbers(kind, arcs):
    file = write_rows("arcs.csv", *arcs.T)
    assert_same_files(NUMBERED[kind](arcs), file)


def parquet_file(columns):
    pandas.DataFrame(columns, index=np.arange(len(columns["from"]))[::-1] ** 2).to_parquet("t.pq", row_group_size=999)
    return "t.pq"


def parquet_folder(columns):
    table = pyarrow.table(columns)
    for number, part in enumerate([table[:2000], table[:0], table[2000:].select(["from", "to"])]):
        Path(f"parts/day={number}").mkdir(parents=True)
        pyarrow.parquet.write_table(part, f"parts/day={number}/part-0")
    Path("parts/_SUCCESS").touch()
    return "parts"


def sliced_arrow(columns):
    """In chunks that start inside their buffers, after rows of nulls."""
    padded = pyarrow.table({name: [None] * 3 + list(values) for name, values in columns.items()})
    return pyarrow.concat_tables([padded[3:1000], padded[1000:]])


TABLES = {
    "dict": dict,
    "dict of arrays": lambda columns: {name: np.array(values) for name, values in columns.items()},
    "pandas": pandas.DataFrame,
    "pandas objects": lambda columns: pandas.DataFrame(columns, dtype=object),
    "pandas categories": lambda columns: pandas.DataFrame(columns, dtype="category"),
    "pandas nullable": lambda columns: pandas.DataFrame(columns).convert_dtypes(),
    "pandas arrow": lambda columns: pandas.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow"),
    "polars": polars.DataFrame,
    "polars categories": lambda columns: polars.DataFrame(columns).cast({polars.String: polars.Categorical}),
    "arrow": pyarrow.table,
    "arrow slices": sliced_arrow,
    "arrow dictionaries": lambda c: pyarrow.record_batch(
        {k: pyarrow.array(v).dictionary_encode() for k, v in c.items()}
    ),
    "parquet": parquet_file,
    "parquet folder": parquet_folder,
    "parquet files": lambda columns: sorted(Path(parquet_folder(columns)).glob("day=*")),
}
IDS = {"dense": lambda ids: ids.tolist(), "sparse": lambda ids: ((ids - 9) * 10**12).tolist(), "names": names_of}


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("kind", TABLES)
def test_tables(kind, ids, arcs):
    sources, targets = map(IDS[ids], arcs.T)
    table = TABLES[kind]({"weight": [0.5] * len(arcs), "to": targets, "from": sources})
    assert_same_files(table, write_rows("arcs.csv", sources, targets))
    assert np.array_equal(llp.open("theirs").original_ids(llp.order(table)), llp.node_ids(table))


@pytest.mark.parametrize("kind", ["pandas objects", "polars", "arrow", "parquet"])
def test_a_table_of_many_batches(kind, arcs, monkeypatch):
    for module in ("arrow", "tables", "files"):
        monkeypatch.setattr(f"llp._sources.{module}.BATCH_ROWS", 700)
    sources, targets = map(names_of, arcs.T)
    assert_same_files(TABLES[kind]({"from": sources, "to": targets}), write_rows("arcs.csv", sources, targets))


def test_a_stream_with_columns_of_two_types(arcs):
    table = pyarrow.table({"a": arcs[:, 0].astype("u8"), "b": arcs[:, 1].astype("i2")})
    assert np.array_equal(llp.order(table.to_reader(max_chunksize=999)), llp.order(arcs))


@pytest.mark.parametrize("columns", [("b", "C"), "b,c", (3, 2), ["b", 2]])
def test_columns_by_name_or_number(columns, arcs):
    table = pandas.DataFrame({"a": 1.5, "c": arcs[:, 1], "b": arcs[:, 0]})
    assert_same_files(table, write_rows("arcs.csv", *arcs.T), columns=columns)


@pytest.mark.parametrize("ids", ["sparse", "names"])
def test_labelled_undirected_graphs(ids, arcs):
    edges = list(zip(*map(IDS[ids], arcs.T), strict=True))
    assert_same_files(networkx.Graph(edges), write_rows("arcs.csv", *zip(*edges, strict=True)), "--symmetrize")
    if ids == "names":
        llp.compress(igraph.Graph.TupleList(edges), "igraph")
        assert files_of("igraph") == files_of("theirs")


@pytest.mark.parametrize("make", [np.array, matrix_of, pandas.DataFrame, lambda arcs: "arcs.csv"])
@pytest.mark.parametrize("flag", ["transpose", "symmetrize"])
def test_reading_options(make, flag, arcs):
    file = write_rows("arcs.csv", *arcs.T)
    assert_same_files(make(arcs), file, f"--{flag}", "--nodes", 700, nodes=700, **{flag: True})


def test_keywords_of_every_type(arcs):
    file = write_rows("arcs.csv", *arcs.T)
    flags = "--level high --gammas 1/8,0.5,0 --seed 7 --zeta-k auto --predecessors --ef --header yes --from csv".split()
    expected = command("compress", file, "-o", "theirs", *flags)
    keywords = dict(level="high", gammas=[Fraction(1, 8), 0.5, 0], seed=np.int64(7), zeta_k="auto", shuffle=None)
    report = llp.compress(file, Path("ours"), predecessors=True, ef=True, header=True, from_="csv", **keywords)
    assert files_of("ours") == files_of("theirs")
    assert report.keys() == expected.keys()
    assert report["bits_per_link"] == expected["bits_per_link"]


def test_parts_of_a_job(arcs):
    for part in [(0, 2), "1/2"]:
        llp.compress(arcs, "ours", part=part, work_dir="work")
    assert not files_of("ours")
    assert llp.compress(arcs, "ours", work_dir="work")["resumed"]["runs"] > 1
    llp.compress(arcs, "whole")
    assert files_of("ours") == files_of("whole")


def test_cluster_stats_and_compare(arcs):
    file, matrix, report = write_rows("arcs.csv", *arcs.T), matrix_of(arcs), {}
    expected = command("cluster", file, "-o", "labels", "--gamma", "1/4")
    assert np.array_equal(llp.cluster(matrix, gamma=1 / 4, report=report), np.loadtxt("labels"))
    assert report["modularity"] == expected["modularity"]

    command("order", file, "-o", "p.perm")
    bits = command("stats", file, "--apply", "p.perm")["bits"]
    assert llp.stats(matrix, apply=llp.order(matrix))["bits"] == llp.stats(matrix, apply="p.perm")["bits"] == bits
    assert llp.stats(matrix)["bits"] == command("stats", file)["bits"] != bits

    rows = [llp.compare(matrix, orders=["bfs", "llp"]), command("compare", file, "--orders", "bfs,llp")]
    ours, theirs = ([(row["order"], row["bits_per_link"]) for row in each["orders"]] for each in rows)
    assert ours == theirs


@pytest.mark.parametrize(
    "graph",
    [np.empty((0, 2), int), scipy.sparse.csr_array((0, 0)), networkx.Graph(), pandas.DataFrame({"a": [], "b": []})],
)
def test_empty_graphs(graph):
    assert llp.compress(graph, "ours")["nodes"] == 0
    assert llp.reorder(graph)[1].size == 0
    assert llp.open("ours").to_scipy().shape == (0, 0)
    assert list(llp.open("ours")) == []


@pytest.mark.parametrize("fraction", ["1/3", "1/10", "7/3", "1/1048576"])
def test_a_float_gamma_is_its_fraction(fraction, arcs):
    reports = {}, {}
    for gamma, report in zip((fraction, float(Fraction(fraction))), reports, strict=True):
        llp.cluster(arcs, gamma=gamma, report=report, quiet=True)
    assert reports[0]["gamma"] == reports[1]["gamma"] and reports[0]["modularity"] == reports[1]["modularity"]
    with pytest.raises(ValueError, match="denominator"):
        llp.cluster(arcs, gamma=1e-9)
