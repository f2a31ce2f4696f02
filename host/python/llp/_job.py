"""One of the package's calls, with its context, options, notes and progress.

Python handles a signal only while its main thread runs Python code. So each call into the library runs on a thread of
its own, while the caller waits, draws the bar and passes on the notes. Whatever the caller then raises, such as
KeyboardInterrupt, cancels the library's work. No thread outlives the call, so none is in the way of a later fork.
"""

import contextlib
import json
import threading
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import NoteWarning, ResultWarning, exception_of, warn
from ._native import WARNING_PREFIX, Context, NoteCallback, ProgressCallback, Status, lib
from ._options import OPTIONS, in_python_terms
from ._progress import SECONDS_BETWEEN_DRAWINGS, ProgressBar

Report = dict[str, Any]

# How long a cancelled call is awaited if it may be stuck in reading a pipe.
SECONDS_FOR_PIPE = 0.5


class _Listener:
    """What the library's callbacks leave for the waiting thread."""

    def __init__(self) -> None:
        self.progress: tuple[str, int, int, str] | None = None
        self.notes: deque[str] = deque()

    def on_progress(self, _: object, phase: bytes, done: int, total: int, unit: bytes | None) -> None:
        self.progress = (phase.decode(), done, total, (unit or b"").decode())

    def on_note(self, _: object, line: bytes) -> None:
        self.notes.append(line.decode(errors="replace"))


class _Call(threading.Thread):
    def __init__(self, function: Callable[..., int], arguments: tuple[object, ...]) -> None:
        super().__init__(name="llp", daemon=True)
        self._function = function
        self._arguments = arguments
        self._running = threading.Lock()
        self._withdrawn = False
        self.ended = threading.Event()
        self.outcome: int | Exception = Status.CANCELLED

    def run(self) -> None:
        with self._running:
            try:
                if not self._withdrawn:
                    self.outcome = self._function(*self._arguments)
            except Exception as error:
                self.outcome = error
        self.ended.set()

    def withdraw(self, timeout: float) -> None:
        """Returns once the library has left the caller's arrays for good, however often Ctrl-C is pressed."""
        self._withdrawn = True
        while True:
            with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as held:
                if self._running.acquire(timeout=timeout):
                    held.callback(self._running.release)
                return


class Job:
    def __init__(self, options: Mapping[str, object], quiet: bool) -> None:
        self.context = Context()
        self._quiet = quiet
        self._bar = ProgressBar(quiet)
        self._listener = _Listener()
        self._own_notes: list[str] = []
        callbacks = ProgressCallback(self._listener.on_progress), NoteCallback(self._listener.on_note)
        self.context.depends_on = callbacks
        lib.llp_set_progress_callback(self.context, callbacks[0], None)
        lib.llp_set_note_callback(self.context, callbacks[1], None)
        self.set_options(options)

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.erase()

    def set_options(self, options: Mapping[str, object]) -> None:
        for keyword, value in options.items():
            if value is not None:
                option = OPTIONS[keyword]
                self.check(lib.llp_set_option(self.context, option.name.encode(), option.text_of(value)))

    def check(self, status: int) -> None:
        if status != Status.OK:
            raise exception_of(status, lib.llp_error_message(self.context))

    def call(self, function: Callable[..., int], *arguments: object, may_block: bool = False) -> None:
        """Calls one of the library's functions with the context and these arguments, and raises its failure.

        A call that `may_block` reads a pipe, where it cannot see that it has been cancelled.
        """
        call = _Call(function, (self.context, *arguments))
        try:
            call.start()
            while not call.ended.wait(SECONDS_BETWEEN_DRAWINGS):
                self._inform()
        except BaseException:
            lib.llp_cancel(self.context)
            call.withdraw(SECONDS_FOR_PIPE if may_block else -1)
            raise
        call.join()
        self._inform()
        if isinstance(call.outcome, Exception):
            raise call.outcome
        self.check(call.outcome)

    def note(self, line: str) -> None:
        self._own_notes.append(line)
        self._show_note(line)

    def report(self) -> Report:
        text = lib.llp_report_json(self.context)
        if text is None:
            raise MemoryError("out of memory: there is no room for the report")
        report: Report = json.loads(text)
        if self._own_notes:
            report["notes"] = self._own_notes + report.get("notes", [])
        return report

    def _inform(self) -> None:
        while self._listener.notes:
            self._show_note(in_python_terms(self._listener.notes.popleft()))
        if self._listener.progress:
            self._bar.show(*self._listener.progress)

    def _show_note(self, line: str) -> None:
        doubts_result = line.startswith(WARNING_PREFIX)
        if doubts_result or not self._quiet:
            self._bar.erase()
            warn(line.removeprefix(WARNING_PREFIX), ResultWarning if doubts_result else NoteWarning)
