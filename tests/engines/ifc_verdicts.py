"""Writes IFC4 files into a folder, and prints the faults that ifcopenshell finds in each.

ifcopenshell knows IFC4 with its second addendum, and the reference folder has the first release.
The files keep to what both have: an owner history on the project, and no indexed curves.
"""

import json
import sys
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.validate
from ifcopenshell.api import aggregate, context, geometry, pset, root, spatial, unit


def building() -> Any:
    """A storey of walls with shapes and properties, and one each of some resources."""
    model: Any = ifcopenshell.file(schema="IFC4")
    parent = root.create_entity(model, ifc_class="IfcProject", name="Shed")
    unit.assign_unit(model)
    body = context.add_context(
        model,
        context_type="Model",
        context_identifier="Body",
        target_view="MODEL_VIEW",
        parent=context.add_context(model, context_type="Model"),
    )
    for kind in "IfcSite", "IfcBuilding", "IfcBuildingStorey":
        child = root.create_entity(model, ifc_class=kind, name=kind)
        aggregate.assign_object(model, products=[child], relating_object=parent)
        parent = child
    for number in range(12):
        wall = root.create_entity(model, ifc_class="IfcWall", name=f"Wall {number}")
        spatial.assign_container(model, products=[wall], relating_structure=parent)
        geometry.edit_object_placement(model, product=wall)
        profile = model.createIfcRectangleProfileDef("AREA", None, None, 1000.0 + number, 200.0)
        shape = geometry.add_profile_representation(model, context=body, profile=profile)
        geometry.assign_representation(model, product=wall, representation=shape)
        properties = pset.add_pset(model, product=wall, name="Notes")
        pset.edit_pset(model, pset=properties, properties={"A": 1.5, "B": "two"})

    model.by_type("IfcSite")[0].RefLatitude = (48, 8, 30)
    owner = model.createIfcOrganization(None, "Example")
    user = model.createIfcPersonAndOrganization(model.createIfcPerson(None, "Example"), owner)
    application = model.createIfcApplication(owner, "1", "Example", "example")
    history = model.createIfcOwnerHistory(user, application, None, "NOCHANGE", CreationDate=0)
    model.by_type("IfcProject")[0].OwnerHistory = history
    model.createIfcColourRgb(None, 0.2, 0.4, 0.6)
    model.createIfcQuantityLength("Length", None, None, 2.0)
    model.createIfcActorRole("ARCHITECT")
    model.createIfcCircleHollowProfileDef("AREA", None, None, 50.0, 5.0)
    model.createIfcIShapeProfileDef("AREA", None, None, 100.0, 200.0, 6.0, 9.0)
    model.createIfcVector(model.createIfcDirection((1.0, 0.0, 0.0)), 1.0)
    model.createIfcMaterialLayerSet([model.createIfcMaterialLayer(None, 100.0)])
    model.createIfcPropertyBoundedValue(
        "Range", None, model.createIfcReal(2.0), model.createIfcReal(1.0)
    )
    corners = [model.createIfcCartesianPoint((x, x * x, 0.0)) for x in (0.0, 1.0, 2.0)]
    model.createIfcPolyLoop(corners)
    model.createIfcBSplineCurveWithKnots(
        2, corners, "UNSPECIFIED", False, False, (3, 3), (0.0, 1.0), "UNSPECIFIED"
    )
    return model


def break_rules(model: Any) -> None:
    def first(kind: str) -> Any:
        return model.by_type(kind)[0]

    walls = model.by_type("IfcWall")
    shapes = [wall.Representation.Representations[0] for wall in walls]
    solids = [shape.Items[0] for shape in shapes]
    flat = model.createIfcCartesianPoint((0.0, 0.0))

    walls[0].PredefinedType = "USERDEFINED"
    walls[1].ObjectPlacement = None
    shapes[2].RepresentationType = "Brep"
    shapes[3].RepresentationType = None
    solids[4].ExtrudedDirection = model.createIfcDirection((1.0, 0.0, 0.0))
    solids[5].Depth = -1.0
    solids[6].SweptArea.ProfileType = "CURVE"
    solids[7].Position.Location = flat
    solids[8].Position.RefDirection = solids[8].Position.Axis
    solids[9].Position.Axis = None
    sets = model.by_type("IfcPropertySet")
    model.createIfcPropertySet(ifcopenshell.guid.new(), HasProperties=sets[0].HasProperties)
    sets[1].HasProperties[0].Name = sets[1].HasProperties[1].Name

    first("IfcProject").Name = None
    first("IfcSite").RefLatitude = (48, -8, 30)
    first("IfcPerson").FamilyName = None
    first("IfcColourRgb").Red = 1.5
    first("IfcQuantityLength").LengthValue = -2.0
    first("IfcActorRole").Role = "USERDEFINED"
    first("IfcCircleHollowProfileDef").WallThickness = 60.0
    first("IfcIShapeProfileDef").FlangeThickness = 150.0
    first("IfcVector").Magnitude = -1.0
    first("IfcMaterialLayer").LayerThickness = -1.0
    first("IfcPropertyBoundedValue").LowerBoundValue = model.createIfcLabel("low")
    first("IfcPolyLoop").Polygon += (flat,)
    first("IfcBSplineCurveWithKnots").Knots = (1.0, 0.0)
    first("IfcUnitAssignment").Units += (model.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE"),)
    model.createIfcSIUnit(None, "MASSUNIT", None, "SECOND")
    model.createIfcProject(ifcopenshell.guid.new(), first("IfcOwnerHistory"), "A second project")


def break_structure(model: Any) -> None:
    walls = model.by_type("IfcWall")
    walls[1].GlobalId = walls[0].GlobalId
    walls[2].GlobalId = "too short"
    spatial_relation = model.by_type("IfcRelContainedInSpatialStructure")[0]
    model.createIfcRelContainedInSpatialStructure(
        ifcopenshell.guid.new(),
        None,
        None,
        None,
        [walls[3]],
        spatial_relation.RelatingStructure,
    )
    model.createIfcOrganization()
    model.createIfcCartesianPoint((1.0, 2.0, 3.0, 4.0))
    model.createIfcProductDefinitionShape(None, None, [])
    model.createIfcVertexPoint(model.createIfcDirection((1.0, 0.0)))
    model.create_entity("IfcCurve")


def faults(path: Path) -> list[str]:
    log = ifcopenshell.validate.json_logger()
    model = ifcopenshell.open(path)  # The statements refer to its instances.
    ifcopenshell.validate.validate(model, log, express_rules=True)
    found = []
    for statement in log.statements:
        owner = str(statement.get("attribute")).split(".")[0].lower()
        if statement["type"] == "global_rule":
            found.append(owner)
        else:
            kind = "schema" if statement["type"] == "schema" else owner
            found.append(f"{kind} #{statement['instance'].id()}")
    return found


def main(folder: Path) -> None:
    verdicts = {}
    for name, damage in (
        ("valid.ifc", None),
        ("rules.ifc", break_rules),
        ("structure.ifc", break_structure),
    ):
        model = building()
        if damage:
            damage(model)
        model.write(folder / name)
        verdicts[name] = faults(folder / name)
    json.dump(verdicts, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
