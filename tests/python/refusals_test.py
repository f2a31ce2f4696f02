"""Bad arguments raise ordinary exceptions that name the cause, and notes are warnings."""

import subprocess
import sys
import warnings
from pathlib import Path

import llp
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
import scipy.sparse
from support import files_of, matrix_of, write_rows


def broken(form="csr", **arrays):
    matrix = scipy.sparse.csr_array(np.eye(3)).asformat(form)
    for name, values in arrays.items():
        setattr(matrix, name, np.array(values))
    return matrix


def strings_with_offsets(*offsets):
    memory = bytearray(np.array([0, 1, 2], np.int32).tobytes())
    column = pyarrow.StringArray.from_buffers(2, pyarrow.py_buffer(memory), pyarrow.py_buffer(b"ab"))
    table = pyarrow.table({"a": column, "b": ["x", "y"]})
    memory[:] = np.array(offsets, np.int32).tobytes()
    return table


def dictionary_with_index(index):
    column = pyarrow.DictionaryArray.from_arrays([0, index], ["a"], safe=False)
    return pyarrow.table({"a": column, "b": ["x", "y"]})


BAD_GRAPHS = [
    (None, TypeError, "not NoneType"),
    ([[0, 1], [1, 2], [2, -5]], ValueError, "arc 2 has the node -5"),
    ([[0, 2**32]], ValueError, "node 4294967296"),
    (np.array([[0, 2**64 - 1]], np.uint64), ValueError, "node 18446744073709551615"),
    ([[0, 2**70]], TypeError, "integers"),
    (np.zeros((5, 2)), TypeError, "not float64"),
    (np.zeros((5, 2), bool), TypeError, "not bool"),
    ([("ann", "bob")], TypeError, "give names as a table"),
    (networkx.path_graph(9).edges, TypeError, "a dict must map"),
    (np.zeros((5, 3), int), ValueError, "shape"),
    (np.zeros((5, 5), int), ValueError, "adjacency matrix"),
    (np.zeros((2, 2), int), ValueError, "arcs_in"),
    (np.array(2), ValueError, "shape"),
    (np.ma.masked_equal([[0, 1]], 1), ValueError, "masked"),
    (scipy.sparse.csr_array((3, 4)), ValueError, "nodes=4"),
    (scipy.sparse.coo_array((2**32 + 1, 2**32 + 1)), ValueError, "at most"),
    (broken(indptr=[0, 1, 2]), ValueError, "4 index pointers"),
    (broken(indptr=[0, 2, 1, 3]), ValueError, "offset 2 is 1"),
    (broken(indptr=[1, 1, 2, 3]), ValueError, "offset 0 is 1"),
    (broken(indptr=[0, 10**9, 2, 3]), ValueError, "offset 1"),
    (broken(indptr=[0, 1, 2, 10**9]), ValueError, "last index pointer"),
    (broken(indptr=[0, 1, 2, -1]), ValueError, "last index pointer"),
    (broken(indptr=[0.0, 1.0, 2.0, 3.0]), TypeError, "index pointers"),
    (broken(data=[1.0]), ValueError, "1 values"),
    (broken(indices=[0, 1, 3]), ValueError, "node 3"),
    (broken("csc", indices=[0, -1, 2]), ValueError, "node -1"),
    (broken("coo", row=[0, 1, 7]), ValueError, "node 7"),
    (broken("coo", row=[0, 1]), ValueError, "shape"),
    (pandas.DataFrame({"a": [1.0], "b": [2.0]}), TypeError, "'a' holds float64"),
    (pandas.DataFrame({"a": ["x", None], "b": ["y", "z"]}), llp.InputError, "missing"),
    (pandas.DataFrame({"a": [1, None], "b": [2, 3]}, dtype="Int64"), llp.InputError, "missing"),
    (pandas.DataFrame({"a": ["x", 1], "b": ["y", "z"]}), TypeError, "int and str"),
    (pandas.DataFrame({"a": [1], "b": ["y"]}), TypeError, "integers and the other strings"),
    (pandas.DataFrame({"a": [1]}), llp.InputError, "needs a column"),
    (pandas.DataFrame({"year": [1], "a": [2], "b": [3]}), llp.InputError, "columns="),
    (pandas.DataFrame({"target": [1], "other": [2]}), llp.InputError, "columns="),
    (polars.DataFrame({"a": [1, None], "b": [2, 3]}), llp.InputError, "missing"),
    (polars.DataFrame({"a": [1.5], "b": [2.5]}), TypeError, "floats"),
    (polars.DataFrame({"a": ["x", ""], "b": ["y", "z"]}), llp.InputError, "arc 1: its source's name is empty"),
    (polars.DataFrame({"a": ["x"], "b": ["y\nz"]}), llp.InputError, "line break"),
    (polars.Series([1, 2]), TypeError, "one column"),
    (pyarrow.table({"a": [None], "b": [None]}), llp.InputError, "missing"),
    (pyarrow.table({"a": np.array([2**63], "u8"), "b": np.array([1], "u8")}), llp.InputError, "does not fit"),
    (strings_with_offsets(0, 10**9, 2), llp.InputError, "damaged"),
    (dictionary_with_index(1), llp.InputError, "damaged"),
    (dictionary_with_index(-1), llp.InputError, "damaged"),
    ({"a": [1, 2], "b": [3]}, llp.InputError, "2 sources"),
    ({"a": ["x\ny"], "b": ["z"]}, llp.InputError, "line break"),
    ({"a": ["x\0"], "b": ["z"]}, llp.InputError, "zero byte"),
    ({0: [1], 1: [0]}, TypeError, "names of a table's columns"),
]


