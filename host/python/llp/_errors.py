"""The library's statuses as exceptions, and its notes as warnings."""

import errno
import inspect
import os
import warnings

from ._native import Status
from ._options import in_python_terms


class InputError(ValueError):
    """The input is damaged, ambiguous or of a kind that is not supported."""


class MismatchError(ValueError):
    """`verify` found a difference."""


class DeviceError(RuntimeError):
    """The GPU that `device` demands cannot do the work."""


class NoteWarning(UserWarning):
    """Says what was done, such as that repeated arcs were merged. `quiet=True` leaves these out."""


class ResultWarning(UserWarning):
    """Says that the result may not be what you want."""


_EXCEPTIONS: dict[int, type[Exception]] = {
    Status.ARGUMENT: ValueError,
    Status.INPUT: InputError,
    Status.MEMORY: MemoryError,
    Status.DEVICE: DeviceError,
    Status.MISMATCH: MismatchError,
}


def exception_of(status: int, message: bytes) -> Exception:
    text = in_python_terms(message.decode(errors="replace"))
    if status == Status.EXISTS:
        return FileExistsError(errno.EEXIST, text)
    if status == Status.IO:
        # The message ends with the system's words for the cause, whose number picks OSError's subclass.
        number = next((number for number in errno.errorcode if text.endswith(": " + os.strerror(number))), None)
        return OSError(number, text) if number else OSError(text)
    return _EXCEPTIONS.get(status, RuntimeError)(text)


def warn(message: str, category: type[Warning]) -> None:
    """Warns at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
