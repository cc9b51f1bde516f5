"""Many files on the cores of one machine."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Unpack

from . import _native
from ._errors import InternalError
from ._report import Origin, Report
from ._settings import Settings, StrPath, listed, terms

# How many finished files may wait, for each thread, behind one that is slow.
_WAITING = 16


def cores() -> int:
    """How many cores this process may use."""
    has_affinity = hasattr(os, "sched_getaffinity")
    return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1


def _check_path(path: StrPath, loaded: _native.Terms) -> _native.Report:
    """A report, whatever happens: even a fault of stepwright costs only the file that met it."""
    try:
        return _native.Report.of_path(path, loaded)
    except InternalError as error:
        return _native.Report.unreadable(path, str(error), loaded)


def check_all(
    paths: StrPath | Iterable[StrPath], *, jobs: int | None = None, **settings: Unpack[Settings]
) -> Iterator[Report]:
    """Checks files, and the STEP files below folders, and yields their reports in order.

    `jobs` files are checked at a time, by default one for each core. A file that cannot be read
    has a report too. After Ctrl-C, or once the loop is left, no further file is started.
    """
    return _reports(listed(paths), jobs or cores(), settings, terms(settings))


def _reports(
    paths: list[StrPath], jobs: int, settings: Settings, loaded: _native.Terms
) -> Iterator[Report]:
    # It is slow to import, and most scripts check one file.
    from concurrent.futures import Future, ThreadPoolExecutor

    def check(path: StrPath) -> Report:
        origin = Origin.of(path, settings)
        return Report(_check_path(path, loaded), origin)

    pool = ThreadPoolExecutor(jobs, "stepwright")
    started: deque[Future[Report]] = deque()
    try:
        for path in paths:
            for file in _native.step_files(path) if os.path.isdir(path) else [os.fspath(path)]:
                started.append(pool.submit(check, file))
                if len(started) > jobs * _WAITING:
                    yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
