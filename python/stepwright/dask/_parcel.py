"""The client's settings, with the schemas and other files that they need, packed for workers."""

import hashlib
import json
import os
import threading
import tomllib
from pathlib import Path
from typing import Any

from .. import _native
from .._settings import Settings, as_table, terms_of

_SEARCH_PATH = "STEPWRIGHT_SCHEMA_PATH"
_SCHEMAS = "schemas"
_ENVIRONMENT = threading.Lock()


class Parcel:
    """All that a worker needs to give the client's verdict. Packed paths are `Path` objects."""

    def __init__(self, settings: Settings) -> None:
        flags = as_table(settings)
        # Wrong settings fail here, and not on each worker.
        terms_of(flags)
        self._files: dict[str, bytes] = {}
        self._tables = [flags]
        if (config := flags.pop("config", None)) is not None:
            self._tables.append(tomllib.loads(_native.read_text(config)))
            self._pack_paths(self._tables[1], Path(config).parent, "config")
        self._pack_paths(flags, Path(), "flags")
        self.digest = self._digest()
        """It changes with the settings and with the files that they name."""
        limits = [table.get("limits", {}) for table in self._tables]
        self.allow_outside = any(limit.get("allow-outside") for limit in limits)
        for folder in reversed(_native.schema_folders()):
            for schema in filter(Path.is_file, folder.glob("*.exp")):
                self._files[f"{_SCHEMAS}/{schema.name}"] = schema.read_bytes()

    def _pack_paths(self, table: dict[str, Any], base: Path, prefix: str) -> None:
        inputs = table.get("input", {})
        places = (table, "schema"), (table, "include"), (table, "baseline"), (inputs, "short-names")
        for holder, key in places:
            if isinstance(value := holder.get(key), list):
                holder[key] = [
                    self._pack(name, base, f"{prefix}/{key}/{at}") for at, name in enumerate(value)
                ]
            elif value is not None:
                holder[key] = self._pack(value, base, f"{prefix}/{key}")

    def _pack(self, name: str, base: Path, place: str) -> Path | str:
        path = base / name
        if path.is_file():
            self._files[f"{place}/{path.name}"] = path.read_bytes()
            return Path(place, path.name)
        if not path.is_dir():
            # The name of an edition or of an added schema.
            return os.fspath(name)
        self._files[f"{place}/.folder"] = b""
        for schema in path.rglob("*"):
            if schema.suffix.lower() == ".exp" and schema.is_file():
                self._files[f"{place}/{schema.relative_to(path).as_posix()}"] = schema.read_bytes()
        return Path(place)

    def _digest(self) -> str:
        files = {name: hashlib.sha256(content).hexdigest() for name, content in self._files.items()}
        text = json.dumps([self._tables, files], sort_keys=True, default=Path.as_posix)
        return hashlib.sha256(text.encode()).hexdigest()

    def unpack(self, folder: Path) -> _native.Terms:
        """Writes the files to a folder, which must stay as long as the terms are used."""
        for name, content in self._files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        tables = json.loads(json.dumps(self._tables, default=lambda path: str(folder / path)))
        # The terms take their search path from the environment as they are made.
        with _ENVIRONMENT:
            before = os.environ.get(_SEARCH_PATH)
            os.environ[_SEARCH_PATH] = str(folder / _SCHEMAS)
            try:
                return terms_of(*tables)
            finally:
                del os.environ[_SEARCH_PATH]
                if before is not None:
                    os.environ[_SEARCH_PATH] = before
