//! The codes of the findings on validation properties, assemblies and supplemental geometry.

use std::fmt::Display;

use stepwright_model::{Check, CodeInfo, Finding, Impact, Instance, Severity};
use stepwright_product::faults;

/// Declares a constant for each code, and the list that explains them.
macro_rules! codes {
    ($(#[$doc:meta])* $list:ident: $($name:ident = $code:expr, $source:literal, $meaning:literal;)*) => {
        $(pub(crate) const $name: &str = $code;)*
        $(#[$doc])*
        pub const $list: &[CodeInfo] = &[$(CodeInfo::new($name, $source, $meaning)),*];
    };
}

pub(crate) use codes;

codes! {
    /// The codes of findings on validation properties and assemblies.
    PROPERTIES:
    RED = "properties.red",
        "Geometric and Assembly Validation Properties 4.2, 4.11",
        "A declared validation property must agree with the value recomputed from the geometry. \
         This one is beyond the red threshold: the exchange failed.";
    YELLOW = "properties.yellow",
        "Geometric and Assembly Validation Properties 4.2, 4.11",
        "A declared validation property differs from the recomputed value by more than the \
         yellow threshold. The model may still be usable.";
    MISPLACED = "properties.misplaced_component",
        "Geometric and Assembly Validation Properties 4.2, 5",
        "A component's centroid, as placed in its parent, must be where the sender declared it. \
         The component itself is not at fault, so its placement is.";
    SMALL_MODEL = "properties.small_model", "Geometric and Assembly Validation Properties 4.2, 4.11",
        "In a model under 20 mm, the practice lets a centroid be 1 mm off. This one is green only \
         for that reason: it is off by more than 1% of the model's size. The profile `archive` \
         allows 0.02 mm.";
    UNCHECKED = "properties.unchecked",
        "Geometric and Assembly Validation Properties 4.2, 4.1",
        "A declared validation property could not be recomputed. The message says why.";
    NAME = "properties.name",
        "Geometric and Assembly Validation Properties 4.2, 8",
        "The property definition, its representation and each item must carry the names that \
         the practice imposes. Receivers find the values by these names.";
    ITEM_TYPE = "properties.item_type",
        "Geometric and Assembly Validation Properties 4.2, 8",
        "Each value must be held by the item and measure type that the practice imposes.";
    UNIT = faults::UNIT,
        "Geometric and Assembly Validation Properties 4.2, 4.2",
        "A volume needs a unit of volume, an area one of area, a length one of length, and \
         geometry needs a context with a unit of length. A unit must have the size that its \
         name says.";
    DENSITY_UNIT = "properties.density_unit",
        "Material Identification and Density 2.1",
        "A density needs a derived unit of a mass to the power 1 and a length to the power -3. \
         With any other, a receiver may compute a wrong mass or none.";
    DENSITY_VALUE = "properties.density_value",
        "Material Identification and Density 2.1",
        "In its own unit, a density must be one that a material can have: from 1 to 30,000 kg/m³. \
         Any other was most likely written in another unit than the one it names.";
    STRUCTURE = "properties.structure",
        "Geometric and Assembly Validation Properties 4.2, 4.10 and 8",
        "A property needs a representation with values, each kind at most once for one model \
         element. Combined values need an empty representation name, and sampling points are \
         never combined.";
    ATTACHMENT = "properties.attachment",
        "Geometric and Assembly Validation Properties 4.2, 4.3, 4.4, 5 to 7",
        "A property must be attached to a part, to a component, or to a shape aspect that \
         identifies geometry, whichever its kind calls for.";
    PART_LEVEL = "properties.part_level_missing",
        "Geometric and Assembly Validation Properties 4.2, 4.4",
        "A part whose solids, surfaces or curves have validation properties must have them as a \
         whole too, since many receivers look only there.";
    NODE_MISSING = "properties.assembly_level_missing",
        "Geometric and Assembly Validation Properties 4.2, 7",
        "Where assembly validation properties are used, every part with components must have \
         them.";
    ID_MISSING = "properties.id_missing",
        "Geometric and Assembly Validation Properties 4.2, 4.4.1",
        "In AP242, a shape aspect that carries validation properties should have an \
         id_attribute.";
    ID_DUPLICATE = "properties.id_duplicate",
        "Geometric and Assembly Validation Properties 4.2, 4.4.1",
        "In AP242, the ids of the shape aspects, their relationships and the dimensions of one \
         shape must all differ.";
    HEADER = "properties.header",
        "Geometric and Assembly Validation Properties 4.2, 3",
        "A file with validation properties must name the practice, its version and its date in \
         the header's FILE_DESCRIPTION.";
    ASSEMBLY_CYCLE = faults::ASSEMBLY_CYCLE,
        "ISO 10303-44",
        "No product or mapped shape may contain itself.";
    ASSEMBLY_LIMIT = faults::ASSEMBLY_LIMIT,
        "stepwright",
        "An assembly is deeper, or expands to more instances, than the limits allow, so it was \
         not measured. Raise --max-assembly-depth or --max-assembly-instances if it is meant to \
         be.";
    ASSEMBLY_USAGE = faults::ASSEMBLY_USAGE,
        "ISO 10303-44",
        "A next_assembly_usage_occurrence must join two product definitions of this file.";
    EXTERNAL_MISSING = faults::EXTERNAL_MISSING,
        "Geometric and Assembly Validation Properties 4.2, 4.4",
        "The file that holds a part's shape must lie beside the file that refers to it, and be \
         a readable STEP file. Without it, neither the part nor its assemblies can be measured.";
    EXTERNAL_REFUSED = faults::EXTERNAL_REFUSED,
        "stepwright",
        "A reference to a URL is never followed, and one that leads out of the referring file's \
         folder only with --allow-outside.";
    EXTERNAL_CYCLE = faults::EXTERNAL_CYCLE,
        "ISO 10303-44",
        "No file may refer to itself, directly or through others.";
    EXTERNAL_FAULT = faults::EXTERNAL_FAULT,
        "Geometric and Assembly Validation Properties 4.2, 4.11",
        "A referenced file has an error, or a validation property that is not green. Check that \
         file for the full report.";
}

codes! {
    /// The codes of findings on supplemental geometry.
    SUPPLEMENTAL:
    SUPPLEMENTAL_LINK = "supplemental.link",
        "Supplemental Geometry 1.2, 5.1",
        "Supplemental geometry must be related to a part's shape representation by a \
         constructive_geometry_representation_relationship, with the shape as rep_1.";
    SUPPLEMENTAL_CONTEXT = "supplemental.context",
        "Supplemental Geometry 1.2, 5.1, 5.3 and 5.4",
        "Supplemental geometry, its subsets and the draughting models that show it must have \
         the very context of the part's shape.";
    SUPPLEMENTAL_ITEM = "supplemental.item_type",
        "Supplemental Geometry 1.2, 4 and 5.2",
        "Supplemental items are placements, points, vertices, curves, edges, surfaces and \
         faces; from AP242 edition 2 also connected edge sets and face sets.";
    SUPPLEMENTAL_USAGE = "supplemental.used_representation",
        "Supplemental Geometry 1.2, 5.6",
        "A usage that identifies a supplemental item must have the \
         constructive_geometry_representation that holds it as its used_representation.";
    SUPPLEMENTAL_SUBSET = "supplemental.subset",
        "Supplemental Geometry 1.2, 5.4",
        "A subset is a plain shape_representation whose items all come from the supplemental \
         geometry.";
    SUPPLEMENTAL_IN_SHAPE = "supplemental.in_part_shape",
        "Supplemental Geometry 1.2, 5 and 5.6.1",
        "A supplemental item must not also be an item of the part's shape, where receivers \
         would take it for part geometry.";
    SUPPLEMENTAL_NAME = "supplemental.name", "Supplemental Geometry 1.2, 5.2",
        "The name of a bounded plane or line belongs on the plane or line itself, since many \
         receivers drop the bounds, and the name with them.";
    SUPPLEMENTAL_HEADER =  "supplemental.header",
        "Supplemental Geometry 1.2, 3",
        "A file with supplemental geometry must name the practice, its version and its date in \
         the header's FILE_DESCRIPTION.";
}

/// A finding at an instance, in the family that its code names.
pub(crate) fn finding(
    code: &'static str,
    severity: Severity,
    at: Instance<'_>,
    message: impl Display,
) -> Finding {
    let is_supplemental = code.starts_with("supplemental.");
    let check = if is_supplemental {
        Check::Supplemental
    } else {
        Check::Properties
    };
    // Names, ids and the like leave the model as it is, and so does the unit of a declared value.
    let impact = match code {
        SUPPLEMENTAL_IN_SHAPE => Impact::Model,
        SUPPLEMENTAL_LINK | SUPPLEMENTAL_CONTEXT | SUPPLEMENTAL_SUBSET => Impact::Presentation,
        _ => Impact::Form,
    };
    Finding::new(check, code, severity, message.to_string())
        .at(at.id(), at.line())
        .with_impact(impact)
}

/// A departure from a practice that leaves the data usable.
pub(crate) fn warning(code: &'static str, at: Instance<'_>, message: impl Display) -> Finding {
    finding(code, Severity::Warning, at, message)
}

/// A fault that makes the data wrong.
pub(crate) fn error(code: &'static str, at: Instance<'_>, message: impl Display) -> Finding {
    finding(code, Severity::Error, at, message)
}
