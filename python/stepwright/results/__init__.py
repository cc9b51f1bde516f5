"""The types of results. Each has the fields of the command's JSON, in millimetres and degrees."""

from ._base import Result, Rows
from .contents import Comparison, Difference, Header, Info, PartInfo
from .findings import Finding, Property
from .geometry import Amount, Feature, Features, Measurement
from .pmi import Datum, Dimension, Pmi, Tolerance

__all__ = [
    "Amount",
    "Comparison",
    "Datum",
    "Difference",
    "Dimension",
    "Feature",
    "Features",
    "Finding",
    "Header",
    "Info",
    "Measurement",
    "PartInfo",
    "Pmi",
    "Property",
    "Result",
    "Rows",
    "Tolerance",
]
