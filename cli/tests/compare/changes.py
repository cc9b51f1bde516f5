"""Writes seeded pairs of assemblies that differ by one known change: changes.py FOLDER COUNT

Each pair is SEED-old.stp and SEED-new.stp, and truth.json says what was changed. The new file is
always disguised too: by its unit, its protocol, the order of its components, or split faces.
"""

import json
import math
import random
import sys
from pathlib import Path
from typing import Any

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool

Triple = tuple[float, float, float]
CHANGES = [
    "hole moved",
    "hole resized",
    "hole added",
    "fillet added",
    "component moved",
    "component turned",
    "component dropped",
    "component mirrored",
    "unit changed",
    "nothing",
]
UP = gp_Dir(0, 0, 1)


def drilled(size: Triple, holes: list[Triple]) -> Any:
    shape = BRepPrimAPI_MakeBox(*size).Shape()
    for x, y, radius in holes:
        drill = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(x, y, -1), UP), radius, size[2] + 2)
        shape = BRepAlgoAPI_Cut(shape, drill.Shape()).Shape()
    return shape


def filleted(shape: Any, middle: Triple, radius: float) -> Any:
    edges = TopExp_Explorer(shape, TopAbs_EDGE)
    while True:
        edge = TopoDS.Edge(edges.Current())
        curve = BRepAdaptor_Curve(edge)
        halfway = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
        if halfway.Distance(gp_Pnt(*middle)) < 1e-6:
            fillet = BRepFilletAPI_MakeFillet(shape)
            fillet.Add(radius, edge)
            return fillet.Shape()
        edges.Next()


def write(path: Path, parts: dict[str, Any], components: list[Any], unit: str, schema: str) -> None:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    tool = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    top = tool.NewShape()
    labels = {name: tool.AddShape(shape, False) for name, shape in parts.items()}
    for name, label in {"fixture": top, **labels}.items():
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
    for name, at, angle in components:
        placement = gp_Trsf()
        placement.SetRotation(gp_Ax1(gp_Pnt(), UP), angle)
        placement.SetTranslationPart(gp_Vec(*at))
        tool.AddComponent(top, labels[name], TopLoc_Location(placement))
    tool.UpdateAssemblies()
    STEPCAFControl_Writer()  # Defines the settings.
    Interface_Static.SetCVal_s("write.step.unit", unit)
    Interface_Static.SetCVal_s("write.step.schema", schema)
    writer = STEPCAFControl_Writer()
    writer.Transfer(document)
    writer.Write(str(path))


def write_pair(seed: int, folder: Path) -> dict[str, Any]:
    rng = random.Random(seed)
    change = CHANGES[seed % len(CHANGES)]
    size = (rng.uniform(80, 160), rng.uniform(40, 80), rng.uniform(4, 20))
    holes: list[Triple] = [(15 * k + 12, rng.uniform(12, 28), rng.uniform(1, 4)) for k in range(4)]
    clip = drilled((12, 7, 3), [(3, 2, 1), (9, 4, 1.5)])
    pin = BRepPrimAPI_MakeCylinder(2, 15).Shape()
    parts = {"plate": drilled(size, holes), "clip": clip, "pin": pin}
    components: list[Any] = [
        ("plate", (0, 0, 0), 0.0),
        ("clip", (5, 30, size[2]), rng.uniform(0, 6)),
    ]
    components += [("pin", (x, y, 0), 0.0) for x, y, _ in holes]
    old, new = folder / f"{seed}-old.stp", folder / f"{seed}-new.stp"
    write(old, parts, components, "MM", "AP214IS")

    amount = 10 ** rng.uniform(-2, 0.3)
    angle, which = rng.uniform(0, math.tau), rng.randrange(4)
    x, y, radius = holes[which]
    dx, dy = amount * math.cos(angle), amount * math.sin(angle)
    truth: dict[str, Any] = {
        "seed": seed,
        "change": change,
        "amount": amount,
        "at": (x, y, size[2] / 2),
    }
    if change == "hole moved":
        holes[which] = (x + dx, y + dy, radius)
    elif change == "hole resized":
        holes[which] = (x, y, radius + amount)
    elif change == "hole added":
        holes.append((x + 5, 36, amount))
        truth["at"] = (x + 5, 36, size[2] / 2)
    elif change == "component moved":
        components[2 + which] = ("pin", (x + dx, y + dy, 0), 0.0)
        truth["at"] = (x, y, 7.5)
    elif change == "component turned":
        components[1] = (*components[1][:2], components[1][2] + math.radians(amount))
    elif change == "component dropped":
        del components[2 + which]
        truth["at"] = (x, y, 7.5)
    elif change == "component mirrored":
        mirror = gp_Trsf()
        mirror.SetMirror(gp_Ax2(gp_Pnt(6, 0, 0), gp_Dir(1, 0, 0)))
        parts["clip"] = BRepBuilderAPI_Transform(clip, mirror, True).Shape()
    parts["plate"] = drilled(size, holes)
    if change == "fillet added":
        truth["at"] = (size[0], size[1], size[2] / 2)
        parts["plate"] = filleted(parts["plate"], truth["at"], amount)
    if change == "unit changed":
        new.write_text(old.read_text().replace(".MILLI.", ".CENTI."))
        return truth

    if rng.random() < 0.5:
        for name, shape in parts.items():
            halves = ShapeUpgrade_ShapeDivideClosed(shape)
            halves.Perform()
            parts[name] = halves.Result()
    rng.shuffle(components)
    unit, schema = rng.choice(["MM", "INCH", "M"]), rng.choice(["AP203", "AP214IS", "AP242DIS"])
    write(new, parts, components, unit, schema)
    return truth


if __name__ == "__main__":
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    out = Path(sys.argv[1])
    count = int(sys.argv[2])
    # In this one, a hole moves square to the plane of its seam, which few samples would notice.
    seeds = list(dict.fromkeys([190, *range(count)]))[:count]
    pairs = [write_pair(seed, out) for seed in seeds]
    (out / "truth.json").write_text(json.dumps(pairs))
