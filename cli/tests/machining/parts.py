"""Cuts seeded parts from known features with OpenCASCADE.

Usage: parts.py FOLDER FIRST_SEED COUNT

Writes SEED.stp for each seed and truth.json, the features that were cut. Every third part has
features that intersect. Parts are moved at random, written in one of three units, and every
other one has its closed faces split in halves, as most CAD systems write them.
"""

import json
import math
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax3, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location

Shape = Any
Point = tuple[float, float, float]
# A corner, or an arc as its middle and its end.
Segment = Point | tuple[Point, Point]
OVER = 1.0


@dataclass
class Side:
    """One side of the stock: x and y span it from a corner, and z points out of the material."""

    frame: Any
    x: float
    y: float
    thickness: float


@dataclass
class Cut:
    """A feature: its tool in the frame of a side, and what a recogniser should say of it."""

    tool: Shape
    truth: dict[str, Any]
    # The axes of the tool's frame along which the feature must keep its extent to be measurable.
    measured: str
    frame: Any = None
    # The tool's faces that bound the part, each with its area when the feature is cut alone.
    traces: list[tuple[Shape, float]] = field(default_factory=list)
    extent: list[float] = field(default_factory=list)


def outline(start: Point, *segments: Segment) -> Shape:
    wire = BRepBuilderAPI_MakeWire()
    here = gp_Pnt(*start)
    for segment in (*segments, start):
        if len(segment) == 2:
            end = gp_Pnt(*segment[1])
            arc = GC_MakeArcOfCircle(here, gp_Pnt(*segment[0]), end).Value()
            wire.Add(BRepBuilderAPI_MakeEdge(arc).Edge())
        else:
            end = gp_Pnt(*segment)
            if end.Distance(here) > 1e-9:
                wire.Add(BRepBuilderAPI_MakeEdge(here, end).Edge())
        here = end
    return BRepBuilderAPI_MakeFace(wire.Wire(), True).Face()


def prism(face: Shape, x: float, y: float, z: float) -> Shape:
    return BRepPrimAPI_MakePrism(face, gp_Vec(x, y, z)).Shape()


def block(x0: float, y0: float, x1: float, y1: float, depth: float, radius: float = 0) -> Shape:
    z, r, k = -depth, radius, radius * (1 - math.sqrt(0.5))
    if r == 0:
        return BRepPrimAPI_MakeBox(gp_Pnt(x0, y0, z), gp_Pnt(x1, y1, OVER)).Shape()
    face = outline(
        (x0 + r, y0, z),
        (x1 - r, y0, z),
        ((x1 - k, y0 + k, z), (x1, y0 + r, z)),
        (x1, y1 - r, z),
        ((x1 - k, y1 - k, z), (x1 - r, y1, z)),
        (x0 + r, y1, z),
        ((x0 + k, y1 - k, z), (x0, y1 - r, z)),
        (x0, y0 + r, z),
        ((x0 + k, y0 + k, z), (x0 + r, y0, z)),
    )
    return prism(face, 0, 0, depth + OVER)


