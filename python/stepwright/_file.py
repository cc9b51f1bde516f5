"""An open file, and all that can be asked of it."""

import json
import math
import os
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, Generic, Protocol, Self, TypeVar, Unpack

from . import _native
from ._errors import DamagedFileWarning, EditError, SettingsError
from ._mesh import Mesh, from_buffers
from ._native import Instance
from ._report import Origin, Report
from ._settings import Settings, StrPath, listed, terms
from .results import Comparison, Features, Finding, Info, Measurement, Pmi, Result, Rows
from .results.contents import Annotated, Exported, Header, Stamped

_R = TypeVar("_R", bound=Result)


class Readable(Protocol):
    """A file object."""

    def read(self) -> bytes | str: ...


Source = StrPath | bytes | bytearray | memoryview | Readable


def open(source: Source, **settings: Unpack[Settings]) -> "File":
    """Reads a STEP or IFC file, plain or packed, from a path, from bytes or from a file object.

    It fails only if the input cannot be read at all: syntax errors are findings of `check`. Only
    a file that is opened by its path follows references to other files. The settings hold for
    all that is asked of the file.
    """
    loaded = terms(settings)
    if not hasattr(source, "read") and isinstance(source, str | os.PathLike):
        origin = Origin.of(source, settings)
        return File(_native.File.open(source, loaded), settings, loaded, origin)
    content = source.read() if hasattr(source, "read") else source
    if isinstance(content, str):
        content = content.encode(errors="surrogateescape")
    if not isinstance(content, bytes | bytearray | memoryview):
        raise TypeError(f"expected a path, bytes or a file object, not {type(source).__name__}")
    return File(_native.File.from_bytes(bytes(content), loaded), settings, loaded)


