"""The package agrees with llp.h, the command line's help and the manual."""

import ctypes
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import llp
import pandas
import pytest
from llp import _commands, _native, _options
from support import ROOT, write_rows

HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "include/llp.h").read_text(), flags=re.DOTALL)
SCALARS = {
    "void": None,
    "uint32_t": ctypes.c_uint32,
    "uint64_t": ctypes.c_uint64,
    "size_t": ctypes.c_size_t,
    "ptrdiff_t": ctypes.c_ssize_t,
}


def type_of(declaration):
    if "*" in declaration:
        return ctypes.c_char_p if re.fullmatch(r"const char \*\w*", declaration.strip()) else ctypes.c_void_p
    return SCALARS.get(declaration.split()[0], ctypes.c_int)


def test_signatures_and_constants_are_the_headers():
    for name, signature in _native.SIGNATURES.items():
        result, parameters = re.search(rf"LLP_API ([^;(]*)\b{name}\(([^)]*)\)", HEADER).groups()
        assert signature == (type_of(result), *(type_of(each) for each in parameters.split(",") if each != "void"))
    prefixes = {
        "Status": "(?:ERROR_)?",
        "Input": "INPUT_",
        "Work": "WORK_",
        "ListKind": "LIST_",
        "OptionField": "OPTION_",
    }
    for enum, prefix in prefixes.items():
        for member in getattr(_native, enum):
            assert re.search(rf"\bLLP_{prefix}{member.name} = {member.value}\b", HEADER)
    assert f'LLP_VERSION_STRING "{llp.__version__}"' in HEADER


# These say where and how the command line prints what the package returns.
ABOUT_PRINTING = {"output", "json", "csv", "help", "version"}
ABOUT_THE_WRITTEN_FILE = {"force", "perm_format", "original_ids", "id_column"}


@pytest.mark.parametrize("name", ["compress", "order", "cluster", "stats", "compare", "verify"])
def test_keywords_are_the_command_lines_options(name):
    printed = subprocess.check_output(["llp", name, "--help"], text=True)
    listed = re.findall(r"^  (?:-\w,|   ) --([a-z-]+)", printed, re.MULTILINE)
    options = {"from_" if option == "from" else option.replace("-", "_") for option in listed}
    options -= ABOUT_PRINTING | (ABOUT_THE_WRITTEN_FILE if name in ("order", "cluster") else set())
    own = {"part", "apply"} & set(inspect.signature(getattr(llp, name)).parameters)
    assert _options.keywords_in(_commands.OPTION_GROUPS[name] + " read") | own | {"transpose", "quiet"} == options


def test_everything_public_is_documented_and_typed():
    assert (Path(llp.__file__).parent / "py.typed").exists()
    manual = (ROOT / "docs/python.md").read_text()
    members = [name for name in dir(llp.StoredGraph) if not name.startswith("_")]
    for owner, name in [*((llp, name) for name in llp.__all__), *((llp.StoredGraph, name) for name in members)]:
        assert getattr(owner, name).__doc__ and re.search(rf"[`.]{name}\b", manual), name


@pytest.mark.parametrize("benchmark", ["order", "read", "pagerank"])
def test_the_benchmarks_run(benchmark):
    if benchmark == "read":
        pytest.importorskip("webgraph")
    run = [sys.executable, "-B", ROOT / "bench/run", f"python-{benchmark}", "web:500:4K", "--llp", "llp", "--json"]
    (row,) = json.loads(subprocess.run(run, check=True, stdout=subprocess.PIPE).stdout)["rows"]
    assert len(row) > 3 and all(figure > 0 for key, figure in row.items() if key != "graph")


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md", "docs/python.md"])
def test_the_examples_run(page, arcs):
    write_rows("edges.csv", *arcs.T)
    pandas.DataFrame({"citing": arcs[:, 0], "cited": arcs[:, 1]}).to_parquet("edges.parquet")
    examples = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    assert examples
    names = {}
    for example in examples:
        exec(compile(example, page, "exec"), names)


def keys_in(value):
    if isinstance(value, list):
        return set().union(*map(keys_in, value))
    if not isinstance(value, dict):
        return set()
    # The keys of these objects are the names of phases and fields.
    open_ended = ("seconds", "arcs_per_second", "codes")
    return set(value).union(*(keys_in(inner) for key, inner in value.items() if key not in open_ended))


def test_every_key_of_the_reports_is_documented(arcs):
    write_rows("edges.csv", *arcs.T)
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("json.md", "measures.md"))
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`(.*?)`", manual))))
    for command in (
        "compress edges.csv -o g --predecessors --repeats count",
        "verify g --predecessors",
        "query g 0 --weights",
        "decompress g -o back.csv",
        "order g -o order --order apm",
        "cluster g -o labels",
        "stats g",
        "compare g --orders bfs,apm",
        "bench g",
        "devices --check --nodes 500 --arcs 5000",
    ):
        report = json.loads(subprocess.check_output(["llp", *command.split(), "--json"]))
        assert keys_in(report) - documented == set(), command
