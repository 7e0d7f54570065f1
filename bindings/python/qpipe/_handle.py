"""A solver of the library, with searches that Ctrl-C can end."""

import contextlib
import sys
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ._library import FALSE, TRUE, UNKNOWN, Error, Stopped, checked, library, pack, release

# Python handles a signal only in its main thread, and only between calls. So a search stays there
# for this many seconds at most, and otherwise runs in another thread.
_MOMENT = 0.02
# To add fewer literals takes less than a moment.
_MANY = 50_000

Result = TypeVar("Result")


def deadline_for(timeout: float | None) -> float | None:
    if timeout is not None and not timeout >= 0:
        raise Error(f"{timeout} seconds are no time limit")
    return None if timeout is None else time.monotonic() + timeout


def _start(work: Callable[[], Result], future: Future[Result]) -> None:
    """Runs work in another thread, or in this one if Python, on its way out, starts no more."""

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

    with contextlib.suppress(RuntimeError):
        if threading.current_thread() is threading.main_thread() and not sys.is_finalizing():
            threading.Thread(target=run, name="qpipe", daemon=True).start()
            return
    run()


def aside(work: Callable[[], Result], future: Future[Result] | None = None) -> Result:
    """Waits for work that cannot be stopped. Ctrl-C ends the wait, and the work goes on."""
    future = future or Future()
    _start(work, future)
    while not wait([future], _MOMENT).done:
        pass
    return future.result()


class Handle:
    """The last reference releases the solver, so no thread can be left with a stale pointer."""

    def __init__(self, pointer: int) -> None:
        self.pointer = pointer
        weakref.finalize(self, release, "qpipe_release", pointer).atexit = False  # type: ignore[misc]
        self._limit = 0.0
        self._is_interrupted = False
        self._addition: Future[int] | None = None

    def call(self, function: str, *arguments: object) -> int:
        """Returns what a function of the library does, be it an error."""
        if (addition := self._addition) is not None:
            if not addition.cancel():
                wait([addition])
            self._addition = None
        return self._call_now(function, *arguments)

    def _call_now(self, function: str, *arguments: object) -> int:
        result: int = getattr(library(), function)(self.pointer, *arguments)
        return result

    def add(self, lits: list[int]) -> None:
        """Adds all clauses or none. After Ctrl-C, the next call waits for the rest."""
        packed = pack(lits)
        if len(lits) < _MANY:
            checked(self.call("qpipe_add_all", *packed))
            return
        self.call("qpipe_add_all", b"", 0)
        self._addition = Future()
        aside(lambda: checked(self._call_now("qpipe_add_all", *packed)), self._addition)

    def interrupt(self) -> None:
        self._is_interrupted = True
        self._call_now("qpipe_interrupt")

    def search(self, deadline: float | None, function: str, *arguments: object, resumes: bool = False) -> bool:
        """Runs a function that returns a verdict. One that resumes is first tried in place, which is much cheaper."""
        self._is_interrupted = False
        return self.proceed(deadline, function, *arguments, resumes=resumes)

    def open_list(self, function: str, *arguments: object) -> None:
        """Starts a search whose moves come from proceed."""
        self._is_interrupted = False
        checked(self.call(function, *arguments))

    def proceed(self, deadline: float | None, function: str, *arguments: object, resumes: bool = False) -> bool:
        """Is search, but heeds an interrupt that has come between two calls."""

        def attempt(most: float = 0.0) -> int:
            left = most if deadline is None else max(deadline - time.monotonic(), 1e-9)
            limit = min(left, most or left)
            if limit != self._limit:
                checked(self.call("qpipe_set_timeout", limit))
                self._limit = limit
            return checked(self.call(function, *arguments))

        if self._is_interrupted:
            verdict = UNKNOWN
        elif threading.current_thread() is not threading.main_thread():
            verdict = attempt()
        else:
            verdict = attempt(_MOMENT) if resumes else UNKNOWN
            if verdict == UNKNOWN and not self._is_interrupted:
                verdict = self._await(attempt)
        if verdict not in (TRUE, FALSE):
            raise Stopped("the search has stopped without an answer")
        return verdict == TRUE

    def _await(self, attempt: Callable[[], int]) -> int:
        future: Future[int] = Future()
        try:
            _start(attempt, future)
            while not self._is_interrupted and not wait([future], _MOMENT).done:
                pass
        finally:
            # The search may not have reached the library, so once is not enough.
            while not future.cancel() and not future.done():
                self._call_now("qpipe_interrupt")
                wait([future], _MOMENT)
        return UNKNOWN if future.cancelled() else future.result()
