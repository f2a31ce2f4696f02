"""The calls and objects of llp.h, through ctypes, which releases the GIL for each call."""

import ctypes
import os
import sys
from collections.abc import Callable, Sequence
from ctypes import CFUNCTYPE, c_char_p, c_int, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p
from enum import IntEnum
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
AnyPath = str | bytes | os.PathLike[str] | os.PathLike[bytes]

FEWEST_NODES = 2**32 - 1
MAX_NODES = 2**32 - 2
WARNING_PREFIX = "warning: "
OUTPUT_COMPRESSED = 2
ARRAY_TYPES = {np.dtype(name): code for code, name in enumerate(["int32", "uint32", "int64", "uint64"])}
WEIGHT_TYPES = (None, "int64", "float64")

Status = IntEnum("Status", "OK ARGUMENT INPUT IO MEMORY EXISTS DEVICE MISMATCH CANCELLED", start=0)
Input = IntEnum("Input", "FILE BV", start=0)
Work = IntEnum("Work", "ORDER CLUSTER STATS COMPARE", start=0)
ListKind = IntEnum("ListKind", "SUCCESSORS PREDECESSORS", start=0)
OptionField = IntEnum("OptionField", "NAME GROUP VALUE DEFAULT CHOICES HELP", start=0)

ProgressCallback = CFUNCTYPE(None, c_void_p, c_char_p, c_uint64, c_uint64, c_char_p)
NoteCallback = CFUNCTYPE(None, c_void_p, c_char_p)

_ptr, _text, _enum, _u32, _u64 = c_void_p, c_char_p, c_int, c_uint32, c_uint64

# The type of each function's result, and then those of its parameters.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "llp_version": (_text,),
    "llp_context_new": (_ptr,),
    "llp_context_free": (None, _ptr),
    "llp_error_message": (_text, _ptr),
    "llp_set_option": (_enum, _ptr, _text, _text),
    "llp_option_describe": (_text, c_size_t, _enum),
    "llp_set_progress_callback": (None, _ptr, _ptr, _ptr),
    "llp_set_note_callback": (None, _ptr, _ptr, _ptr),
    "llp_cancel": (None, _ptr),
    "llp_report_json": (_text, _ptr),
    "llp_node_map_new": (_enum, _ptr, _u32, _ptr, _ptr),
    "llp_node_map_free": (None, _ptr),
    "llp_node_map_size": (_u32, _ptr),
    "llp_node_map_values": (_ptr, _ptr),
    "llp_permutation_read": (_enum, _ptr, _text, _u32, _ptr),
    "llp_graph_read_all": (_enum, _ptr, _ptr, c_size_t, _ptr),
    "llp_graph_free": (None, _ptr),
    "llp_graph_nodes": (_u32, _ptr),
    "llp_graph_mark_disposable": (None, _ptr),
    "llp_graph_transpose": (_enum, _ptr, _ptr),
    "llp_graph_symmetrize": (_enum, _ptr, _ptr),
    "llp_graph_from_arrays": (_enum, _ptr, _u32, _u64, _ptr, _ptr, _enum, c_ssize_t, _ptr),
    "llp_graph_borrow_csr": (_enum, _ptr, _u32, _u64, _ptr, _enum, _ptr, _enum, _ptr),
    "llp_feed_new": (_enum, _ptr, _ptr),
    "llp_feed_free": (None, _ptr),
    "llp_feed_integers": (_enum, _ptr, _ptr, _u64, _ptr, _ptr, _enum, c_ssize_t),
    "llp_feed_names": (_enum, _ptr, _ptr, _u64, _ptr, _ptr, _ptr, _ptr),
    "llp_feed_weights": (_enum, _ptr, _ptr, _u64, _enum, _ptr),
    "llp_feed_finish": (_enum, _ptr, _ptr, _ptr),
    "llp_find_arc_columns": (_enum, _ptr, _u32, _ptr, _ptr, _ptr),
    "llp_find_weight_column": (_enum, _ptr, _u32, _ptr, _u32, _u32, _ptr),
    "llp_graph_id_numbers": (_ptr, _ptr),
    "llp_graph_id_name": (_text, _ptr, _u32),
    "llp_graph_set_ids": (_enum, _ptr, _ptr, _ptr, _ptr),
    "llp_check_output": (_enum, _ptr, _text, _enum),
    "llp_check_input": (_enum, _ptr, _text, _enum),
    "llp_check_options": (_enum, _ptr, _enum),
    "llp_order": (_enum, _ptr, _ptr, _ptr),
    "llp_compress": (_enum, _ptr, _ptr, _text),
    "llp_cluster": (_enum, _ptr, _ptr, _ptr),
    "llp_verify": (_enum, _ptr, _ptr, _text),
    "llp_split_open": (_enum, _ptr, _ptr, _ptr),
    "llp_split_free": (None, _ptr),
    "llp_split_cluster": (_enum, _ptr, _ptr, _u32, _u32),
    "llp_store_open": (_enum, _ptr, _text, _ptr),
    "llp_store_free": (None, _ptr),
    "llp_store_nodes": (_u32, _ptr),
    "llp_store_arcs": (_u64, _ptr),
    "llp_store_weight_type": (_enum, _ptr),
    "llp_store_find_id": (_enum, _ptr, _ptr, _text, _ptr),
    "llp_store_id_numbers": (_ptr, _ptr),
    "llp_store_id_name": (_text, _ptr, _u32),
    "llp_cursor_new": (_enum, _ptr, _ptr, _ptr),
    "llp_cursor_free": (None, _ptr),
    "llp_cursor_error_message": (_text, _ptr),
    "llp_cursor_has_arc": (_enum, _ptr, _u32, _u32, _ptr),
    "llp_cursor_degrees": (_enum, _ptr, _enum, _u64, _ptr, _ptr),
    "llp_cursor_lists": (_enum, _ptr, _enum, _u64, _ptr, _u64, _ptr),
    "llp_cursor_weights": (_enum, _ptr, _enum, _u64, _ptr, _u64, _ptr),
    "llp_stats": (_enum, _ptr, _ptr, _ptr),
    "llp_compare": (_enum, _ptr, _ptr),
}


