"""The files of an archive: listing them, telling when one has changed, and fetching them."""

import functools
import hashlib
import os
import posixpath
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import fsspec
from fsspec.implementations.local import LocalFileSystem

from .. import _native
from .._errors import Error, ReadError
from .._settings import StrPath

# What file systems call the facts that change with a file's content.
_VERSION_KEYS = (
    "size",
    "ETag",
    "etag",
    "md5Hash",
    "CRC",
    "mtime",
    "LastModified",
    "last_modified",
    "updated",
    "modify",
)


class Entry(NamedTuple):
    """A STEP file of the archive."""

    path: str
    """From the archive's folder, with `/` between the steps."""
    size: int
    version: str
    """It changes with the content."""


def file_name(path: str) -> str:
    """What a path has in common with every reference to it, whichever machine wrote that."""
    return posixpath.basename(path.replace("\\", "/")).lower()


def printable(path: str) -> str:
    """A path as Parquet can hold it, even if it is not UTF-8."""
    return path.encode(errors="surrogateescape").decode(errors="backslashreplace")


@dataclass(frozen=True)
class Source:
    """The folder of an archive. Workers get a copy."""

    system: Any
    root: str

    @classmethod
    def at(cls, url: StrPath, options: Mapping[str, Any] | None) -> "Source":
        system, root = fsspec.core.url_to_fs(os.fspath(url), **(options or {}))
        return cls(system, root.rstrip("/") or root)

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    def locate(self, path: str) -> str:
        return posixpath.join(self.root, path)

    def entries(self) -> list[Entry]:
        """Its STEP files, as `stepwright check` finds them in a folder."""
        if self.root and not self.system.isdir(self.root):
            raise ReadError(f"{self.root} is not a folder")
        if self.is_local:
            found = [self._local_entry(path) for path in _native.step_files(self.root)]
        else:
            self.system.invalidate_cache()
            listing = self.system.find(self.root, detail=True).items()
            found = [
                Entry(self.relative(path), facts.get("size") or 0, _remote_version(facts))
                for path, facts in listing
                if _native.has_step_name(printable(posixpath.basename(path)))
            ]
        # A share that is not mounted looks like this, and must not empty the tables.
        if not found:
            raise ReadError(f"there is no STEP file in {self.root}")
        return found

    def relative(self, path: str) -> str:
        return path.removeprefix(self.root).lstrip("/")

    def _local_entry(self, path: str) -> Entry:
        relative = self.relative(path.replace(os.sep, "/"))
        try:
            facts = os.stat(path)
        except OSError:
            return Entry(relative, 0, "")
        return Entry(relative, facts.st_size, f"{facts.st_size} {facts.st_mtime_ns}")


def _remote_version(facts: Mapping[str, Any]) -> str:
    version = [str(facts[key]) for key in _VERSION_KEYS if key in facts]
    # Some stores make a file anew on each write, and tell only that time.
    return " ".join(version if len(version) > 1 else [*version, str(facts.get("created"))])


class Listing:
    """The files of an archive at the start of a run."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = {printable(entry.path): entry for entry in entries}

    @functools.cached_property
    def _by_name(self) -> dict[str, list[Entry]]:
        by_name: dict[str, list[Entry]] = {}
        for entry in self.entries.values():
            by_name.setdefault(file_name(entry.path), []).append(entry)
        return by_name

    def fingerprint(self, path: str, references: Iterable[str], allow_outside: bool) -> str | None:
        """It changes with a file, and when one that it may refer to changes, comes or goes."""
        entry = self.entries.get(path)
        if entry is None:
            return None
        folder = "" if allow_outside else entry.path[: entry.path.rfind("/") + 1]
        namesakes = (other for name in references for other in self._by_name.get(name, ()))
        parts = sorted(tuple(other) for other in namesakes if other.path.startswith(folder))
        return hashlib.blake2b(ascii((entry.version, parts)).encode(), digest_size=12).hexdigest()


class Assemblies:
    """Finds the files that a file may refer to, and fetches them if they are remote."""

    def __init__(self, source: Source, allow_outside: bool) -> None:
        self._source, self._allow_outside = source, allow_outside
        self._paths_below = functools.lru_cache(maxsize=16)(self._list)

    def gather(
        self, path: str, folder: str, loaded: _native.Terms
    ) -> tuple[_native.File, set[str]]:
        """Opens a file, and returns it with the names that its references lead to, at any depth.

        Remote files are copied to `folder`, laid out as in the archive. Every file of a referenced
        name is taken, and the library then picks among them by its own rules.
        """
        top = _native.File.open(self._on_disk(path, folder), loaded)
        names, seen, pending = set[str](), {path}, [(path, top.referenced_files())]
        while pending:
            parent, references = pending.pop()
            below = "" if self._allow_outside else posixpath.dirname(parent)
            for name in map(file_name, references):
                names.add(name)
                for part in set(self._paths_below(below).get(name, ())) - seen:
                    seen.add(part)
                    pending.append((part, _references(self._on_disk(part, folder), loaded)))
        return top, names

    def _list(self, folder: str) -> dict[str, list[str]]:
        by_name: dict[str, list[str]] = {}
        for path in self._source.system.find(self._source.locate(folder)):
            by_name.setdefault(file_name(path), []).append(self._source.relative(path))
        return by_name

    def _on_disk(self, path: str, folder: str) -> str:
        if self._source.is_local:
            return self._source.locate(path)
        # The key of an object may hold any steps, and must not lead out of the folder.
        copy = os.path.normpath(os.path.join(folder, path))
        if os.path.commonpath([folder, copy]) != folder:
            raise OSError(f"the name {path} leads out of the archive")
        os.makedirs(os.path.dirname(copy), exist_ok=True)
        self._source.system.get_file(self._source.locate(path), copy)
        return copy


def _references(path: str, loaded: _native.Terms) -> list[str]:
    """Of a part that cannot be read there are none, and the report says why."""
    try:
        return _native.File.open(path, loaded).referenced_files()
    except Error:
        return []
