"""The parts of a report."""

from typing import Any, Literal

from ._base import Record, Result, Rows

Impact = Literal["model", "presentation", "form"]


class Finding(Record):
    """Something that is wrong in a file. `stepwright explain CODE` says more."""

    check: str
    code: str
    severity: Literal["error", "warning", "note"]
    impact: Impact
    instance: int | None
    line: int | None
    message: str
    size: float | None
    instances: list[int]
    """The offenders of a global rule, or all that a flaw of shape is on."""


class Property(Record):
    """A validation property, as the file declares it and as it was computed."""

    instance: int
    line: int
    kind: str
    level: str | None
    subject: str
    declared: Any
    computed: Any
    deviation: float | None
    absolute: bool
    """Whether the deviation is in millimetres, and not a share."""
    grade: Literal["green", "yellow", "red", "unchecked"]
    reason: str | None


class Reference(Result):
    """A file that holds the shape of a part."""

    instance: int
    file: str
    reason: str | None
    """Why it was not read."""
    properties: Rows[Property]
    references: "Rows[Reference]"


class SchemaUse(Result):
    """The schema that the file declares, and the one that it was checked against."""

    declared: str | None
    used: str | None
    engine: Literal["compiled", "interpreted"] | None
    fits: str | None


class RuleCounts(Result):
    """Rules, counted once for each instance that they apply to."""

    evaluated: int
    unevaluated: int
    blocked: int


class Unevaluated(Result):
    """A rule that gave no answer."""

    code: str
    instance: int | None
    reason: str


class Unchecked(Result):
    """Something that was asked for and could not be checked."""

    stage: str
    impact: Impact
    reason: str


class Contents(Result):
    """How much shape a file has."""

    parts: int
    solids: int
    sheets: int
    meshes: int
    unit: str | None


class Compared(Result):
    """How many items of one kind were compared with the shape."""

    total: int
    compared: int


class NotCompared(Result):
    """A dimension, tolerance or hole that was not compared with the shape."""

    instance: int
    text: str
    reason: str
    withholds_verdict: bool


class PmiComparison(Result):
    """How much of the PMI was compared with the shape."""

    dimensions: Compared
    tolerances: Compared
    holes: Compared
    not_compared: Rows[NotCompared]
