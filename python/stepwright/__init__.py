"""Checks STEP (ISO 10303) files, and answers "can I use this file?".

    import stepwright

    report = stepwright.open("bracket.stp").check(profile="exchange")
    print(report.usable, report.findings)

It runs the same library as the `stepwright` command, so both give the same verdict.
`stepwright.dask` checks whole archives.
"""

from ._batch import check_all
from ._errors import (
    DamagedFileWarning,
    EditError,
    Error,
    InstanceError,
    InternalError,
    MissingFileError,
    NotFoundError,
    ReadError,
    SchemaError,
    SettingsError,
    UnknownAttributeError,
    WriteError,
)
from ._file import File, Written, open
from ._mesh import Mesh
from ._native import Instance, __version__
from ._report import Report
from ._settings import Settings
from ._shortcuts import annotate, check, compare, features, info, measure, pmi, stamp
from ._values import Typed
from .results import Comparison, Features, Finding, Info, Measurement, Pmi, Property

__all__ = [
    "Comparison",
    "DamagedFileWarning",
    "EditError",
    "Error",
    "Features",
    "File",
    "Finding",
    "Info",
    "Instance",
    "InstanceError",
    "InternalError",
    "Measurement",
    "Mesh",
    "MissingFileError",
    "NotFoundError",
    "Pmi",
    "Property",
    "ReadError",
    "Report",
    "SchemaError",
    "Settings",
    "SettingsError",
    "Typed",
    "UnknownAttributeError",
    "WriteError",
    "Written",
    "__version__",
    "annotate",
    "check",
    "check_all",
    "compare",
    "features",
    "info",
    "measure",
    "open",
    "pmi",
    "stamp",
]
