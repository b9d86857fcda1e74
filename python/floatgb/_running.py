"""Native calls that stop on Ctrl-C and show their progress.

Python handles signals only on its main thread, between bytecodes. So a long call runs on another
thread, while the caller waits, reports progress, and cancels it on any exception.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Generic, TypeVar

from . import _native
from ._errors import Cancelled
from ._settings import Observer, Progress, Settings

T = TypeVar("T")
Native = TypeVar("Native")

SECONDS_BETWEEN_REPORTS = 0.1
STATUS_WIDTH = 60


def watched(session: _native.Session, observer: Observer, work: Callable[[], T]) -> T:
    """The result of `work`, whose native calls are under `session`."""
    if not observer and threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=run, name="floatgb")
    try:
        if not _starts(worker):
            return work()
        with _reporter(observer) as report:
            while not wait([outcome], SECONDS_BETWEEN_REPORTS).done:
                if latest := session.progress():
                    report(Progress(*latest))
    except BaseException:
        session.cancel()
        raise
    finally:
        if worker.is_alive():
            worker.join()
    return outcome.result()


def _starts(worker: threading.Thread) -> bool:
    try:
        worker.start()
    except RuntimeError:
        return False
    return True


@contextmanager
def _reporter(observer: Observer) -> Iterator[Callable[[Progress], object]]:
    """The user's function, or one that keeps a line on standard error and clears it at the end."""
    is_shown = False

    def show(progress: Progress) -> None:
        nonlocal is_shown
        if observer:
            is_shown = True
            line = f"{progress.phase}: {progress.done} of {progress.total}"
            print(f"\r{line:{STATUS_WIDTH}}", end="", file=sys.stderr, flush=True)

    try:
        yield observer if callable(observer) else show
    finally:
        if is_shown:
            print(f"\r{'':{STATUS_WIDTH}}\r", end="", file=sys.stderr, flush=True)


class Handle(Generic[Native]):
    """A native object with the recipe that makes it.

    A cancellation is for good, and native objects are not pickled. After either, the next question
    makes the object again, which gives the same one since the library is deterministic.
    """

    def __init__(self, settings: Settings, recipe: Callable[[_native.Session], Native]) -> None:
        self.settings = settings
        self.recipe = recipe
        self._made: tuple[_native.Session, Native] | None = None

    def ask(self, question: Callable[[Native], T], *, is_brief: bool = False) -> T:
        """The answer to `question`. One that `is_brief` is not worth a thread."""
        while True:
            session, native = self._made or self._make()
            try:
                if is_brief:
                    return question(native)
                return watched(session, self.settings.progress, partial(question, native))
            except Cancelled:
                # An earlier question was interrupted, or one on another thread.
                self._made = None

    def _make(self) -> tuple[_native.Session, Native]:
        session = self.settings.session()
        made = session, watched(session, self.settings.progress, lambda: self.recipe(session))
        self._made = made
        return made

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_made": None}
