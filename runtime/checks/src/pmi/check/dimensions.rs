//! The names, values and bounds of dimensions.

use stepwright_common as step;
use stepwright_model::Severity;

use super::{Checker, codes};
use crate::is_named;
use crate::pmi::model::{Dimension, DimensionClass, Quantity, QuantityKind};
use crate::pmi::parameters::label;

const SIZES: [&str; 10] = [
    "angle",
    "curve length",
    "diameter",
    "height",
    "length",
    "radius",
    "spherical diameter",
    "spherical radius",
    "thickness",
    "width",
];

fn has_known_name(dimension: &Dimension) -> bool {
    let name = dimension.kind.as_str();
    match dimension.class {
        DimensionClass::Size => {
            SIZES.contains(&name) || name == "thickness size" || name.starts_with("toroidal ")
        }
        // AP242 adds such names as 'linear distance centre outer'.
        _ => matches!(name, "angle" | "curved distance") || name.starts_with("linear distance"),
    }
}

impl Checker<'_, '_> {
    pub(super) fn dimensions(&mut self) {
        for dimension in &self.pmi.dimensions {
            self.dimension_names(dimension);
            self.dimension_values(dimension);
            for feature in &dimension.features {
                let subject = format_args!("dimension {}", dimension.text);
                self.has_geometry(dimension.instance, subject, feature);
            }
        }
        self.group_names();
    }

    fn dimension_names(&mut self, dimension: &Dimension) {
        if !has_known_name(dimension) {
            let expected = match dimension.class {
                DimensionClass::Size => "a size such as 'diameter', 'radius' or 'thickness'",
                _ => "'linear distance' or 'curved distance'",
            };
            let message = format!(
                "the dimension is named '{}', not {expected}",
                dimension.kind
            );
            self.report(&codes::IMPOSED_NAME, dimension.instance, message);
        }
        for modifier in &dimension.modifiers {
            if modifier.symbol().is_none() && !modifier.name.starts_with("uniform_thickness") {
                let name = modifier.name.replace('_', " ");
                let message = format!("'{name}' is not a modifier of a dimension");
                self.report(&codes::IMPOSED_NAME, dimension.instance, message);
            }
        }
    }

    fn dimension_values(&mut self, dimension: &Dimension) {
        let id = dimension.instance;
        let deviations = dimension.deviations.as_ref();
        let deviations = deviations.map(|it| (&it.lower, &it.upper));
        let limits = dimension
            .lower_limit
            .as_ref()
            .zip(dimension.upper_limit.as_ref());
        let values = [
            ("nominal value", dimension.nominal.as_ref()),
            ("lower limit", dimension.lower_limit.as_ref()),
            ("upper limit", dimension.upper_limit.as_ref()),
            ("lower bound", deviations.map(|(lower, _)| lower)),
            ("upper bound", deviations.map(|(_, upper)| upper)),
        ];
        let expected = match dimension.kind.as_str() {
            "angle" => QuantityKind::Angle,
            _ => QuantityKind::Length,
        };
        for (what, value) in values {
            if let Some(value) = value {
                self.unit_kind(id, what, value, expected);
            }
        }
        for (what, bounds) in [("bound", deviations), ("limit", limits)] {
            if let Some((lower, upper)) = bounds {
                self.bounds(id, what, lower, upper);
            }
        }
        match &dimension.nominal {
            None if limits.is_none() => {
                let message = format!(
                    "the {} has neither a nominal value nor both limits",
                    dimension.kind
                );
                self.report(&codes::DIMENSION_VALUE, id, message);
            }
            Some(nominal) if dimension.class == DimensionClass::Size && nominal.value <= 0.0 => {
                let message = format!("the {} is {nominal}; a size is positive", dimension.kind);
                self.report_as(Severity::Error, &codes::DIMENSION_VALUE, id, message);
            }
            _ => {}
        }
    }

    pub(super) fn bounds(
        &mut self,
        dimension: u64,
        what: &str,
        lower: &Quantity,
        upper: &Quantity,
    ) {
        if lower.kind != upper.kind {
            return;
        }
        if lower.value > upper.value {
            let message = format!("the lower {what} {lower} is above the upper {what} {upper}");
            self.report(&codes::BOUNDS, dimension, message);
        } else if lower.value == upper.value {
            let message = format!("the lower and upper {what}s are both {lower}");
            self.report_as(Severity::Warning, &codes::BOUNDS, dimension, message);
        }
    }

    /// Before AP242, only its name tells a pattern from any other group of features.
    fn group_names(&mut self) {
        if self.is_ap242() {
            return;
        }
        for group in self.cx.model().all::<step::CompositeShapeAspect>() {
            let names = [label(group.name()), label(group.description())];
            let is_imposed = |name: &&str| {
                is_named(name, "multiple elements") || is_named(name, "pattern of features")
            };
            let is_pmi = !self.pmi.tolerances.is_empty() || !self.pmi.dimensions.is_empty();
            if is_pmi
                && group.keywords().eq(["COMPOSITE_SHAPE_ASPECT"])
                && !names.iter().any(is_imposed)
            {
                let message = format!(
                    "the group of features is named '{}', not 'multiple elements' or 'pattern of \
                     features'",
                    names[0]
                );
                self.report(&codes::IMPOSED_NAME, group.id(), message);
            }
        }
    }

    /// Whether the file declares AP242 or writes datums as only AP242 can.
    pub(super) fn is_ap242(&self) -> bool {
        self.declares_ap242 || self.cx.model().all::<step::DatumSystem>().len() > 0
    }
}