def hole(rng: random.Random, side: Side) -> Cut:
    r = rng.uniform(1.5, 6)
    form = rng.choice(["through", "blind", "counterbored", "countersunk"])
    through = form == "through" or (form != "blind" and rng.random() < 0.6)
    depth = side.thickness if through else rng.uniform(0.4, 0.7) * side.thickness
    truth: dict[str, Any] = {"type": "round_hole", "form": form, "diameter": 2 * r, "depth": depth}
    mouth = r
    profile = [(r, OVER)]
    if form == "counterbored":
        mouth, sunk = r * rng.uniform(1.3, 1.9), rng.uniform(2, 7)
        profile = [(mouth, OVER), (mouth, -sunk), (r, -sunk)]
        truth |= {"counterbore_diameter": 2 * mouth, "counterbore_depth": sunk}
    elif form == "countersunk":
        mouth, angle = r * rng.uniform(1.3, 1.9), rng.choice([60.0, 82.0, 90.0, 100.0, 120.0])
        slope = math.tan(math.radians(angle / 2))
        profile = [(mouth + 0.1 * slope, 0.1), (r, (r - mouth) / slope)]
        truth |= {"countersink_diameter": 2 * mouth, "countersink_angle": angle}
    end = tip = -depth - OVER * through
    truth["bottom"] = "through" if through else "flat"
    if not through and rng.random() < 0.5:
        angle = rng.choice([118.0, 135.0, 140.0])
        tip -= r / math.tan(math.radians(angle / 2))
        truth |= {"bottom": "conical", "tip_angle": angle}
    x, y = (rng.uniform(mouth + 2, size - mouth - 2) for size in (side.x, side.y))
    corners = [(x + a, y, z) for a, z in [*profile, (r, end), (0, tip)]]
    face = outline((x, y, profile[0][1]), *corners)
    tool = BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(x, y, 0), gp_Dir(0, 0, 1))).Shape()
    return Cut(tool, truth, "z")


def slot(rng: random.Random, side: Side) -> Cut:
    width, depth = rng.uniform(4, 14), rng.uniform(3, 0.4 * min(side.thickness, 50))
    y0 = rng.uniform(4, side.y - width - 4)
    y1, r, z = y0 + width, width / 2, -depth
    form = rng.choice(["through", "through", "through", "blind", "closed"])
    truth: dict[str, Any] = {"type": "slot", "form": form, "width": width, "depth": depth}
    if form == "through":
        return Cut(block(-OVER, y0, side.x + OVER, y1, depth), truth, "yz")
    length = rng.uniform(width + 4, max(width + 5, 0.6 * side.x))
    truth["length"] = length
    if form == "blind" and rng.random() < 0.5:
        # Its end wall is as good a floor as its floor.
        truth["either"] = ["length", "depth"]
        return Cut(block(-OVER, y0, length, y1, depth), truth, "xyz")
    x0 = 0 if form == "blind" else rng.uniform(3, side.x - length - 3)
    x1 = x0 + length
    far: list[Segment] = [(x1 - r, y0, z), ((x1, y0 + r, z), (x1 - r, y1, z))]
    if form == "blind":
        face = outline((-OVER, y0, z), *far, (-OVER, y1, z))
    else:
        near = ((x0, y0 + r, z), (x0 + r, y0, z))
        face = outline((x0 + r, y0, z), *far, (x0 + r, y1, z), near)
    return Cut(prism(face, 0, 0, depth + OVER), truth, "xyz")


def pocket(rng: random.Random, side: Side) -> Cut:
    a, b = (rng.uniform(10, min(40, size - 10)) for size in (side.x, side.y))
    x, y = rng.uniform(4, side.x - a - 4), rng.uniform(4, side.y - b - 4)
    through = rng.random() < 0.2
    depth = side.thickness if through else rng.uniform(3, 0.5 * min(side.thickness, 50))
    radius = rng.choice([0, rng.uniform(1, 4)])
    truth = {
        "type": "pocket",
        "bottom": "through" if through else "flat",
        "length": max(a, b),
        "width": min(a, b),
        "depth": depth,
    }
    if radius:
        truth["corner_radius"] = radius
    return Cut(block(x, y, x + a, y + b, depth + OVER * through, radius), truth, "xyz")


def step(rng: random.Random, side: Side) -> Cut:
    width, depth = rng.uniform(4, 0.3 * side.y), rng.uniform(3, 0.35 * min(side.thickness, 50))
    truth: dict[str, Any] = {"type": "step", "form": "through", "width": width, "depth": depth}
    if rng.random() < 0.7:
        truth["either"] = ["width", "depth"]
        return Cut(block(-OVER, -OVER, side.x + OVER, width, depth), truth, "yz")
    length = rng.uniform(8, 0.5 * side.x)
    truth |= {"form": "blind", "length": length, "either": ["length", "width", "depth"]}
    return Cut(block(-OVER, -OVER, length, width, depth), truth, "xyz")


