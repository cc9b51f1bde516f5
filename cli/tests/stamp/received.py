"""Prints as JSON what OpenCASCADE makes of a stamped file of one part, in millimetres."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.gp import gp_Pnt
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_AttributeIterator, TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Compound
from OCP.XCAFDoc import XCAFDoc_Area, XCAFDoc_Centroid, XCAFDoc_DocumentTool, XCAFDoc_Volume


def properties(document: Any) -> dict[str, Any]:
    """The first of each validation property among the shapes."""
    found: dict[str, Any] = {}
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()), True)
    while labels.More():
        attributes = TDF_AttributeIterator(labels.Value())
        while attributes.More():
            attribute = attributes.Value()
            if isinstance(attribute, XCAFDoc_Volume):
                found.setdefault("volume", attribute.Get())
            elif isinstance(attribute, XCAFDoc_Area):
                found.setdefault("area", attribute.Get())
            elif isinstance(attribute, XCAFDoc_Centroid):
                found.setdefault("centroid", attribute.Get().Coord())
            attributes.Next()
        labels.Next()
    return found


def faces(shape: Any) -> Any:
    """Without the solid, which would put every inner point at no distance."""
    builder, compound = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        builder.Add(compound, explorer.Current())
        explorer.Next()
    return compound


def cloud(text: str, shape: Any) -> dict[str, float]:
    """How far from the faces the sampling points are, tried on some hundreds of them."""
    scale = 25.4 if re.search(r"CONVERSION_BASED_UNIT\('INCH'", text, re.IGNORECASE) else 1.0
    points = re.findall(r"CARTESIAN_POINT\('[^']*sampling ?point',\(([^)]*)\)", text)
    distance = BRepExtrema_DistShapeShape()
    distance.LoadS1(faces(shape))
    furthest = 0.0
    for point in points[:: 1 + len(points) // 300]:
        at = gp_Pnt(*(float(number) * scale for number in point.split(",")))
        distance.LoadS2(BRepBuilderAPI_MakeVertex(at).Vertex())
        distance.Perform()
        furthest = max(furthest, distance.Value())
    given = re.findall(r"UNCERTAINTY_MEASURE_WITH_UNIT ?\( ?LENGTH_MEASURE ?\(([^)]*)\)", text)
    uncertainty = min(float(number) for number in given) * scale
    return {"points": len(points), "furthest": furthest, "uncertainty": uncertainty}


def main() -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(sys.argv[1])
    reader.Transfer(document)
    text = Path(sys.argv[1]).read_text(errors="replace").replace("\n", "")
    print(json.dumps(properties(document) | cloud(text, reader.Reader().OneShape())))


if __name__ == "__main__":
    main()
