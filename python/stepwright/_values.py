"""Attribute values that Python has no type for."""

from typing import Any, NamedTuple


class Typed(NamedTuple):
    """A value of a SELECT with the name of its type, such as `Typed("length_measure", 2.5)`."""

    type: str
    value: Any
