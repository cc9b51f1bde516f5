"""What the header, `info` and `compare` give, and what the writers say of their work."""

from ._base import Result, Rows


class Header(Result):
    """The HEADER section."""

    description: list[str]
    implementation_level: str
    name: str
    time_stamp: str
    author: list[str]
    organization: list[str]
    preprocessor_version: str
    originating_system: str
    authorization: str
    schemas: list[str]


class Sender(Result):
    """Who wrote a file, and with what."""

    system: str
    preprocessor: str
    authors: list[str]
    organizations: list[str]
    time_stamp: str


class Attribute(Result):
    """A user-defined attribute."""

    instance: int
    name: str
    value: str | float | bool | None
    unit: str | None
    target: str


class Component(Result):
    """One use of a part, which is given by its position in `Info.parts`."""

    instance: int
    name: str
    part: int


class PartInfo(Result):
    """A part or an assembly. Its density is in kg/m³ and its mass in kg."""

    instance: int
    name: str
    number: str
    revision: str
    description: str
    quantity: int
    components: Rows[Component]
    file: str | None
    defined_in: str | None
    unit: str | None
    size: list[float] | None
    volume: float | None
    area: float | None
    material: str | None
    density: float | None
    mass: float | None
    colours: list[list[float]]
    layers: list[str]
    attributes: Rows[Attribute]


class Info(Result):
    """A file's sender, and its parts with their materials, masses, colours and attributes."""

    sender: Sender
    schema: str | None
    edition: str | None
    mass: float | None
    roots: list[int]
    parts: Rows[PartInfo]
    attributes: Rows[Attribute]
    unmeasured: list[str]


class Location(Result):
    """Where a difference is in one of the files."""

    part: int
    file: str | None
    instance: int | None
    faces: list[int]
    centre: list[float] | None


class Difference(Result):
    """One thing that has changed."""

    kind: str
    subject: str
    change: str
    part: str
    message: str
    old: Location | None
    new: Location | None
    distance: float | None


class Uncompared(Result):
    """Something that could not be compared, and why."""

    part: str | None
    reason: str


class Comparison(Result):
    """What changed from one file to a newer one."""

    same: bool | None
    """`None` if no difference was found, but not everything could be compared."""
    differences: Rows[Difference]
    uncompared: Rows[Uncompared]


class Stamped(Result):
    """What `stamp` did."""

    properties: int
    sampling_points: int
    skipped: list[str]
    carried_over: str | None
    assumes_millimetres: bool


class Annotated(Result):
    """What `annotate` did."""

    part: str
    protocol: str
    carried_over: bool
    entries: int


class Exported(Result):
    """What `export` did, and what AP224 could not hold."""

    part: str
    written: Result
    omitted: Rows[Result]
