"""Reads lists from an open store, by node numbers that have been checked.

Any number of threads may share a reader, because each query takes a cursor that no other is using. It holds no lock,
so the child of a fork can go on using it. The store is freed when the last query and the last reference are gone.
"""

import ctypes
from ctypes import byref

import numpy as np

from ._errors import exception_of
from ._integers import cut
from ._native import WEIGHT_TYPES, Array, Context, Cursor, ListKind, Status, Store, c_string, encode, lib
from ._progress import ProgressBar

# What one call into the library covers. Between calls, Python can handle Ctrl-C and the bar can move.
NODES_PER_CALL = 1 << 18
ARCS_PER_CALL = 1 << 20

# These copies declare no parameter types, because checking those takes ctypes longer than the query itself.
_LIST_FUNCTIONS = (lib["llp_cursor_successors"], lib["llp_cursor_predecessors"])


class _Desk:
    """A cursor, with the places where its queries put their answers."""

    def __init__(self, store: Store) -> None:
        self.context, self.cursor = Context(), Cursor()
        self.cursor.depends_on = store
        self.list, self.number = ctypes.POINTER(ctypes.c_char)(), ctypes.c_uint32()
        self.list_place, self.number_place = byref(self.list), byref(self.number)
        if status := lib.llp_cursor_new(self.context, store, byref(self.cursor)):
            raise exception_of(status, lib.llp_error_message(self.context))

    def check(self, status: int) -> None:
        if status:
            raise exception_of(status, lib.llp_cursor_error_message(self.cursor))


class Reader:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.nodes: int = lib.llp_store_nodes(store)
        # SciPy and PyTorch want signed numbers, and these have the same bits.
        self.node_type = np.dtype(np.int32 if self.nodes <= 2**31 else np.uint32)
        self.weight_type = WEIGHT_TYPES[lib.llp_store_weight_type(store)]
        self._idle: list[_Desk] = []

    def _take_desk(self) -> _Desk:
        try:
            return self._idle.pop()
        except IndexError:
            return _Desk(self.store)

    def one_list(self, kind: ListKind, node: int) -> Array:
        desk = self._take_desk()
        if status := _LIST_FUNCTIONS[kind](desk.cursor, node, desk.list_place, desk.number_place):
            desk.check(status)
        copy = bytearray(desk.list[: 4 * desk.number.value])
        self._idle.append(desk)
        return np.frombuffer(copy, self.node_type)

    def has_arc(self, source: int, target: int) -> bool:
        desk = self._take_desk()
        desk.check(lib.llp_cursor_has_arc(desk.cursor, source, target, desk.number_place))
        found = desk.number.value != 0
        self._idle.append(desk)
        return found

    def find(self, original_id: object) -> int:
        desk = self._take_desk()
        text = c_string(encode(str(original_id)))
        status = lib.llp_store_find_id(desk.context, self.store, text, desk.number_place)
        node = desk.number.value
        self._idle.append(desk)
        if status != Status.OK:
            raise KeyError(original_id)
        return node

    def degrees(self, kind: ListKind, nodes: Array) -> Array:
        """`nodes`, here and below, is contiguous uint32."""
        desk, degrees = self._take_desk(), np.empty(len(nodes), np.uint32)
        for first in range(0, len(nodes), NODES_PER_CALL):
            some, answers = nodes[first : first + NODES_PER_CALL], degrees[first:]
            desk.check(lib.llp_cursor_degrees(desk.cursor, kind, len(some), some.ctypes, answers.ctypes))
        self._idle.append(desk)
        return degrees

    def offsets(self, kind: ListKind, nodes: Array) -> Array:
        offsets = np.zeros(len(nodes) + 1, np.int64)
        np.cumsum(self.degrees(kind, nodes), dtype=np.int64, out=offsets[1:])
        return offsets

    def lists(self, kind: ListKind, nodes: Array, offsets: Array, quiet: bool, weights: bool = False) -> Array:
        """The nodes' lists, or else the weights of those, end to end."""
        fill = lib.llp_cursor_weights if weights else lib.llp_cursor_lists
        desk, bar = self._take_desk(), ProgressBar(quiet)
        lists = np.empty(offsets[-1], self.weight_type if weights else self.node_type)
        try:
            for first, end in cut(offsets, ARCS_PER_CALL, NODES_PER_CALL):
                some, room = nodes[first:end], lists[offsets[first] : offsets[end]]
                desk.check(fill(desk.cursor, kind, len(some), some.ctypes, len(room), room.ctypes))
                bar.show("decode", int(offsets[end]), len(lists), "arcs")
        finally:
            bar.erase()
        self._idle.append(desk)
        return lists
