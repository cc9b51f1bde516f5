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
    BOUNDS = "pmi.bounds", Error, Model,
        "GD&T practice 4.3.2, 4.3.3",
        "The lower bound of a plus/minus tolerance or a range lies below the upper one. Reversed \
         bounds are an error. Equal bounds, which often come from a lost minus sign, are a warning.";
    COMPOSITE = "pmi.composite", Warning, Model,
        "GD&T practice 5.8.5",
        "The rows of a composite frame form one chain from top to bottom, are of one type, apply \
         to the same feature, and get no looser on the way down.";
    CYLINDRICITY_SURFACE = "pmi.cylindricity_surface", Error, Model,
        "GD&T practice 5.2, 5.7",
        "Cylindricity applies to cylindrical faces.";
    DATUM_COUNT = "pmi.datum_count", Error, Model,
        "GD&T practice 5.7, Table 4; in AP242, the schema",
        "Each type of tolerance takes a certain number of datums. Form tolerances take none; \
         orientation, runout, coaxiality and symmetry take at least one; none takes more than three.";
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
    DUPLICATE_LABEL = "pmi.duplicate_label", Error, Model,
        "GD&T practice 5.4, 5.5",
        "Within a part, each datum has its own letter and each target its own number. A repeat \
         that lies on the same geometry is only a warning.";
    FLATNESS_SURFACE = "pmi.flatness_surface", Error, Model,
        "GD&T practice 5.2, 5.7",
        "Flatness applies to planar faces.";
    IMPOSED_NAME = "pmi.imposed_name", Warning, Form,
        "GD&T practice 4.1, 4.2.1, 5.3, 5.5.1, 5.8.4, 5.8.5; AP242 PMI practice 5.1, 5.3, 6.9.2",
        "Where a name or description carries meaning, it is one of those that the practice lists. \
         A receiver cannot interpret any other.";
    MAGNITUDE = "pmi.magnitude", Warning, Model,
        "GD&T practice 5.8.1",
        "A tolerance has a magnitude, unless its zone is non-uniform. It is zero only at maximum \
         or least material. A negative one is an error.";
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
    NOMINAL_MISMATCH = "pmi.nominal_mismatch", Error, Model,
        "GD&T practice 3.1, 4.1",
        "A diameter, radius, distance or angle agrees with the faces that it points at. It is a \
         warning where the shape is still within tolerance, or where there is more than one way \
         to measure it.";
    NOT_UNDERSTOOD = "pmi.not_understood", Warning, Model,
        "GD&T practice 2",
        "This PMI could not be read, in whole or in part, so it was not checked.";
    PRECEDENCE = "pmi.precedence", Error, Model,
        "GD&T practice 5.8.3",
        "The datum references of a tolerance are numbered 1, 2, 3, with no gap and no repeat.";
    TARGET_PARAMETERS = "pmi.target_parameters", Error, Model,
        "GD&T practice 5.5.1",
        "A datum target belongs to a datum. It has a placement and the positive sizes that its \
         shape needs: a length for a line, a length and a width for a rectangle, a diameter for a \
         circle. A size that it does not need is a warning.";
    UNIT_KIND = "pmi.unit_kind", Error, Model,
        "GD&T practice 4.3, 5.8.1",
        "An angular dimension and its tolerance are in a unit of angle. Other dimensions, \
         tolerances and target sizes are in a unit of length.";
    VALIDATION_PROPERTY = "pmi.validation_property", Warning, Model,
        "AP242 PMI practice 10; user defined attributes practice 8",
        "A declared count, length, area or centre of the PMI agrees with the recomputed one. It is \
         an error where it shows that semantic PMI was lost or changed.";
    VALUE_NAME = "pmi.value_name", Warning, Form,
        "GD&T practice 4.3.3; AP242 PMI practice 5.2.1",
        "Each value of a dimension is named 'nominal value', 'upper limit' or 'lower limit'. A \
         lone value with another name is read as the nominal.";
}
