"""A progress bar of one line, for a terminal or a notebook."""

import os
import shutil
import sys
import time
from typing import TextIO

SECONDS_BEFORE_SHOWING = 0.5
SECONDS_BETWEEN_DRAWINGS = 0.1
BAR_WIDTH = 24


def _watched_stream() -> TextIO | None:
    # A notebook redraws a line after a carriage return too, but paints standard error red.
    if type(sys.stdout).__module__.startswith(("ipykernel.", "google.colab.")):
        return sys.stdout
    try:
        return sys.stderr if sys.stderr.isatty() and os.environ.get("TERM") != "dumb" else None
    except (AttributeError, ValueError):  # there is no standard error, or it is closed
        return None


def _short(count: float) -> str:
    for factor, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if count >= factor:
            return f"{count / factor:.1f}{prefix}"
    return f"{count:.0f}"


class ProgressBar:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._due = time.monotonic() + SECONDS_BEFORE_SHOWING
        self._stream: TextIO | None = None
        self._drawn_width = 0

    def show(self, phase: str, done: int, total: int, unit: str) -> None:
        """Draws the bar if it is time to. A total of 0 is unknown."""
        if self._quiet or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + SECONDS_BETWEEN_DRAWINGS
        self._stream = self._stream or _watched_stream()
        line = f"{phase:<10} "
        if total:
            line += f"[{'#' * (BAR_WIDTH * done // total):<{BAR_WIDTH}}] {100 * done // total:3}% of {_short(total)}"
        else:
            line += _short(done)
        self._draw(f"{line} {unit}"[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self._drawn_width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        if self._stream:
            self._stream.write(f"\r{line:<{self._drawn_width}}{end}")
            self._stream.flush()
            self._drawn_width = len(line)
