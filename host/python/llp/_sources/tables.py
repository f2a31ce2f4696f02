"""Tables with a row for each arc. Their ids become nodes as those of an edge list do."""

import ctypes
from abc import abstractmethod
from collections.abc import Callable, Sequence
from ctypes import byref
from typing import Any

import numpy as np

from .._errors import InputError
from .._ids import Ids
from .._integers import as_array, map_in_pieces
from .._job import Job
from .._native import Array, Graph, Status, c_strings, encode, lib
from .arrow import ArrowStream
from .columns import BATCH_ROWS, column_of, refuse_missing
from .feed import Batches, as_weights, feed_graph
from .source import Renumberer, Source


def _find_column(names: Sequence[str], wanted: object) -> int:
    """As on the command line, by name, whatever its case, or else by number from 1."""
    text = str(wanted)
    for key, keys in ((text, names), (text.lower(), [name.lower() for name in names])):
        if key in keys:
            return keys.index(key)
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return int(text) - 1
    raise ValueError(f"there is no column {wanted!r}; give a number from 1, or one of the names {list(names)}")


class TableSource(Source):
    kind = "a table"
    keywords = {"nodes", "columns", "weight_column"}
    ends: tuple[int, int]  # the columns of sources and targets, once they are chosen

    @abstractmethod
    def batches(self, job: Job) -> Batches:
        """Calls `choose_columns`, and gives those, a stretch at a time."""

    def read(self, job: Job) -> Graph:
        return feed_graph(job, self.batches(job))

    def choose_columns(self, job: Job, labels: Sequence[object]) -> tuple[int, ...]:
        """The places of the sources, of the targets, and of any weights."""
        names, wanted = list(map(str, labels)), self.reading.get("columns")
        self.ends = self._guess_columns(job, names) if wanted is None else self._find_columns(names, wanted)
        if not self.reads_weights:
            return self.ends
        weight, header = ctypes.c_uint32(), c_strings(list(map(encode, names)))
        job.check(lib.llp_find_weight_column(job.context, len(names), header, *self.ends, byref(weight)))
        if len(names) > 3 and "weight_column" not in self.reading:
            job.note(f"the weights are in the column {names[weight.value]!r}")
        return *self.ends, weight.value

    @staticmethod
    def _find_columns(names: list[str], wanted: Any) -> tuple[int, int]:
        places = [_find_column(names, each) for each in (wanted.split(",") if isinstance(wanted, str) else wanted)]
        if len(places) != 2 or places[0] == places[1]:
            raise ValueError(f"`columns` takes the source's column and the target's, not {wanted!r}")
        return places[0], places[1]

    @staticmethod
    def _guess_columns(job: Job, names: list[str]) -> tuple[int, int]:
        source, target = ctypes.c_uint32(), ctypes.c_uint32()
        header = c_strings(list(map(encode, names)))
        if lib.llp_find_arc_columns(job.context, len(names), header, byref(source), byref(target)) != Status.OK:
            cause = lib.llp_error_message(job.context).decode()
            raise InputError(f"{cause}; give columns=(source, target) from {names}")
        if len(names) > 2:
            job.note(f"the source is the column {names[source.value]!r}, and the target {names[target.value]!r}")
        return source.value, target.value


def _stretches(columns: Sequence[Any], names: Sequence[str], cut: Callable[[Any, slice], Any]) -> Batches:
    for column, what in zip(columns[1:], ("targets", "weights"), strict=False):
        if len(column) != len(columns[0]):
            raise InputError(f"there are {len(columns[0])} sources, but {len(column)} {what}")
    for first in range(0, len(columns[0]), BATCH_ROWS):
        sources, targets, *weights = (cut(column, slice(first, first + BATCH_ROWS)) for column in columns)
        yield column_of(sources, names[0]), column_of(targets, names[1]), *map(as_weights, weights)


def arrow_batches(table: Any) -> Batches:
    """A table of just the sources, the targets and any weights."""
    with ArrowStream(table) as stream:
        yield from stream.batches(*range(len(stream.names())))


def _new_numbers(column: Any, new_of_old: Array, ids: Ids, find_names: Callable[[Any, Array], Any]) -> Array:
    """A column's new node numbers. `find_names` gives the place of each of its names among all the names."""
    result = np.empty(len(column), np.int64)
    if ids.are_names():
        return map_in_pieces(new_of_old.take, as_array(find_names(column, ids.take())), result)
    if ids.are_nodes():
        return map_in_pieces(lambda some: new_of_old[some.astype(np.int64)], as_array(column), result)
    rising = ids.take()
    return map_in_pieces(lambda some: new_of_old[rising.searchsorted(some.astype(np.int64))], as_array(column), result)


