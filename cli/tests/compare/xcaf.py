"""Reads STEP files with OpenCASCADE's XCAF: xcaf.py FOLDER FILE...

For each file, FOLDER gets the copy that OpenCASCADE writes and, as JSON, what it found.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import (
    XCAFDoc_ColorTool,
    XCAFDoc_ColorType,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)


def children(label: Any) -> Iterator[Any]:
    walk = TDF_ChildIterator(label)
    while walk.More():
        yield walk.Value()
        walk.Next()


def name_of(label: Any) -> str:
    name = TDataStd_Name()
    found = label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString() if found else ""


def colours_of(label: Any) -> Iterator[Any]:
    for at in [label, *children(label)]:
        for kind in (XCAFDoc_ColorType.XCAFDoc_ColorSurf, XCAFDoc_ColorType.XCAFDoc_ColorGen):
            colour = Quantity_Color()
            if XCAFDoc_ColorTool.GetColor_s(at, kind, colour):
                yield colour.Values(Quantity_TypeOfColor.Quantity_TOC_sRGB)


def visit(label: Any, quantities: Counter[str], colours: set[Any]) -> None:
    quantities[name_of(label)] += 1
    colours.update(colours_of(label))
    for component in children(label):
        part = TDF_Label()
        if XCAFDoc_ShapeTool.GetReferredShape_s(component, part):
            visit(part, quantities, colours)


def inertia(roots: list[Any], *precision: float) -> list[list[float]]:
    total = GProp_GProps()
    for root in roots:
        solids = TopExp_Explorer(XCAFDoc_ShapeTool.GetShape_s(root), TopAbs_SOLID)
        while solids.More():
            one = GProp_GProps()
            BRepGProp.VolumeProperties_s(solids.Current(), one, *precision)
            total.Add(one)
            solids.Next()
    matrix = total.MatrixOfInertia()
    return [[matrix.Value(row, column) for column in (1, 2, 3)] for row in (1, 2, 3)]


def receive(path: Path, folder: Path) -> None:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    shapes = children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    roots = [
        it for it in shapes if XCAFDoc_ShapeTool.IsShape_s(it) and XCAFDoc_ShapeTool.IsFree_s(it)
    ]
    quantities: Counter[str] = Counter()
    colours: set[Any] = set()
    for root in roots:
        visit(root, quantities, colours)
    # The adaptive rule refines only the volume, and the fixed one is coarse on free-form faces.
    tensors = [inertia(roots, 1e-9), inertia(roots)]
    found = {"quantities": quantities, "colours": sorted(colours), "inertia": tensors}
    (folder / f"{path.stem}.json").write_text(json.dumps(found))
    writer = STEPCAFControl_Writer()
    writer.Transfer(document)
    writer.Write(str(folder / path.name))


if __name__ == "__main__":
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    for name in sys.argv[2:]:
        receive(Path(name), Path(sys.argv[1]))
