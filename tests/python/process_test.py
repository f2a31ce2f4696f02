"""The package in a living process: signals, forks, other runtimes, terminals and imports."""

import io
import os
import signal
import sys
import threading
import tracemalloc
from pathlib import Path

import llp
import numpy as np
import pytest
from support import community_arcs, matrix_of, python

# Enough nodes that the loops have work for several threads.
PRELUDE = """
import llp, numpy
arcs = numpy.random.default_rng(0).integers(20000, size=(150000, 2))
def order(_=None):
    return llp.order(arcs, level="fast", threads=3).tolist()
"""


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C from another thread, which can do so only while the library has released the GIL."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT))
    yield timer.start
    timer.cancel()
    timer.join()
    signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_cancels_the_work_and_leaves_nothing(ctrl_c, arcs):
    large = community_arcs(100000, 1000000)
    ctrl_c()
    with pytest.raises(KeyboardInterrupt):
        llp.compress(large, "g", level="max")
    assert not list(Path().iterdir())
    assert llp.compress(arcs, "g")["arcs"] == len(arcs)


def test_ctrl_c_gets_through_a_silent_pipe(ctrl_c):
    os.mkfifo("pipe")
    with open("pipe", "r+b", buffering=0):
        ctrl_c()
        with pytest.raises(KeyboardInterrupt):
            llp.order("pipe")
    for thread in threading.enumerate():
        if thread.name == "llp":
            thread.join()


def test_children_of_a_fork_order_and_query():
    script = """
import multiprocessing
expected = order()
llp.compress(arcs, "g", level="fast", threads=3)
stored = llp.open("g")
def query(node):
    return stored.successors(node).tolist()
answers = [query(5), query(6)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(order, range(2)) == [expected] * 2, pool.map(query, [5, 6]) == answers, order() == expected)
"""
    assert python(PRELUDE + script) == "True True True\n"


def test_no_stack_size_of_openmp_matters():
    script = PRELUDE + "print(order())"
    assert len({python(script, OMP_STACKSIZE=size) for size in ("8M", "16K", "9999G")}) == 1


@pytest.mark.parametrize("binding", ["false", "true"])
def test_inside_another_openmp_runtimes_threads(binding):
    script = """
import ctypes
expected, results = order(), []
openmp = ctypes.CDLL("libgomp.so.1", ctypes.RTLD_GLOBAL)
region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: results.append(order()))
openmp.GOMP_parallel(region, None, 2, 0)
print(results == [expected] * 2, order() == expected)
"""
    assert python(PRELUDE + script, OMP_PROC_BIND=binding) == "True True\n"


def test_no_other_library_is_imported_and_tables_need_no_pyarrow():
    script = """
import sys
order(), llp.compress(arcs[:9], "g"), llp.open("g").lists()
print(sorted({"scipy", "pandas", "polars", "pyarrow", "networkx", "igraph", "torch"} & set(sys.modules)))
sys.modules["pyarrow"] = None
import pandas, polars
for make in (pandas.DataFrame, polars.DataFrame):
    table = make({"a": ["x", "y"], "b": ["y", "z"]})
    print(llp.node_ids(table).tolist(), list(llp.reorder(table, order="natural")[0]["b"]))
open("t.parquet", "wb").write(b"PAR1\\x15")
try:
    llp.order("t.parquet")
except ImportError as error:
    print(error)
"""
    lines = python(PRELUDE + script).splitlines()
    assert lines == ["[]", *["['x', 'y', 'z'] [1, 2]"] * 2, "reading Parquet needs pyarrow: pip install pyarrow"]


@pytest.mark.parametrize("make", [lambda arcs: matrix_of(arcs, 2000), np.array, lambda arcs: arcs.T])
def test_python_does_not_copy_the_arcs(make):
    arcs = community_arcs(2000, 200000)
    graph = make(arcs)
    llp.order(graph, order="natural")
    tracemalloc.start()
    llp.order(graph, order="natural")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * len(arcs)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(
    ("name", "stream", "quiet", "shown"),
    [
        ("stderr", Terminal, False, True),
        ("stdout", Notebook, False, True),
        ("stderr", Terminal, True, False),
        ("stderr", io.StringIO, False, False),
    ],
)
def test_the_bar_is_drawn_and_erased_where_someone_watches(name, stream, quiet, shown, arcs, monkeypatch):
    monkeypatch.setattr("llp._progress.SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, name, screen := stream())
    llp.order(arcs, quiet=quiet)
    drawings = screen.getvalue().split("\r")
    assert any("% of" in drawing for drawing in drawings) == shown
    assert not "".join(drawings[-2:]).strip()
