"""The Parquet tables of a run, which are also its record of what is finished.

Only the client writes. A part of `findings/` is written before the part of `files/` that has the
same name, and counts only once that is there. So a run can be stopped at any moment.
"""

import json
import os
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import fsspec
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .._errors import Error, SettingsError, WriteError
from .._native import __version__
from .._settings import StrPath
from ._source import Entry, printable

if TYPE_CHECKING:
    import pandas

FORMAT = 1
FILES = pa.schema(
    {
        "path": pa.string(),
        "size": pa.int64(),
        "verdict": pa.string(),
        "usable": pa.bool_(),
        "error": pa.string(),
        "declared_schema": pa.string(),
        "schema": pa.string(),
        "instances": pa.int64(),
        "errors": pa.int64(),
        "warnings": pa.int64(),
        "notes": pa.int64(),
        "unchecked": pa.list_(pa.string()),
        "references": pa.list_(pa.string()),
        "seconds": pa.float64(),
        "checked_at": pa.timestamp("ms", "UTC"),
        "stepwright": pa.string(),
        "fingerprint": pa.string(),
    }
)
FINDINGS = pa.schema(
    {
        "path": pa.string(),
        "check": pa.string(),
        "code": pa.string(),
        "severity": pa.string(),
        "impact": pa.string(),
        "instance": pa.uint64(),
        "line": pa.int64(),
        "message": pa.string(),
        "size": pa.float64(),
        "instances": pa.list_(pa.uint64()),
    }
)


def file_row(entry: Entry, report: Mapping[str, Any], seconds: float | None) -> dict[str, Any]:
    """What the table of files keeps of a report."""
    counts = Counter(finding["severity"] for finding in report.get("findings", ()))
    return {
        "path": printable(entry.path),
        "size": entry.size,
        **{name: report.get(name) for name in ("verdict", "usable", "error", "instances")},
        "declared_schema": report.get("schema", {}).get("declared"),
        "schema": report.get("schema", {}).get("used"),
        **{f"{severity}s": counts[severity] for severity in ("error", "warning", "note")},
        "unchecked": [gap["reason"] for gap in report.get("unchecked", ())],
        "references": [],
        "seconds": seconds,
        "checked_at": int(time.time() * 1000),
        "stepwright": __version__,
        "is_final": True,
    }


class Checked(NamedTuple):
    """The rows of some files, and the table of their findings."""

    files: list[dict[str, Any]]
    findings: Any

    @classmethod
    def of(cls, files: list[dict[str, Any]], findings: list[dict[str, Any]]) -> "Checked":
        return cls(files, pa.Table.from_pylist(findings, FINDINGS))


class Results:
    """The tables in the output folder of `check`. Any reader of Parquet opens them too."""

    def __init__(self, output: StrPath, output_options: Mapping[str, Any] | None = None) -> None:
        self._system, root = fsspec.core.url_to_fs(os.fspath(output), **(output_options or {}))
        self._root: str = root.rstrip("/")
        self.checked = 0
        """How many files the run that returned this has checked."""
        self.skipped = 0
        """How many it found finished and unchanged."""

    def files(self, filters: Any = None) -> "pandas.DataFrame":
        """A row for each file. `filters` are pyarrow's, such as `[("verdict", "==", "fail")]`."""
        return self._frame("files", FILES, filters)

    def findings(self, filters: Any = None) -> "pandas.DataFrame":
        """A row for each finding, with the `path` of its file."""
        return self._frame("findings", FINDINGS, filters)

    def _frame(self, table: str, schema: Any, filters: Any) -> "pandas.DataFrame":
        import pandas

        if self._manifest() is None:
            raise SettingsError(f"{self._root} holds no results of stepwright")
        parts = [self._read(table, part, filters=filters) for part in self._parts("files")]
        whole = pa.concat_tables([schema.empty_table(), *parts]).sort_by("path")
        nullable = {
            pa.bool_(): pandas.BooleanDtype(),
            pa.int64(): pandas.Int64Dtype(),
            pa.uint64(): pandas.UInt64Dtype(),
        }
        frame: pandas.DataFrame = whole.to_pandas(types_mapper=nullable.get)
        return frame

    def _manifest(self) -> dict[str, Any] | None:
        path = f"{self._root}/run.json"
        self._system.invalidate_cache()
        if not self._system.exists(path):
            return None
        try:
            manifest: dict[str, Any] = json.loads(self._system.cat_file(path))
            stored = manifest["format"]
        except (ValueError, LookupError, TypeError) as cause:
            raise SettingsError(f"{path} was not written by stepwright") from cause
        if stored != FORMAT:
            raise SettingsError(f"{path} has format {stored}, and this stepwright reads {FORMAT}")
        return manifest

    def _parts(self, table: str) -> list[str]:
        folder = f"{self._root}/{table}"
        paths = self._system.ls(folder, detail=False) if self._system.exists(folder) else []
        names = (path.rpartition("/")[2] for path in paths)
        return sorted(name for name in names if name.startswith("part-"))

    def _read(self, table: str, part: str, **choices: Any) -> Any:
        with self._system.open(f"{self._root}/{table}/{part}") as file:
            return pq.read_table(file, **choices)

    def __repr__(self) -> str:
        return f"<Results in {self._root}: {self.checked} checked, {self.skipped} skipped>"