def _load() -> ctypes.CDLL:
    # In an editable installation, the library and the source are in two folders.
    places = [Path(folder, "libllp.so") for folder in sys.modules[__name__.rpartition(".")[0]].__path__]
    try:
        library = ctypes.CDLL(str(next(filter(Path.exists, places), places[0])))
    except OSError as error:
        raise ImportError(f"llp's library cannot be loaded; install the package with pip: {error}") from error
    for name, (result, *parameters) in SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters
    return library


lib = _load()


class Handle(c_void_p):
    """Owns one of the library's objects. It starts as NULL, for a call to fill in through `ctypes.byref`."""

    free: ClassVar[Callable[[Any], None]]
    depends_on: object = None  # what must outlive the object, such as an array that it borrows

    def __del__(self) -> None:
        type(self).free(self)


class Context(Handle):
    free = lib.llp_context_free

    def __init__(self) -> None:
        super().__init__(lib.llp_context_new())
        if not self:
            raise MemoryError("out of memory: there is no room for a context")


class Graph(Handle):
    free = lib.llp_graph_free


class NodeMap(Handle):
    free = lib.llp_node_map_free


class Feed(Handle):
    free = lib.llp_feed_free


class Split(Handle):
    free = lib.llp_split_free


class Store(Handle):
    free = lib.llp_store_free


class Cursor(Handle):
    free = lib.llp_cursor_free


def c_string(text: AnyPath) -> bytes:
    """A path or other text for the library, which would take a zero byte for its end."""
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a zero byte")
    return encoded


def c_strings(texts: Sequence[bytes]) -> object:
    """An array of pointers, which keeps the texts alive."""
    return (c_char_p * len(texts))(*texts)


def decode(text: bytes) -> str:
    return text.decode(errors="surrogateescape")


def encode(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def view(address: int | None, count: int, dtype: DTypeLike) -> Array:
    """Foreign memory as an array, which is valid only as long as that memory is."""
    if count == 0:
        return np.empty(0, dtype)
    if not address:
        raise ValueError("an array's memory is missing")
    memory = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    return np.frombuffer(memoryview(memory), dtype)
