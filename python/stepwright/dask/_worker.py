"""What runs on a worker."""

import json
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from distributed import Worker, WorkerPlugin, get_worker

from .. import _native
from .._errors import Error
from ._parcel import Parcel
from ._source import Assemblies, Entry, Source, file_name, printable
from ._tables import Checked, file_row

# The seconds to wait before each further attempt to read a file.
_PAUSES = (0.2, 1.0)


class Checker(WorkerPlugin):
    """One run's source and settings. Dask gives it to each worker, also to one that joins later."""

    def __init__(self, name: str, source: Source, parcel: Parcel) -> None:
        self.name, self._source, self._parcel = name, source, parcel
        self._version = _native.__version__

    def setup(self, worker: Worker) -> None:
        if self._version != _native.__version__:
            raise Error(f"a worker has stepwright {_native.__version__}, not {self._version}")
        self._folder = tempfile.mkdtemp(prefix="stepwright-", dir=worker.local_directory)
        self._assemblies = Assemblies(self._source, self._parcel.allow_outside)
        self._terms: _native.Terms | None = None
        self._unpacking = threading.Lock()

    def teardown(self, worker: Worker) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _loaded(self) -> _native.Terms:
        # Not in `setup`, where compiling a schema would hold up the worker's heartbeat.
        with self._unpacking:
            self._terms = self._terms or self._parcel.unpack(Path(self._folder))
            return self._terms

    def check(self, entry: Entry) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """A file's row, and those of its findings."""
        loaded, started = self._loaded(), time.perf_counter()
        pauses, is_final = list(_PAUSES), True
        while True:
            try:
                report, references = self._report(entry.path, loaded)
                break
            except Exception as error:
                # Any other error means that the bytes cannot be had, which is no verdict on them.
                is_final = isinstance(error, Error) and not isinstance(error.__cause__, OSError)
                if is_final or not pauses:
                    core = _native.Report.unreadable(entry.path, printable(_cause(error)), loaded)
                    report, references = json.loads(core.json()), set()
                    break
                time.sleep(pauses.pop(0))
        row = file_row(entry, report, time.perf_counter() - started)
        row["references"] = sorted(references)
        row["is_final"] = is_final or report["verdict"] != "unreadable"
        return row, [finding | {"path": row["path"]} for finding in report["findings"]]

    def _report(self, path: str, loaded: _native.Terms) -> tuple[dict[str, Any], set[str]]:
        """A file's report, and the names of the files that its references lead to."""
        if not self._source.is_local:
            with tempfile.TemporaryDirectory(dir=self._folder) as folder:
                file, names = self._assemblies.gather(path, folder, loaded)
                return json.loads(file.check(loaded).json()), names
        file = _native.File.open(self._source.locate(path), loaded)
        report = json.loads(file.check(loaded).json())
        # This stage lists them, which saves searching the folder.
        if "properties" in report["stages"]:
            return report, set(_referenced_names(report))
        return report, self._assemblies.gather(path, self._folder, loaded)[1]


def _cause(error: Exception) -> str:
    if isinstance(error, Error):
        return str(error).removeprefix(f"cannot read {error.path}: ")
    return f"{type(error).__name__}: {error}"


def _referenced_names(holder: dict[str, Any]) -> Iterator[str]:
    for reference in holder.get("references", ()):
        yield file_name(reference["file"])
        yield from _referenced_names(reference)


@dataclass(frozen=True)
class Batch:
    """The files of one task. It is a class so that Dask does not look for keys in it."""

    checker: str
    entries: list[Entry]


def check_batch(batch: Batch) -> Checked:
    """The task."""
    checker = get_worker().plugins[batch.checker]
    assert isinstance(checker, Checker)
    rows = [checker.check(entry) for entry in batch.entries]
    return Checked.of([row for row, _ in rows], [it for _, findings in rows for it in findings])