def _in_type_of(column: Any, numbers: Array) -> Array:
    """Keeps a column's type of integer, if that holds the new numbers."""
    old = as_array(column[:1]).dtype
    return (
        numbers.astype(old, copy=False) if old.kind in "iu" and numbers.max(initial=0) <= np.iinfo(old).max else numbers
    )


class _TableInMemory(TableSource):
    @abstractmethod
    def column(self, place: int) -> Any: ...

    @abstractmethod
    def find_names(self, column: Any, names: Array) -> Any:
        """The place in `names` of each of the column's values."""

    @abstractmethod
    def with_columns(self, replacements: dict[int, Array]) -> Any:
        """A copy of the table in which the columns at these places are replaced."""

    def renumberer(self) -> Renumberer:
        return self._renumber

    def _renumber(self, new_of_old: Array, ids: Ids) -> Any:
        columns = {place: self.column(place) for place in self.ends}
        return self.with_columns(
            {
                place: _in_type_of(column, _new_numbers(column, new_of_old, ids, self.find_names))
                for place, column in columns.items()
            }
        )


class ColumnsSource(_TableInMemory):
    """A mapping from names to arrays or lists."""

    def batches(self, job: Job) -> Batches:
        labels = list(self.given)
        refusal = TypeError("a dict must map the names of a table's columns to arrays or lists of ids")
        if not all(isinstance(label, str) for label in labels):
            raise refusal
        chosen = [labels[place] for place in self.choose_columns(job, labels)]
        columns = [self.given[label] for label in chosen]
        if any(isinstance(column, str | bytes) for column in columns):
            raise refusal
        return _stretches(columns, chosen, lambda column, rows: column[rows])

    def column(self, place: int) -> Any:
        return list(self.given.values())[place]

    def find_names(self, column: Any, names: Array) -> Any:
        places = {name: place for place, name in enumerate(names)}
        return np.fromiter(map(places.__getitem__, column), np.int64, len(column))

    def with_columns(self, replacements: dict[int, Array]) -> Any:
        return {name: replacements.get(place, column) for place, (name, column) in enumerate(self.given.items())}


class PandasSource(_TableInMemory):
    """pandas exports Arrow only with pyarrow's help, and by copying. So only its Arrow columns are read that way."""

    def batches(self, job: Job) -> Batches:
        columns = [self.column(place) for place in self.choose_columns(job, self.given.columns)]
        if all(getattr(column.dtype, "storage", None) == "pyarrow" for column in columns):
            import pyarrow

            arrays = [column.array.__arrow_array__() for column in columns]
            return arrow_batches(pyarrow.table(arrays, names=[str(column.name) for column in columns]))

        def cut(column: Any, rows: slice) -> Any:
            values = column.iloc[rows]
            if values.hasnans:
                raise refuse_missing(str(values.name))
            return values

        return _stretches(columns, [str(column.name) for column in columns], cut)

    def column(self, place: int) -> Any:
        return self.given.iloc[:, place]

    def find_names(self, column: Any, names: Array) -> Any:
        import pandas

        return pandas.Index(names).get_indexer(column)

    def with_columns(self, replacements: dict[int, Array]) -> Any:
        result = self.given.copy()
        for place, numbers in replacements.items():
            result.isetitem(place, numbers)
        return result


class PolarsSource(_TableInMemory):
    def batches(self, job: Job) -> Batches:
        return arrow_batches(self.given[:, list(self.choose_columns(job, self.given.columns))])

    def column(self, place: int) -> Any:
        return self.given.to_series(place)

    def find_names(self, column: Any, names: Array) -> Any:
        return column.cast(str).replace_strict(names.tolist(), np.arange(len(names)))

    def with_columns(self, replacements: dict[int, Array]) -> Any:
        import polars

        names = self.given.columns
        return self.given.with_columns([polars.Series(names[place], new) for place, new in replacements.items()])


class ArrowSource(_TableInMemory):
    """Anything that exports an Arrow stream. Only pyarrow's tables and record batches can be given back."""

    kind = "an Arrow stream"

    def batches(self, job: Job) -> Batches:
        with ArrowStream(self.given) as stream:
            yield from stream.batches(*self.choose_columns(job, stream.names()))

    def renumberer(self) -> Renumberer:
        return self._renumber if hasattr(self.given, "set_column") else Source.renumberer(self)

    def column(self, place: int) -> Any:
        return self.given.column(place)

    def find_names(self, column: Any, names: Array) -> Any:
        import pyarrow
        import pyarrow.compute

        text = pyarrow.large_string()
        return pyarrow.compute.index_in(column.cast(text), value_set=pyarrow.array(names, text))

    def with_columns(self, replacements: dict[int, Array]) -> Any:
        import pyarrow

        result = self.given
        for place, numbers in replacements.items():
            column = pyarrow.array(numbers)
            result = result.set_column(place, result.schema.field(place).with_type(column.type), column)
        return result
