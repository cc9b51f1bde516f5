"""The verdict on a file."""

import html
import json
import os
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._errors import Error, SettingsError
from ._settings import Settings, StrPath, terms
from .results import Finding, Property, Result, Rows
from .results.findings import (
    Contents,
    PmiComparison,
    Reference,
    RuleCounts,
    SchemaUse,
    Unchecked,
    Unevaluated,
)

if TYPE_CHECKING:
    import pandas

TextFormat = Literal["human", "json", "jsonl", "junit", "sarif", "html"]
_SUFFIXES = {
    ".txt": "human",
    ".json": "json",
    ".jsonl": "jsonl",
    ".xml": "junit",
    ".sarif": "sarif",
    ".html": "html",
    ".xlsx": "xlsx",
}


class Origin(NamedTuple):
    """A file on disk, as it was when it was read.

    A page needs the file for its 3D view. A report keeps this in its place, so that a list of
    reports does not hold every file in memory.
    """

    path: str
    version: tuple[int, int] | None
    settings: Settings

    @classmethod
    def of(cls, path: StrPath, settings: Settings) -> "Origin":
        return cls(os.path.abspath(path), _version(path), settings)

    def reopen(self) -> _native.File | None:
        """The file, unless it has changed."""
        if self.version is None or _version(self.path) != self.version:
            return None
        try:
            return _native.File.open(self.path, terms(self.settings))
        except Error:
            return None


def _version(path: StrPath) -> tuple[int, int] | None:
    """`None` for what cannot be read a second time, such as a pipe."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return (found.st_size, found.st_mtime_ns) if os.path.isfile(path) else None


class Report(Result):
    """The result of checking one file. A notebook shows it as its page."""

    path: str
    verdict: Literal["pass", "incomplete", "fail", "unreadable"]
    profile: str
    usable: bool | None
    """False if a receiver may get another model, and `None` if that could not be checked."""
    error: str | None
    """Why the file could not be read at all."""
    instances: int
    contents: Contents | None
    stages: list[str]
    schema: SchemaUse
    rules: RuleCounts
    unevaluated: Rows[Unevaluated]
    unchecked: Rows[Unchecked]
    findings: Rows[Finding]
    accepted: Rows[Finding]
    """The findings that the baseline holds."""
    allowed: int
    properties: Rows[Property]
    references: Rows[Reference]
    pmi_comparison: PmiComparison | None
    supplemental: Rows[Result]
    timings: Result | None

    if TYPE_CHECKING:
        _core: _native.Report
        _source: _native.File | Origin | None

    def __init__(
        self, report: _native.Report | str, source: _native.File | Origin | None = None
    ) -> None:
        core = _native.Report(report) if isinstance(report, str) else report
        vars(self).update(_core=core, _source=source)

    def to_dict(self) -> dict[str, Any]:
        """One element of `files` in the JSON of `stepwright check`."""
        data: dict[str, Any] = json.loads(self._core.json())
        return data

    def to_pandas(self) -> "pandas.DataFrame":
        """The findings as a table. `properties.to_pandas()` gives the properties."""
        return self.findings.to_pandas()

    def render(self, format: TextFormat = "human") -> str:
        """The text that `stepwright check --format` writes."""
        return self._core.render(format, self._file()).decode()

    def save(self, path: StrPath, format: TextFormat | Literal["xlsx"] | None = None) -> None:
        """Writes the report in a format, which by default goes by the path's suffix."""
        chosen = format or _SUFFIXES.get(os.path.splitext(path)[1].lower())
        if chosen is None:
            raise SettingsError(f"give a format, or a name that ends in {', '.join(_SUFFIXES)}")
        self._core.save(chosen, self._file(), path)

    def _file(self) -> _native.File | None:
        return self._source.reopen() if isinstance(self._source, Origin) else self._source

    def _json(self) -> dict[str, Any]:
        if "_data" not in vars(self):
            vars(self)["_data"] = self.to_dict()
        return super()._json()

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        page = html.escape(self.render("html"))
        style = "width:100%;height:720px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __reduce__(self) -> tuple[Any, ...]:
        origin = self._source if isinstance(self._source, Origin) else None
        return Report, (self._core.json(), origin)

    def __str__(self) -> str:
        return self._core.summary()

    def __repr__(self) -> str:
        return f"<Report {self}>"