class File:
    """A STEP file in memory, from `stepwright.open`. Threads may share it.

    Changes to its instances show in every later result, and reach the disk with `save`.
    """

    def __init__(
        self,
        core: _native.File,
        settings: Settings,
        loaded: _native.Terms,
        origin: Origin | None = None,
    ) -> None:
        self._core, self._settings, self._terms, self._origin = core, settings, loaded, origin

    @property
    def path(self) -> str | None:
        """Where it was read from."""
        return self._core.path()

    @property
    def header(self) -> Header:
        """Its HEADER section."""
        return Header(json.loads(self._core.header()))

    @property
    def schema(self) -> str:
        """The name of the schema by which its instances are read, such as `ap214e3`."""
        return self._core.schema_name()

    def check(self, **settings: Unpack[Settings]) -> Report:
        """Gives the verdict, as `stepwright check` does. These settings beat those of `open`."""
        loaded = terms(self._settings | settings) if settings else self._terms
        snapshot = self._core.copy(loaded)
        origin = None if self._core.is_edited() else self._origin
        return Report(snapshot.check(loaded), origin if origin and origin.version else snapshot)

    def measure(self, *, faces: bool = False) -> Measurement:
        """The volume, area and centroid of each part and of the whole.

        With `faces`, it also lists each face and edge.
        """
        more = [self._core.topology(self._terms)] if faces else []
        return self._result(Measurement, self._core.measure(self._terms), *more)

    def pmi(self) -> Pmi:
        """Its dimensions, tolerances, datums and annotations."""
        return self._result(Pmi, self._core.pmi())

    def features(self, *, recognise: bool = False) -> Features:
        """Its machining features. `recognise` finds them afresh, even if the file stores some."""
        return self._result(Features, self._core.features(recognise))

    def info(self) -> Info:
        """Its sender, and its parts with their materials, masses, colours and attributes."""
        return self._result(Info, self._core.info(self._terms))

    def compare(
        self,
        new: "File",
        *,
        only: str | Sequence[str] | None = None,
        distance: float | None = None,
        size: float | None = None,
        value: float | None = None,
    ) -> Comparison:
        """What changed from this file to a newer one.

        `only` names kinds of differences. `distance` is how far geometry may move, in millimetres.
        `size` and `value` are the shares by which a volume and a number in PMI may change.
        """
        kinds = listed(only) if only else None
        choices = {"kinds": kinds, "distance": distance, "size": size, "value": value}
        given = json.dumps(
            {name: it for name, it in choices.items() if it is not None}, allow_nan=False
        )
        return self._result(Comparison, self._core.compare(new._core, given, self._terms))

    def meshes(self, *, angle: float | None = None) -> list[Mesh]:
        """The triangles of each part, once however often it is used.

        `angle` is how far a surface may turn from one point to the next, in degrees.
        """
        if angle is not None and not 0.5 <= angle <= 90:
            raise SettingsError(f"the angle must be from 0.5 to 90 degrees, not {angle}")
        radians = None if angle is None else math.radians(angle)
        return [from_buffers(part) for part in self._core.meshes(radians)]

    def stamp(
        self,
        *,
        cloud: bool = False,
        min_points: int | None = None,
        spacing: float | None = None,
        chord: float | None = None,
    ) -> "Written[Stamped]":
        """A new file with validation properties that are computed from the geometry.

        `cloud`, or any of the others, adds sampling points as `stepwright stamp --cloud` does.
        """
        sampling = (min_points, spacing, chord)
        has_cloud = cloud or sampling != (None, None, None)
        return self._written(
            Stamped, *self._core.stamp(sampling if has_cloud else None, self._terms)
        )

    def annotate(self, spec: StrPath) -> "Written[Annotated]":
        """A new file with the datums, dimensions and tolerances of a specification.

        That is the path of a TOML file, or its text if it is a string of several lines.
        """
        if isinstance(spec, str) and "\n" in spec:
            return self._written(Annotated, *self._core.annotate(spec, self._terms))
        text = _native.read_text(spec)
        try:
            return self._written(Annotated, *self._core.annotate(text, self._terms))
        except (SettingsError, EditError) as error:
            if error.line is not None:
                error.path = os.fspath(spec)
                error.add_note(f"in {error.path}")
            raise

    def export(
        self, *, part: str | None = None, material: str | None = None
    ) -> "Written[Exported]":
        """A new AP224 file with a part, its machining features and its PMI."""
        return self._written(Exported, *self._core.export(part, material, self._terms))

    def by_type(self, entity: str, include_subtypes: bool = True) -> list[Instance]:
        """The instances of an entity, named in any case, in the file's order."""
        return self._core.instances(entity, include_subtypes)

    def by_id(self, id: int) -> Instance:
        """The instance with this `#` number."""
        return self._core.by_id(id)

    def create(self, entity: str, /, **attributes: Any) -> Instance:
        """Adds an instance. Each explicit attribute that is not OPTIONAL must be given."""
        return self._core.create(entity, attributes)

    def remove(self, instance: Instance) -> None:
        """Removes an instance. References to it are left; `instance.users()` finds them."""
        self._core.remove(instance)

    def save(self, path: StrPath) -> None:
        """Writes Part 21, whole or not at all. What was not changed keeps its bytes."""
        self._core.save(path)

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        return self._core.to_bytes()

    def _result(self, kind: type[_R], *documents: str) -> _R:
        if (error := self._core.first_syntax_error()) is not None:
            why = f"{self.path or 'the file'} is damaged, so the result may be incomplete: {error}"
            warnings.warn(why, DamagedFileWarning, stacklevel=3)
        data = {"format": 1}
        for document in documents:
            data |= json.loads(document)
        return kind(data)

    def _written(
        self, kind: type[_R], core: _native.File, report: _native.Report, errors: str, summary: str
    ) -> "Written[_R]":
        settings, loaded = self._settings, self._terms
        if json.loads(core.header())["schemas"] != self.header.schemas:
            # It has become another protocol, for which the source's schema is wrong.
            settings = settings | {"schema": None}
            loaded = terms(settings)
        return Written(
            File(core.copy(loaded), settings, loaded),
            Report(report, core),
            Rows(map(Finding, json.loads(errors)), Finding),
            kind(json.loads(summary)),
        )

    def __len__(self) -> int:
        return self._core.count()

    def __iter__(self) -> Iterator[Instance]:
        return iter(self._core.instances(None, True))

    def __enter__(self) -> Self:
        """Allows `with`. There is nothing to close, since the file was read whole."""
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the file's content, and so no path."""
        return _unpickled, (self.to_bytes(), self._settings | {"encoding": None})

    def __repr__(self) -> str:
        return f"<File {self.path or '-'}>"


def _unpickled(content: bytes, settings: Settings) -> File:
    return open(content, **settings)


class Written(Generic[_R]):
    """A file that a writer has made and checked, and has not yet saved. It can be pickled."""

    def __init__(
        self, file: File, report: Report, added_errors: Rows[Finding], summary: _R
    ) -> None:
        self.file = file
        """The new file."""
        self.report = report
        """The verdict on it."""
        self.added_errors = added_errors
        """The errors of that report that the source does not have. There should be none."""
        self.summary = summary
        """What the writer did."""

    def save(self, path: StrPath) -> None:
        """Writes the new file, unless it has added errors. `file.save` writes it even then."""
        if self.added_errors:
            first = self.added_errors[0]
            error = EditError(
                f"{os.fspath(path)} was not written, since it has errors that its source has not, "
                f"such as {first.code}: {first.message}"
            )
            error.path, error.line, error.instance = os.fspath(path), first.line, first.instance
            raise error
        self.file.save(path)

    def to_dict(self) -> dict[str, Any]:
        """The summary, the added errors and the report, as plain data."""
        return {
            "summary": self.summary.to_dict(),
            "added_errors": [error.to_dict() for error in self.added_errors],
            "report": self.report.to_dict(),
        }

    def __repr__(self) -> str:
        return f"<Written {self.summary}, {len(self.added_errors)} added errors>"