@pytest.mark.parametrize("case", range(len(BAD_GRAPHS)))
def test_bad_graphs(case):
    graph, error, words = BAD_GRAPHS[case]
    for function in (llp.order, lambda graph: llp.compress(graph, "out")):
        with pytest.raises(error, match=words):
            function(graph)
    with pytest.raises((error, TypeError)):
        llp.reorder(graph)
    assert not files_of("out")


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"levle": "high"}, TypeError, "did you mean 'level'"),
        ({"gamma": 1}, TypeError, "gamma"),
        ({"level": "best"}, ValueError, "`level` takes"),
        ({"level": "high\0"}, ValueError, "zero byte"),
        ({"threads": -1}, ValueError, "threads"),
        ({"nodes": -1}, ValueError, "nodes"),
        ({"nodes": 1.5}, ValueError, "nodes"),
        ({"nodes": 2**32 + 600}, ValueError, "nodes"),
        ({"nodes": 5}, ValueError, "only 5 nodes"),
        ({"nodes": 10**9, "memory_limit": "64M"}, MemoryError, "memory"),
        ({"symmetrize": "no"}, TypeError, "True or False"),
        ({"separator": ","}, TypeError, "does not apply to an array"),
        ({"arcs_in": "columns"}, ValueError, "takes 'rows'"),
        ({"device": "cuda:31"}, llp.DeviceError, "device='cpu'|GPU|CUDA"),
    ],
)
def test_bad_keywords(keywords, error, words, arcs):
    with pytest.raises(error, match=words):
        llp.order(arcs, **keywords)


def test_the_answer_settles_an_ambiguous_shape():
    square = np.array([[0, 1], [2, 3]])
    for arcs_in, target in (("rows", 1), ("columns", 2)):
        llp.compress(square, arcs_in, arcs_in=arcs_in, order="natural")
        assert llp.open(arcs_in).successors(0).tolist() == [target]


def test_failures_with_files(arcs):
    llp.compress(arcs, "g")
    with pytest.raises(FileExistsError, match="force=True"):
        llp.compress(arcs, "g")
    with pytest.raises(FileNotFoundError, match="absent.txt"):
        llp.order("absent.txt")
    with pytest.raises(ValueError, match="zero byte"):
        llp.compress(arcs, "g\0h", force=True)
    with pytest.raises(TypeError, match="llp.order"):
        llp.reorder("g")
    with pytest.raises(llp.MismatchError):
        llp.verify(arcs[1:], "g")
    assert not llp.verify("g")["verified"]["input"]
    Path("g.graph").write_bytes(b"other")
    with pytest.raises(ValueError, match="g.graph"):
        llp.verify("g")


@pytest.mark.parametrize("permutation", [[0, 1], [0, 1, 1], [0, 1, -1], [0, 1, 2**32 + 2], [0.0, 1.0, 2.0]])
def test_bad_permutations(permutation):
    with pytest.raises((ValueError, TypeError)):
        llp.stats([[0, 1], [1, 2], [2, 0]], apply=permutation)


def test_parquet_failures_name_the_file(arcs):
    Path("parts").mkdir()
    pyarrow.parquet.write_table(pyarrow.table({"a": arcs[:, 0], "b": arcs[:, 1]}), "parts/0.parquet")
    pyarrow.parquet.write_table(pyarrow.table({"a": [1], "c": [2]}), "parts/1.parquet")
    with pytest.raises(llp.InputError, match="1.parquet: it has no column 'b'"):
        llp.order("parts")
    Path("parts/1.parquet").write_bytes(Path("parts/0.parquet").read_bytes()[:999])
    with pytest.raises(llp.InputError, match="1.parquet"):
        llp.order("parts")


def test_the_programs_refusal_of_parquet_gives_a_line_that_works(arcs):
    pyarrow.parquet.write_table(pyarrow.table({"a": arcs[:, 0], "b": arcs[:, 1]}), "edges.parquet")
    refusal = subprocess.run(["llp", "compress", "edges.parquet", "-o", "g"], capture_output=True, text=True).stderr
    line = refusal[refusal.index("python3 -c") :].splitlines()[0]
    subprocess.run(line.replace("python3", sys.executable, 1), shell=True, check=True)
    assert llp.verify(arcs, "small")["arcs"] == len(arcs)


def test_notes_are_warnings_at_the_callers_line_unless_quiet():
    file = write_rows("arcs.csv", [0, 0, 1], [1, 1, 0])
    with pytest.warns(llp.NoteWarning, match="merged 1 duplicate") as caught:
        llp.order(file)
    assert caught[0].filename == __file__
    with pytest.warns(llp.NoteWarning, match="most have no arc"):
        assert len(llp.order([[5, 1000]])) == 1001
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "merged 1 duplicate" in " ".join(llp.stats(file, quiet=True)["notes"])


def test_a_doubt_about_the_result_is_a_warning_even_when_quiet(arcs):
    with pytest.warns(llp.ResultWarning):
        llp.compress(matrix_of(arcs), "dotted.name", quiet=True, ef=True)


def test_labels_that_look_alike_are_not_stored():
    with pytest.warns(llp.NoteWarning, match="same name"):
        llp.compress(networkx.Graph([(1, "1")]), "g")
    assert ".nodes" not in files_of("g")
