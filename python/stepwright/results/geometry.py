"""What `measure` and `features` give."""

from typing import Literal

from ._base import Result, Rows


class Inertia(Result):
    """The moments of inertia about the centroid."""

    tensor: list[list[float]]
    principal_moments: list[float]
    principal_axes: list[list[float]]


class Amount(Result):
    """The sum over one class of geometry. A figure that is not known has a `reason`."""

    count: int | None
    volume: float | None
    area: float | None
    wetted_area: float | None
    length: float | None
    centroid: list[float] | None
    inertia: Inertia | None
    reason: str | None


class BoundingBox(Result):
    """A box along the axes."""

    min: list[float]
    max: list[float]
    tight: bool


class Figures(Result):
    """The amounts of each class of geometry."""

    solids: Amount
    surfaces: Amount | None
    curves: Amount | None
    points: Amount | None
    facets: Amount | None
    segments: Amount | None
    bounding_box: BoundingBox | None


class PartFigures(Figures):
    """The figures of one part or assembly, in its own coordinates."""

    instance: int
    name: str
    quantity: int
    children: int
    unit: str | None
    file: str | None


class Face(Result):
    """A face, with the number and the name by which `annotate` chooses it."""

    instance: int
    name: str
    part: int
    surface: str
    area: float | None
    centroid: list[float] | None
    normal: list[float] | None
    axis: list[float] | None
    radius: float | None
    edges: list[int]


class Edge(Result):
    """An edge, with the number and the name by which `annotate` chooses it."""

    instance: int
    name: str
    part: int
    curve: str
    length: float | None
    start: list[float]
    end: list[float]
    radius: float | None


class Measurement(Figures):
    """The figures of the whole product, and of each part."""

    parts: Rows[PartFigures]
    faces: Rows[Face]
    """Empty unless `faces=True`, as are the edges."""
    edges: Rows[Edge]


class Feature(Result):
    """A machining feature. It has those sizes that its type has."""

    type: str
    faces: list[int]
    solid: int
    form: str | None
    diameter: float | None
    radius: float | None
    length: float | None
    width: float | None
    depth: float | None
    position: list[float] | None
    axis: list[float] | None
    direction: list[float] | None
    approaches: list[list[float]]
    setup: int | None


class Setup(Result):
    """The features, by their positions, that a tool reaches from one direction."""

    solid: int
    direction: list[float]
    features: list[int]


class Omitted(Result):
    """An instance that was not understood, and why."""

    instance: int
    reason: str


class Features(Result):
    """The machining features of a file's solids."""

    source: Literal["recognised", "stored"]
    features: Rows[Feature]
    setups: Rows[Setup]
    unassigned_faces: list[int]
    unchecked: Rows[Omitted]
