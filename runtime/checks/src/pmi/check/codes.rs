//! The codes of PMI findings.

use stepwright_model::{Check, CodeInfo, Finding, Impact, Instance, Severity};

/// A code with the severity and the impact that it usually has.
pub(in crate::pmi) struct Code {
    info: CodeInfo,
    severity: Severity,
    impact: Impact,
}

impl Code {
    pub fn name(&self) -> &'static str {
        self.info.code
    }

    pub fn about_file(&self, message: String) -> Finding {
        Finding::new(Check::Pmi, self.info.code, self.severity, message).with_impact(self.impact)
    }

    pub fn at(&self, instance: Instance<'_>, message: String) -> Finding {
        self.about_file(message).at(instance.id(), instance.line())
    }
}

macro_rules! codes {
    ($($name:ident = $code:literal, $severity:ident, $impact:ident, $source:literal, $meaning:literal;)*) => {
        $(pub(in crate::pmi) const $name: Code = Code {
            info: CodeInfo::new($code, $source, $meaning),
            severity: Severity::$severity,
            impact: Impact::$impact,
        };)*

        /// Every code that [`check`](crate::pmi::check()) reports.
        pub const CODES: &[CodeInfo] = &[$($name.info),*];
    };
}

codes! {
    ANCHOR_TARGET = "pmi.anchor_target", Warning, Form,
        "ISO 10303-21 edition 3, the ANCHOR section",
        "An anchor points at an instance of the file.";
    ANNOTATION_COLOUR = "pmi.annotation_colour", Warning, Presentation,
        "AP242 PMI practice 8.5",
        "An annotation has a colour in its style.";
    ANNOTATION_CURVE = "pmi.annotation_curve", Warning, Presentation,
        "AP242 PMI practice 8.1.1, 8.1.2",
        "A polyline annotation is made of polylines and circular arcs. Viewers may draw no other \
         curves.";
    ATTRIBUTE_DEFINITION = "pmi.attribute_definition", Warning, Form,
        "User defined attributes practice 5",
        "A user defined attribute is tied to a general_property. Receivers find attributes by it.";
    BOUNDS = "pmi.bounds", Error, Model,
        "GD&T practice 4.3.2, 4.3.3",
        "The lower bound of a plus/minus tolerance or a range lies below the upper one. Reversed \
         bounds are an error. Equal bounds, which often come from a lost minus sign, are a warning.";
    BOUNDS_AS_LIMITS = "pmi.bounds_as_limits", Error, Model,
        "GD&T practice 4.3.2",
        "The bounds of a plus/minus tolerance are offsets from the nominal, not the limits \
         themselves.";
    CAMERA = "pmi.camera", Warning, Presentation,
        "AP242 PMI practice 9.4.2.6",
        "A camera's projection point is at its origin, its view window faces along z, and its \
         view plane is in front of it. Otherwise receivers show different views.";
    CAMERA_NAME = "pmi.camera_name", Warning, Presentation,
        "AP242 PMI practice 9.4.2.1",
        "A camera has a name, which receivers show as that of its view.";
    CENTRE_MISMATCH = "pmi.centre_mismatch", Error, Model,
        "GD&T practice 5.7",
        "A feature with a coaxiality, concentricity, symmetry or runout tolerance is centred on \
         its datum in the nominal shape. It is a warning where the offset is within the \
         tolerance, or only some faces have it.";
    CHARACTERIZED_OCCURRENCE = "pmi.characterized_occurrence", Warning, Form,
        "AP242 PMI practice 10.2, 10.3",
        "In AP242 an annotation occurrence is not also a characterized_object.";
    COMPOSITE = "pmi.composite", Warning, Model,
        "GD&T practice 5.8.5",
        "The rows of a composite frame form one chain from top to bottom, are of one type, apply \
         to the same feature, and get no looser on the way down.";
    COMPOSITE_IN_ISO = "pmi.composite_in_iso", Warning, Form,
        "AP242 PMI practice 6.9.9",
        "Composite frames belong to ASME Y14.5. A model that declares ISO has none.";
    COMPOSITE_NAME = "pmi.composite_name", Warning, Form,
        "AP242 PMI practice 6.9.9",
        "The relationship between the rows of a composite frame is named in lower case.";
    COUNTERBORE_SIZE = "pmi.counterbore_size", Error, Model,
        "Hole and fastener practice 5.1.3",
        "A counterbore is wider and shallower than its drill.";
    COUNTERSINK_SIZE = "pmi.countersink_size", Error, Model,
        "Hole and fastener practice 5.1",
        "A countersink is wider and shallower than its drill.";
    CYLINDRICITY_SURFACE = "pmi.cylindricity_surface", Error, Model,
        "GD&T practice 5.2, 5.7",
        "Cylindricity applies to cylindrical faces.";
    DATUM_COUNT = "pmi.datum_count", Error, Model,
        "GD&T practice 5.7, Table 4; in AP242, the schema",
        "Each type of tolerance takes a certain number of datums. Form tolerances take none; \
         orientation, runout, coaxiality and symmetry take at least one; none takes more than three.";
    DATUM_LABEL = "pmi.datum_label", Warning, Form,
        "AP242 PMI practice 6.5",
        "A datum is labelled with one or two capital letters; under ISO with up to three.";
    DATUM_LETTER = "pmi.datum_letter", Warning, Form,
        "AP242 PMI practice 6.5",
        "The letters I, O and Q are not used for datums; under ISO nor is X.";
    DATUM_OFF_FEATURE = "pmi.datum_off_feature", Warning, Model,
        "GD&T practice 5.4",
        "The plane that a file gives a datum is that of its planar feature, or the one between \
         its walls.";
    DATUM_REPEATED = "pmi.datum_repeated", Warning, Form,
        "GD&T practice 5.8.3",
        "A frame names a datum in one compartment only, unless modifiers tell the uses apart.";
    DATUM_WITHOUT_FEATURE = "pmi.datum_without_feature", Error, Model,
        "GD&T practice 5.4, 5.5",
        "A datum is established by a datum feature or by datum targets, and a common datum by at \
         least two datums.";
    DIMENSION_VALUE = "pmi.dimension_value", Warning, Model,
        "GD&T practice 4.3",
        "A dimension has a nominal value or both limits. A size that is not positive is an error.";
    DRAUGHTING_OCCURRENCE = "pmi.draughting_occurrence", Warning, Form,
        "AP242 PMI practice 8.1",
        "In AP242, graphic PMI is not held by the occurrences of draughting.";
    DUPLICATE_DATUM_SYSTEM = "pmi.duplicate_datum_system", Warning, Form,
        "AP242 PMI practice 6.9.7",
        "Tolerances with the same datums and modifiers share one datum system.";
    DUPLICATE_LABEL = "pmi.duplicate_label", Error, Model,
        "GD&T practice 5.4, 5.5",
        "Within a part, each datum has its own letter and each target its own number. A repeat \
         that lies on the same geometry is only a warning.";
    DUPLICATE_VIEW = "pmi.duplicate_view", Note, Presentation,
        "AP242 PMI practice 9.4",
        "Two saved views show the same annotations. That may be meant, or the views may have lost \
         their own.";
    EMPTY_NOTE = "pmi.empty_note", Warning, Model,
        "AP242 PMI practice 7.4.2",
        "A semantic text has some text.";
    FALSE_COMMON_DATUM = "pmi.false_common_datum", Warning, Model,
        "AP242 PMI practice 6.9.8",
        "A common datum is made of its datums. A plain datum whose label has a hyphen only looks \
         like one.";
    FEATURE_CONTEXT = "pmi.feature_context", Warning, Model,
        "GD&T practice 5.2",
        "The representation that holds the faces of a feature has the context of the part's \
         shape.";
    FIT_CLASS = "pmi.fit_class", Warning, Model,
        "GD&T practice 4.3.4",
        "A class of fit has a letter and a grade of ISO 286, unless its source is ANSI B4.1.";
    FLATNESS_SURFACE = "pmi.flatness_surface", Error, Model,
        "GD&T practice 5.2, 5.7",
        "Flatness applies to planar faces.";
    FORMAT_DIGITS = "pmi.format_digits", Warning, Form,
        "AP242 PMI practice 5.4",
        "A display format has enough digits before the point for its value.";
    FORMAT_HIDES_VALUE = "pmi.format_hides_value", Warning, Presentation,
        "AP242 PMI practice 5.4",
        "A display format does not round a value or a tolerance to zero.";
    FRAME_INSUFFICIENT = "pmi.frame_insufficient", Warning, Model,
        "GD&T practice 5.7, 5.8.3",
        "The datums of a frame give what its tolerance needs: an axis for runout and coaxiality, \
         a centre for symmetry, and a location for the position of one hole.";
    HOLE_MISMATCH = "pmi.hole_mismatch", Error, Model,
        "Hole and fastener practice 5.1.1.2",
        "The sizes of a hole definition or a thread agree with its faces. It is a warning where \
         the faces that have the size may not be tied to it.";
    HOLE_NOT_PLACED = "pmi.hole_not_placed", Warning, Model,
        "Hole and fastener practice 5.1",
        "A hole definition has an occurrence on a part.";
    HOLE_TIP = "pmi.hole_tip", Warning, Model,
        "Hole and fastener practice 5.1",
        "A hole with a conical bottom has a tip angle.";
    HOLE_WITHOUT_FACES = "pmi.hole_without_faces", Warning, Model,
        "Hole and fastener practice 5.1.1.2",
        "A hole or a thread is tied to its faces, unless it is simplified.";
    IMPOSED_NAME = "pmi.imposed_name", Warning, Form,
        "GD&T practice 4.1, 4.2.1, 5.3, 5.5.1, 5.8.4, 5.8.5; AP242 PMI practice 5.1, 5.3, 6.9.2",
        "Where a name or description carries meaning, it is one of those that the practice lists. \
         A receiver cannot interpret any other.";
    INCH_NAME = "pmi.inch_name", Warning, Form,
        "AP242 PMI practice 5.2.1",
        "The inch of a dimension is named 'INCH', in either case. Some receivers go by the name.";
    LEADER_POINT = "pmi.leader_point", Warning, Presentation,
        "AP242 PMI practice 7.2.4",
        "A leader between two annotations has no point that is bound to a surface.";
    LOOSE_OCCURRENCE = "pmi.loose_occurrence", Warning, Presentation,
        "AP242 PMI practice 7.2.2, 8.1.1, 8.2",
        "In AP242 each annotation occurrence is held by a callout.";
    MAGNITUDE = "pmi.magnitude", Warning, Model,
        "GD&T practice 5.8.1",
        "A tolerance has a magnitude, unless its zone is non-uniform. It is zero only at maximum \
         or least material. A negative one is an error.";
    MEASURE_TYPE = "pmi.measure_type", Warning, Form,
        "AP242 PMI practice 5.2.1, 5.2.3",
        "The values and bounds of a dimension are length or plane angle measures, not bare \
         measures.";
    MIXED_GRAPHICS = "pmi.mixed_graphics", Warning, Presentation,
        "AP242 PMI practice 8.3",
        "A file draws its annotations with polylines or tessellated, not both.";
    MIXED_UNITS = "pmi.mixed_units", Warning, Form,
        "AP242 PMI practice 5.2.1",
        "The dimensions of a file are all in millimetres or all in inches.";
    MODIFIER_CONFLICT = "pmi.modifier_conflict", Error, Model,
        "AP242 PMI practice 6.9.3",
        "One box of a frame has at most one material condition. More than five modifiers are a \
         warning.";
    MODIFIER_FEATURE = "pmi.modifier_feature", Warning, Model,
        "GD&T practice 5.8.2, 5.9",
        "A material modifier applies to a feature of size, and to a tolerance of its axis or \
         centre. A tangent plane applies to a plane.";
    MOVABLE_DIRECTION = "pmi.movable_direction", Warning, Form,
        "AP242 PMI practice 6.6.4",
        "The direction of a movable target is named 'movable direction'.";
    NOMINAL_MISMATCH = "pmi.nominal_mismatch", Error, Model,
        "GD&T practice 3.1, 4.1",
        "A dimension agrees with the geometry that it points at, to its own limits and stated \
         decimals. It is a warning where the shape is still within tolerance, where there is more \
         than one way to measure it, or where a hole has the drill size of such a thread.";
    NOMINAL_OUTSIDE_RANGE = "pmi.nominal_outside_range", Error, Model,
        "AP242 PMI practice 5.2.4",
        "The nominal value of a range lies between its limits.";
    NOTE_NAME = "pmi.note_name", Warning, Form,
        "AP242 PMI practice 5.3",
        "The item that marks a dimension as basic or reference is named 'dimensional note'.";
    NOT_COMPARED = "pmi.not_compared", Note, Model,
        "stepwright",
        "This item was not compared with the shape, for the reason given. If it states a value \
         that its geometry may contradict, its impact is model and the file cannot pass, unless \
         this code is allowed.";
    NOT_IN_VIEW = "pmi.not_in_view", Warning, Presentation,
        "AP242 PMI practice 9.4.2.1",
        "Where saved views show annotations, each dimension, tolerance and datum is in one.";
    NOT_UNDERSTOOD = "pmi.not_understood", Warning, Model,
        "GD&T practice 2",
        "This PMI could not be read, in whole or in part, so it was not checked.";
    NO_ANNOTATION_PLANE = "pmi.no_annotation_plane", Warning, Presentation,
        "AP242 PMI practice 9.1",
        "Each annotation is on an annotation plane.";
    NO_GEOMETRY = "pmi.no_geometry", Warning, Model,
        "GD&T practice 4.1, 5.2, 5.4",
        "Each tolerance, dimension and datum feature leads to a face, an edge or other geometry, \
         or applies to the whole part.";
    NO_PRESENTATION = "pmi.no_presentation", Warning, Presentation,
        "GD&T practice 6.1, 7.2",
        "In a file that links annotations to semantic PMI, each tolerance, dimension, datum \
         feature and target is shown by an annotation. A viewer would miss the others.";
    NO_SEMANTICS = "pmi.no_semantics", Warning, Model,
        "GD&T practice 6.1, 7.2",
        "An annotation that shows a tolerance, a dimension or a datum is linked to its semantic \
         form. A program would miss the others. A file with no such link at all gets one note.";
    OLD_DATUM_REFERENCE = "pmi.old_datum_reference", Warning, Form,
        "AP242 PMI practice 6.9.7",
        "AP242 gives the datums of a tolerance by a datum_system, not by datum_references.";
    OLD_MODIFIED_TOLERANCE = "pmi.old_modified_tolerance", Warning, Form,
        "AP242 PMI practice 6.9.3",
        "AP242 gives modifiers by geometric_tolerance_with_modifiers, not by \
         modified_geometric_tolerance.";
    OLD_MODIFIER_NAME = "pmi.old_modifier_name", Warning, Form,
        "AP242 PMI practice 6.9.3",
        "AP242 has material requirements, not material conditions.";
    ORIENTATION_MISMATCH = "pmi.orientation_mismatch", Error, Model,
        "GD&T practice 5.7",
        "A feature with a parallelism or perpendicularity tolerance lies so to its primary datum \
         in the nominal shape. It is a warning where it does to another datum, where only some \
         faces do not, or where the slant is within the tolerance.";
    ORIENTED_SIZE = "pmi.oriented_size", Warning, Form,
        "AP242 PMI practice 6.1.3",
        "Only a location has an orientation.";
    OWN_DATUM = "pmi.own_datum", Warning, Model,
        "GD&T practice 5.4, 5.8.3",
        "A single plane or axis is not oriented or located to the datum that it establishes \
         alone.";
    PLACEHOLDER = "pmi.placeholder", Warning, Presentation,
        "AP242 PMI practice 7.2.2",
        "A placeholder has a line spacing, and the image that it shows lies beside the file.";
    PRECEDENCE = "pmi.precedence", Error, Model,
        "GD&T practice 5.8.3",
        "The datum references of a tolerance are numbered 1, 2, 3, with no gap and no repeat.";
    PRESENTATION_LINK = "pmi.presentation_link", Warning, Presentation,
        "AP242 PMI practice 7.3",
        "A 'PMI representation to presentation link' leads to semantic PMI.";
    PRESENTED_TYPE = "pmi.presented_type", Warning, Presentation,
        "AP242 PMI practice 8.4",
        "The curves of an annotation are named for the type that it presents, such as 'position' \
         or 'linear dimension'.";
    PRINCIPLE_NAME = "pmi.principle_name", Warning, Form,
        "AP242 PMI practice 5.2.1",
        "The representation of a dimension's value has no name, or that of a tolerancing \
         principle.";
    PROJECTION_END = "pmi.projection_end", Warning, Model,
        "AP242 PMI practice 6.9.2.2",
        "A projected zone starts from a plane that adjoins the toleranced feature.";
    PROJECTION_REPEATED = "pmi.projection_repeated", Warning, Model,
        "AP242 PMI practice 6.9.2.2",
        "A zone is projected once.";
    PROPERTY_NAME = "pmi.property_name", Warning, Form,
        "AP242 PMI practice 10",
        "The representation of a PMI validation property has no name.";
    RANGE_WITHOUT_NOMINAL = "pmi.range_without_nominal", Warning, Form,
        "AP242 PMI practice 5.2.4",
        "In AP242 a range has a nominal value beside its limits.";
    SECTION_PLANE = "pmi.section_plane", Warning, Presentation,
        "AP242 PMI practice 9.4",
        "A camera is clipped by planes.";
    SEVERAL_COUNTERBORES = "pmi.several_counterbores", Warning, Form,
        "Hole and fastener practice 5.1.3",
        "A hole has one counterbore.";
    TARGET_AT_ORIGIN = "pmi.target_at_origin", Warning, Model,
        "AP242 PMI practice 6.6.1",
        "A datum target is not left at the origin, unless its geometry is there.";
    TARGET_GEOMETRY = "pmi.target_geometry", Warning, Form,
        "AP242 PMI practice 6.6.3",
        "A datum target is tied to geometry of its own kind, or to the face that it lies on.";
    TARGET_LETTER = "pmi.target_letter", Error, Model,
        "GD&T practice 5.5",
        "A target has the letter of the datum that it establishes.";
    TARGET_NUMBER = "pmi.target_number", Warning, Form,
        "AP242 PMI practice 6.6",
        "A target is numbered with an integer. Before AP242 its datum's letter comes first.";
    TARGET_OFF_FACE = "pmi.target_off_face", Warning, Model,
        "GD&T practice 5.5",
        "A datum target lies on its geometry, to within 0.1 mm.";
    TARGET_PARAMETERS = "pmi.target_parameters", Error, Model,
        "GD&T practice 5.5.1",
        "A datum target belongs to a datum. It has a placement and the positive sizes that its \
         shape needs: a length for a line, a length and a width for a rectangle, a diameter for a \
         circle. A size that it does not need is a warning.";
    TESSELLATED_MODEL = "pmi.tessellated_model", Warning, Form,
        "AP242 PMI practice 8.2",
        "In AP242 edition 2, the draughting model of tessellated annotations is also a \
         tessellated_shape_representation.";
    TEXT_MISMATCH = "pmi.text_mismatch", Warning, Presentation,
        "GD&T practice 6.1, 6.2",
        "The text of a callout has the numbers, symbols and datum letters of the PMI that it is \
         linked to.";
    TOLERANCE_FEATURE = "pmi.tolerance_feature", Error, Model,
        "GD&T practice 5.2, 5.7",
        "A feature suits the type of its tolerance: roundness needs round sections, straightness \
         straight lines, and orientation a direction. Under ASME Y14.5, position needs a feature \
         of size.";
    TOLERANCE_ON_SOLID = "pmi.tolerance_on_solid", Warning, Model,
        "AP242 PMI practice 6.3",
        "A tolerance is tied to a feature, unless it applies all over.";
    TYPE_QUALIFIER = "pmi.type_qualifier", Warning, Model,
        "AP242 PMI practice 5.2.2",
        "In AP242 a value is qualified as maximum, minimum or average. A receiver drops any other \
         qualifier.";
    UNICODE_SYNTAX = "pmi.unicode_syntax", Warning, Form,
        "PMI Unicode string practice",
        "An equivalent unicode string starts with one keyword, has only the grouping marks of the \
         practice, and has no symbol of a private font.";
    UNIT_KIND = "pmi.unit_kind", Error, Model,
        "GD&T practice 4.3, 5.8.1",
        "An angular dimension and its tolerance are in a unit of angle. Other dimensions, \
         tolerances and target sizes are in a unit of length.";
    UNIT_SIZE = "pmi.unit_size", Error, Model,
        "AP242 PMI practice 6.9.6",
        "The unit length of a tolerance, and each side of its unit area, is above zero.";
    UNSTYLED_TESSELLATION = "pmi.unstyled_tessellation", Warning, Presentation,
        "Model styling practice 4.2.2",
        "A tessellated solid or shell has a style, on itself or on its faces.";
    UNVERIFIABLE_PROPERTY = "pmi.unverifiable_property", Note, Presentation,
        "AP242 PMI practice 10",
        "Only the sender can know this validation property, such as the name of a font. It does \
         not withhold the verdict.";
    UUID_FORM = "pmi.uuid_form", Warning, Form,
        "Persistent ID practice; RFC 4122",
        "A UUID is hexadecimal digits in groups of 8, 4, 4, 4 and 12.";
    UUID_REPEATED = "pmi.uuid_repeated", Warning, Form,
        "Persistent ID practice",
        "An item has one UUID.";
    VALIDATION_PROPERTY = "pmi.validation_property", Warning, Model,
        "AP242 PMI practice 10; user defined attributes practice 8",
        "A declared count, length, area or centre of the PMI agrees with the recomputed one. It is \
         an error where it shows that semantic PMI was lost or changed.";
    VALUE_NAME = "pmi.value_name", Warning, Form,
        "GD&T practice 4.3.3; AP242 PMI practice 5.2.1",
        "Each value of a dimension is named 'nominal value', 'upper limit' or 'lower limit'. A \
         lone value with another name is read as the nominal.";
    VIEW_NAME = "pmi.view_name", Warning, Presentation,
        "AP242 PMI practice 9.4.2",
        "The draughting model of a view has a name.";
    VIEW_RELATIONSHIP = "pmi.view_relationship", Warning, Form,
        "AP242 PMI practice 9.4.4",
        "In AP242 a view is related to the global draughting model by a \
         mechanical_design_and_draughting_relationship.";
    VIEW_REVERSED = "pmi.view_reversed", Warning, Presentation,
        "AP242 PMI practice 9.4.4",
        "A view is the rep_1 of its relationship to the global draughting model.";
    VIEW_SHAPE = "pmi.view_shape", Warning, Presentation,
        "AP242 PMI practice 9.4.2.1",
        "A view maps in the part's shape.";
    VIEW_UNRELATED = "pmi.view_unrelated", Warning, Presentation,
        "AP242 PMI practice 9.4.4",
        "A view is related to the global draughting model.";
    WITHDRAWN_TOLERANCE = "pmi.withdrawn_tolerance", Warning, Form,
        "AP242 PMI practice 6.8",
        "ASME Y14.5-2018 has no concentricity and no symmetry.";
    ZONE_FEATURE = "pmi.zone_feature", Warning, Model,
        "AP242 PMI practice 6.9.2",
        "A diameter zone applies to an axis, and a spherical zone to a centre point.";
    ZONE_TYPE = "pmi.zone_type", Warning, Model,
        "AP242 PMI practice 6.9.2",
        "Only a tolerance that can apply to an axis or a point has a diameter or spherical zone.";
}
