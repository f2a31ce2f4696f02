"""Graphs in files: Parquet through pyarrow, and every other format through the library."""

import itertools
import os
from collections.abc import Iterator
from ctypes import byref
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._job import Job
from .._native import Graph, Input, c_string, c_strings, lib
from .._options import keywords_in
from .columns import BATCH_ROWS
from .feed import Batches
from .source import Source
from .tables import TableSource, arrow_batches

# The format's mark, and the byte with which the header of its first page starts, or that of an empty file's footer.
_PARQUET_START = b"PAR1\x15"
# A folder is no Parquet data set if none of its first files is Parquet.
_FILES_TO_TRY = 16


def paths_in(graph: Any) -> list[bytes]:
    """The path or paths that a graph is given by, if it is."""
    items = graph if isinstance(graph, list | tuple) else [graph]
    return list(map(c_string, items)) if all(isinstance(item, str | bytes | os.PathLike) for item in items) else []


class FileSource(Source):
    """A list of paths, which make one graph."""

    kind = "a file"
    keywords = keywords_in("read weighing")
    symmetrizes_itself = True

    def read(self, job: Job) -> Graph:
        job.set_options({keyword: value for keyword, value in self.reading.items() if keyword != "transpose"})
        graph = Graph()
        pipe = any(path == b"-" or (os.path.exists(path) and not os.path.isfile(path)) for path in self.given)
        job.call(lib.llp_graph_read_all, c_strings(self.given), len(self.given), byref(graph), may_block=pipe)
        return graph


def _starts_as_parquet(file: Path) -> bool:
    try:
        if not file.is_file():  # looking into a pipe would take from it
            return False
        with file.open("rb") as stream:
            return stream.read(len(_PARQUET_START)) == _PARQUET_START
    except OSError:  # the library will name the cause
        return False


def _data_files(path: Path) -> Iterator[Path]:
    """The file itself, or a folder's files in order, less those that writers keep beside the data, as in _SUCCESS."""
    if not path.is_dir():
        yield path
        return
    for entry in sorted(path.iterdir()):
        if not entry.name.startswith((".", "_")):
            yield from _data_files(entry)


def is_parquet(path: bytes) -> bool:
    name = os.fsdecode(path)
    # A BV graph's base name may also be that of a folder.
    if name in ("", "-") or os.path.exists(name + ".properties"):
        return False
    return any(map(_starts_as_parquet, itertools.islice(_data_files(Path(name)), _FILES_TO_TRY)))


class ParquetSource(TableSource):
    """A list of files and folders, which make one table."""

    kind = "a Parquet file"

    def batches(self, job: Job) -> Batches:
        try:
            import pyarrow
        except ImportError as error:
            raise ImportError("reading Parquet needs pyarrow: pip install pyarrow") from error
        names: list[str] = []
        for file in (file for path in self.given for file in _data_files(Path(os.fsdecode(path)))):
            job.check(lib.llp_check_input(job.context, c_string(file), Input.FILE))
            try:
                yield from self._batches_of(job, file, names)
            except (InputError, pyarrow.ArrowInvalid) as error:
                raise InputError(f"{file}: {error}") from None

    def _batches_of(self, job: Job, file: Path, names: list[str]) -> Batches:
        """The first file fills in the columns' names, which the others must have too."""
        import pyarrow.parquet

        with pyarrow.parquet.ParquetFile(file, pre_buffer=False) as parquet:
            present = [name for name in parquet.schema_arrow.names if not name.startswith("__index_level_")]
            if not names:
                names += [present[place] for place in self.choose_columns(job, present)]
            for name in names:
                if name not in present:
                    raise InputError(f"it has no column {name!r}, as the first file has")
            for batch in parquet.iter_batches(BATCH_ROWS, columns=names):
                yield from arrow_batches(batch.select(names))
