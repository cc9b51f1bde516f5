"""Exits with 1 if OpenCASCADE finds no solid, or an invalid shape, in any of the given files."""

import sys

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def is_valid(path: str) -> bool:
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shape = reader.OneShape()
    if shape.IsNull() or not TopExp_Explorer(shape, TopAbs_SOLID).More():
        return False
    return bool(BRepCheck_Analyzer(shape).IsValid())


if __name__ == "__main__":
    invalid = [path for path in sys.argv[1:] if not is_valid(path)]
    for path in invalid:
        print(f"invalid: {path}")
    sys.exit(1 if invalid else 0)