class Writer(Results):
    """Adds to the tables, and drops from them what is out of date."""

    # Rows wait for a twentieth of the run so far, within these seconds. So a short run loses little
    # if the client is killed, and a long one does not leave a million small parts.
    _LEAST_WAIT, _MOST_WAIT = 2.0, 120.0
    _MOST_BYTES = 128 << 20

    def start(self, source: str, settings: str) -> None:
        """Refuses tables that are of another archive or other settings."""
        own = {"format": FORMAT, "source": source, "settings": settings}
        stored = self._manifest()
        if stored is None:
            if self._parts("files") or self._parts("findings"):
                raise SettingsError(f"{self._root} holds other tables; give a new folder")
            with self._replacing(f"{self._root}/run.json") as file:
                file.write(json.dumps(own).encode())
        elif stored.get("source") != source:
            raise SettingsError(f"{self._root} is of {stored.get('source')}; give a new folder")
        elif stored.get("settings") != settings:
            raise SettingsError(f"{self._root} was made with other settings; give a new folder")
        self._started = time.monotonic()
        self._begin_part()

    def keep(self, is_current: Callable[[dict[str, Any]], bool]) -> set[str]:
        """Drops each file whose row is not current, and returns the paths of the others."""
        parts, finished = self._parts("files"), set[str]()
        for part in set(self._parts("findings")).difference(parts):
            self._system.rm_file(f"{self._root}/findings/{part}")
        for part in parts:
            columns = ["path", "verdict", "references", "fingerprint"]
            rows = self._read("files", part, columns=columns).to_pylist()
            kept = {row["path"] for row in rows if row["path"] not in finished and is_current(row)}
            finished |= kept
            if len(kept) == len(rows):
                continue
            if kept:
                # Under a new name, so that the old pair stays whole until the new one is.
                is_kept = pc.field("path").isin(list(kept))
                tables = [self._read(it, part).filter(is_kept) for it in ("files", "findings")]
                self._write_part(_part_name(), *tables)
            for table in "files", "findings":
                self._system.rm_file(f"{self._root}/{table}/{part}")
        return finished

    def add(self, checked: Checked) -> None:
        self._part[1].append(checked)
        self._bytes += checked.findings.nbytes + 1000 * len(checked.files)

    def flush_if_due(self) -> None:
        now = time.monotonic()
        wait = min(max((now - self._started) / 20, self._LEAST_WAIT), self._MOST_WAIT)
        if now - self._begun > wait or self._bytes > self._MOST_BYTES:
            self.flush()

    def flush(self) -> None:
        """Writes the rows that wait. Calling it again after an interruption adds none twice."""
        name, waiting = self._part
        if waiting:
            files = pa.Table.from_pylist([row for it in waiting for row in it.files], FILES)
            self._write_part(name, files, pa.concat_tables(it.findings for it in waiting))
        self._begin_part()

    def _begin_part(self) -> None:
        self._part: tuple[str, list[Checked]] = _part_name(), []
        self._begun, self._bytes = time.monotonic(), 0

    def _write_part(self, name: str, files: Any, findings: Any) -> None:
        for table, rows in ("findings", findings), ("files", files):
            with self._replacing(f"{self._root}/{table}/{name}") as file:
                pq.write_table(rows, file, compression="zstd")

    @contextmanager
    def _replacing(self, path: str) -> Iterator[Any]:
        folder = path.rpartition("/")[0]
        # Readers of Parquet pass over names that start so.
        partial = f"{folder}/_partial"
        try:
            self._system.makedirs(folder, exist_ok=True)
            with self._system.open(partial, "wb") as file:
                yield file
            self._system.mv(partial, path)
        except OSError as cause:
            error: Error = WriteError(f"cannot write {path}: {cause}")
            error.path = path
            raise error from cause


def _part_name() -> str:
    return f"part-{uuid.uuid4().hex}.parquet"
