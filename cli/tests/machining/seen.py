"""Prints as JSON the datums, the types of tolerance and the volume that OpenCASCADE reads."""

import json
import sys
from typing import Any

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_AttributeIterator, TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_Datum, XCAFDoc_DocumentTool, XCAFDoc_GeomTolerance

# It gives a tolerance of AP203 or AP214 a number for its type.
EARLIER_KINDS = {21: "position", 29: "perpendicularity", 39: "flatness"}


def children(label: Any) -> list[Any]:
    found, iterator = [], TDF_ChildIterator(label)
    while iterator.More():
        found.append(iterator.Value())
        iterator.Next()
    return found


def main() -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    reader = STEPCAFControl_Reader()
    reader.SetGDTMode(True)
    reader.ReadFile(sys.argv[1])
    reader.Transfer(document)
    tool = XCAFDoc_DocumentTool.DimTolTool_s(document.Main())
    datums, tolerances = set(), set()
    for label in children(tool.Label()):
        if tool.IsDatum(label):
            datum = XCAFDoc_Datum.Set_s(label)
            name = datum.GetIdentification() or datum.GetObject().GetName()
            datums.add(name.ToCString())
        elif tool.IsGeomTolerance(label):
            kind = XCAFDoc_GeomTolerance.Set_s(label).GetObject().GetType()
            tolerances.add(kind.name.rsplit("_", 1)[1].lower())
        elif tool.IsDimTol(label):
            attribute = TDF_AttributeIterator(label).Value()
            tolerances.add(EARLIER_KINDS.get(attribute.GetKind(), "other"))
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(reader.Reader().OneShape(), properties, 1e-10)
    seen = {"datums": sorted(datums), "tolerances": sorted(tolerances), "volume": properties.Mass()}
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
