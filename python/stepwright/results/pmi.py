"""What `pmi` gives."""

from ._base import Result, Rows
from .geometry import Omitted


class Geometry(Result):
    """A face, an edge or another item that PMI is on."""

    instance: int
    kind: str
    representation: int
    supplemental: bool


class Aspect(Result):
    """The feature of a part that PMI applies to."""

    instance: int
    kind: str
    members: list[int]
    geometry: Rows[Geometry]


class Modifier(Result):
    """A modifier, such as the maximum material requirement."""

    name: str
    value: float | None


class Callout(Result):
    """Semantic PMI, with its text as an engineer reads it and the annotations that show it."""

    instance: int
    text: str
    annotations: list[int]


class Tolerance(Callout):
    """A geometric tolerance."""

    type: str
    name: str
    magnitude: float | None
    unit: str | None
    datums: list[str]
    modifiers: Rows[Modifier]
    feature: Aspect | None
    dimensions: list[int]


class Deviations(Result):
    """The signed distances from a dimension's value to its limits."""

    lower: float
    upper: float


class Dimension(Callout):
    """A size or a location."""

    type: str
    value: float | None
    unit: str | None
    deviations: Deviations | None
    lower_limit: float | None
    upper_limit: float | None
    basic: bool
    reference: bool
    modifiers: Rows[Modifier]
    features: Rows[Aspect]


class Datum(Result):
    """A datum, and the features or targets that establish it."""

    instance: int
    label: str
    features: Rows[Aspect]
    targets: list[int]
    annotations: list[int]


class Annotation(Result):
    """Graphic PMI, and the semantic PMI that it presents."""

    instance: int
    name: str
    type: str | None
    text: list[str]
    hidden: bool
    presents: list[int]
    geometry: Rows[Geometry]


class View(Result):
    """A saved view."""

    instance: int
    name: str
    annotations: list[int]


class Pmi(Result):
    """A file's dimensions, tolerances, datums and annotations."""

    tolerances: Rows[Tolerance]
    dimensions: Rows[Dimension]
    datums: Rows[Datum]
    datum_targets: Rows[Callout]
    holes: Rows[Callout]
    threads: Rows[Callout]
    surface_textures: Rows[Callout]
    notes: Rows[Callout]
    annotations: Rows[Annotation]
    views: Rows[View]
    not_understood: Rows[Omitted]