def edge_cut(side: Side, y: float, z: float, across: Segment) -> Shape:
    x = -OVER
    rest = [(x, -OVER, -z), (x, -OVER, OVER), (x, y, OVER)]
    return prism(outline((x, y, 0), across, *rest), side.x + 2 * OVER, 0, 0)


def chamfer(rng: random.Random, side: Side) -> Cut:
    a = rng.uniform(0.5, 6)
    b = rng.choice([a, a * rng.uniform(0.5, 1.5)])
    offsets = {"first_offset": a, "second_offset": b}
    truth = {"type": "chamfer", **offsets, "either": list(offsets)}
    return Cut(edge_cut(side, a, b, (-OVER, 0, -b)), truth, "yz")


def fillet(rng: random.Random, side: Side) -> Cut:
    r = rng.uniform(1, 7)
    k = r * (1 - math.sqrt(0.5))
    tool = edge_cut(side, r, r, ((-OVER, k, -k), (-OVER, 0, -r)))
    return Cut(tool, {"type": "fillet", "radius": r}, "yz")


KINDS: list[Callable[[random.Random, Side], Cut]] = [
    *(hole, hole, hole, slot, slot, pocket, pocket, step, chamfer, fillet)
]


def random_side(rng: random.Random, size: list[float]) -> Side:
    normal = rng.choice([2, 2, 2, 0, 1])
    along = rng.choice([axis for axis in range(3) if axis != normal])
    z, x = gp_Vec(), gp_Vec()
    z.SetCoord(normal + 1, rng.choice([1, 1, -1]))
    x.SetCoord(along + 1, rng.choice([1, -1]))
    diagonal = z - x - z.Crossed(x)
    corner = gp_Pnt(*(size[axis] * (diagonal.Coord(axis + 1) > 0) for axis in range(3)))
    frame = gp_Trsf()
    frame.SetDisplacement(gp_Ax3(), gp_Ax3(corner, gp_Dir(z), gp_Dir(x)))
    return Side(frame, size[along], size[3 - normal - along], size[normal])


def within(shape: Shape, kind: Any) -> list[Shape]:
    found, explorer = [], TopExp_Explorer(shape, kind)
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def area(faces: list[Shape]) -> float:
    total = 0.0
    for face in faces:
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(face, properties)
        total += properties.Mass()
    return total


def box_of(shapes: list[Shape], frame: Any) -> Any:
    box = Bnd_Box()
    for shape in shapes:
        BRepBndLib.AddOptimal_s(shape.Moved(TopLoc_Location(frame.Inverted())), box, False, False)
    return box


def extent(cut: Cut, faces: list[Shape]) -> list[float]:
    box = box_of(faces, cut.frame)
    corners = (box.CornerMin(), box.CornerMax())
    return [corner.Coord("xyz".index(axis) + 1) for axis in cut.measured for corner in corners]


def remains(operation: Any, faces: list[Shape]) -> list[Shape]:
    kept = [face for face in faces if not operation.IsDeleted(face)]
    return [piece for face in kept for piece in list(operation.Modified(face)) or [face]]


def propose(rng: random.Random, size: list[float], stock: Shape) -> Cut:
    side = random_side(rng, size)
    cut = rng.choice(KINDS)(rng, side)
    cut.frame = side.frame
    if cut.truth["type"] == "pocket" and rng.random() < 0.25:
        box = box_of([cut.tool], gp_Trsf())
        middle = gp_Pnt((box.CornerMin().XYZ() + box.CornerMax().XYZ()) / 2)
        turn = gp_Trsf()
        turn.SetRotation(gp_Ax1(middle, gp_Dir(0, 0, 1)), rng.uniform(-0.15, 0.15))
        cut.frame = side.frame.Multiplied(turn)
    cut.tool = BRepBuilderAPI_Transform(cut.tool, cut.frame, True).Shape()
    alone = BRepAlgoAPI_Cut(stock, cut.tool)
    left = [(face, remains(alone, [face])) for face in within(cut.tool, TopAbs_FACE)]
    cut.traces = [(face, area(pieces)) for face, pieces in left if pieces]
    cut.extent = extent(cut, [piece for _, pieces in left for piece in pieces])
    return cut


