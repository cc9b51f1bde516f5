"""Opening a file and asking it one thing, in one call. `File` has the further choices."""

from typing import Unpack

from ._file import File, Source, Written, open
from ._report import Report
from ._settings import Settings, StrPath
from .results import Comparison, Features, Info, Measurement, Pmi
from .results.contents import Annotated, Stamped


def check(source: Source, **settings: Unpack[Settings]) -> Report:
    """The verdict on a file. `check_all` takes many."""
    return open(source, **settings).check()


def measure(source: Source, **settings: Unpack[Settings]) -> Measurement:
    """The volume, area and centroid of a file's parts and of the whole."""
    return open(source, **settings).measure()


def pmi(source: Source, **settings: Unpack[Settings]) -> Pmi:
    """A file's dimensions, tolerances, datums and annotations."""
    return open(source, **settings).pmi()


def features(source: Source, **settings: Unpack[Settings]) -> Features:
    """A file's machining features."""
    return open(source, **settings).features()


def info(source: Source, **settings: Unpack[Settings]) -> Info:
    """A file's sender, and its parts with their materials, masses, colours and attributes."""
    return open(source, **settings).info()


def compare(old: Source | File, new: Source | File, **settings: Unpack[Settings]) -> Comparison:
    """What changed from one file to a newer one."""
    before, after = (it if isinstance(it, File) else open(it, **settings) for it in (old, new))
    return before.compare(after)


def stamp(source: Source, **settings: Unpack[Settings]) -> Written[Stamped]:
    """A new file with validation properties. `save` writes it."""
    return open(source, **settings).stamp()


def annotate(source: Source, spec: StrPath, **settings: Unpack[Settings]) -> Written[Annotated]:
    """A new file with the PMI of a specification in TOML. `save` writes it."""
    return open(source, **settings).annotate(spec)