def measurable(cut: Cut, traces: list[list[Shape]]) -> bool:
    """Whether other features have left enough of this one to tell its kind and size."""
    if any(
        area(pieces) < 0.25 * whole for pieces, (_, whole) in zip(traces, cut.traces, strict=True)
    ):
        return False
    now = extent(cut, [piece for pieces in traces for piece in pieces])
    return all(abs(a - b) < 1e-5 for a, b in zip(now, cut.extent, strict=True))


def overlaps(a: Cut, b: Cut, stock: Shape) -> bool:
    if box_of([a.tool], gp_Trsf()).IsOut(box_of([b.tool], gp_Trsf())):
        return False
    shared = BRepAlgoAPI_Common(a.tool, b.tool).Shape()
    return bool(within(shared, TopAbs_SOLID)) and bool(
        within(BRepAlgoAPI_Common(shared, stock).Shape(), TopAbs_SOLID)
    )


def make_part(rng: random.Random, intersecting: bool) -> tuple[Shape, list[Cut]]:
    size = [rng.uniform(70, 140), rng.uniform(50, 100), rng.uniform(30, 55)]
    part = stock = BRepPrimAPI_MakeBox(*size).Shape()
    cuts: list[Cut] = []
    traces: list[list[list[Shape]]] = []
    wanted, crossings = rng.randint(4, 7), 0
    for _ in range(200):
        cut = propose(rng, size, stock)
        crosses = any(overlaps(cut, other, stock) for other in cuts)
        must_cross = intersecting and len(cuts) >= 2 and crossings < 2
        if (crosses and not intersecting) or (must_cross and not crosses):
            continue
        operation = BRepAlgoAPI_Cut(part, cut.tool)
        before = [*traces, [[face] for face, _ in cut.traces]]
        after = [[remains(operation, pieces) for pieces in faces] for faces in before]
        solids = within(operation.Shape(), TopAbs_SOLID)
        if len(solids) != 1 or not BRepCheck_Analyzer(solids[0]).IsValid():
            continue
        if all(measurable(*pair) for pair in zip([*cuts, cut], after, strict=True)):
            part, cuts, traces = solids[0], [*cuts, cut], after
            crossings += crosses
            if len(cuts) == wanted:
                break
    return part, cuts


def write_part(seed: int, folder: Path) -> dict[str, Any]:
    rng = random.Random(seed)
    intersecting = seed % 3 == 0
    part, cuts = make_part(rng, intersecting)
    if seed % 2 == 0:
        halves = ShapeUpgrade_ShapeDivideClosed(part)
        halves.Perform()
        part = halves.Result()
    motion = gp_Trsf()
    if rng.random() < 0.7:
        pivot = gp_Pnt(*(rng.uniform(-200, 200) for _ in range(3)))
        axis = gp_Dir(*(rng.gauss(0, 1) for _ in range(3)))
        motion.SetRotation(gp_Ax1(pivot, axis), rng.uniform(0, math.tau))
    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", rng.choice(["MM", "MM", "INCH", "M"]))
    writer.Transfer(BRepBuilderAPI_Transform(part, motion, True).Shape(), STEPControl_AsIs)
    writer.Write(str(folder / f"{seed}.stp"))
    for cut in cuts:
        cut.truth["cut_along"] = gp_Dir(0, 0, -1).Transformed(motion.Multiplied(cut.frame)).Coord()
    return {"seed": seed, "intersecting": intersecting, "features": [cut.truth for cut in cuts]}


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    parts = [write_part(seed, folder) for seed in range(first, first + count)]
    (folder / "truth.json").write_text(json.dumps(parts))


if __name__ == "__main__":
    main()
