//! The modifiers, zones and forms of feature control frames, apart from the shape.

use rustc_hash::FxHashMap;
use stepwright_common as step;

use super::standard::Standard;
use super::{Checker, codes};
use crate::pmi::model::ToleranceType::{self, *};
use crate::pmi::model::{FeatureKind, GeometryKind, Modifier, Tolerance};
use crate::pmi::parameters::{enumerations, references};

/// No drawing has more in one box.
const MOST_MODIFIERS: usize = 5;

pub(super) fn is_material(modifier: &Modifier) -> bool {
    modifier.name.ends_with("material_requirement")
}

/// Whether a type of tolerance can apply to an axis or a centre point.
pub(super) fn takes_round_zone(kind: ToleranceType) -> bool {
    !matches!(
        kind,
        Flatness
            | Roundness
            | Cylindricity
            | LineProfile
            | SurfaceProfile
            | Symmetry
            | CircularRunout
            | TotalRunout
    )
}

impl Checker<'_, '_> {
    pub(super) fn frames(&mut self) {
        for tolerance in &self.pmi.tolerances {
            self.modifiers(tolerance);
            self.zone_and_unit(tolerance);
            self.by_standard(tolerance);
            self.toleranced_item(tolerance);
        }
        self.projections();
        self.datum_systems();
        if self.declares_ap242 {
            self.older_forms();
        }
    }

    fn modifiers(&mut self, tolerance: &Tolerance) {
        let (id, text) = (tolerance.instance, &tolerance.text);
        let of_datums = tolerance.compartments.iter().map(|it| &it.modifiers);
        for modifiers in of_datums.chain([&tolerance.modifiers]) {
            let is_condition =
                |it: &&Modifier| is_material(it) || it.name == "regardless_of_feature_size";
            if modifiers.iter().filter(is_condition).count() > 1 {
                let message = format!("one box of {text} has two material conditions");
                self.report(&codes::MODIFIER_CONFLICT, id, message);
            }
        }
        if tolerance.modifiers.len() > MOST_MODIFIERS {
            let message = format!("{text} has {} modifiers", tolerance.modifiers.len());
            self.suspect(true, &codes::MODIFIER_CONFLICT, id, message);
        }
        let is_of_surface = matches!(
            tolerance.kind,
            Roundness | Cylindricity | LineProfile | SurfaceProfile | CircularRunout | TotalRunout
        );
        if is_of_surface && tolerance.modifiers.iter().any(is_material) {
            let message = format!("{text} controls a surface, so it takes no material modifier");
            self.report(&codes::MODIFIER_FEATURE, id, message);
        }
    }

    fn zone_and_unit(&mut self, tolerance: &Tolerance) {
        let (id, text) = (tolerance.instance, &tolerance.text);
        let symbol = tolerance.zone.as_ref().map_or("", |zone| zone.symbol());
        if !symbol.is_empty() && !takes_round_zone(tolerance.kind) {
            let kind = tolerance.kind.as_str().replace('_', " ");
            self.report(
                &codes::ZONE_TYPE,
                id,
                format!("{text} has a {symbol} zone, which {kind} cannot have"),
            );
        }
        let sides = tolerance
            .per_unit
            .iter()
            .flat_map(|it| it.second_size.iter().chain([&it.size]));
        for side in sides.filter(|it| it.value <= 0.0) {
            let message = format!("the unit length or area of {text} has a side of {side}");
            self.report(&codes::UNIT_SIZE, id, message);
        }
    }

    fn by_standard(&mut self, tolerance: &Tolerance) {
        match self.standard {
            Standard::Iso if tolerance.below.is_some() && tolerance.above.is_none() => {
                let message = "the file declares ISO, which has no composite frames".into();
                self.report(&codes::COMPOSITE_IN_ISO, tolerance.instance, message);
            }
            Standard::Asme(Some(2018..))
                if matches!(tolerance.kind, Concentricity | Coaxiality | Symmetry) =>
            {
                let message = format!(
                    "the file declares ASME Y14.5-2018, which has no {}",
                    tolerance.kind.as_str()
                );
                self.report(&codes::WITHDRAWN_TOLERANCE, tolerance.instance, message);
            }
            _ => {}
        }
    }

    /// Only a profile can apply all over.
    fn toleranced_item(&mut self, tolerance: &Tolerance) {
        let Some(feature) = &tolerance.feature else {
            return;
        };
        let is_general =
            |it: &Modifier| matches!(&*it.name, "all_over" | "unless_otherwise_specified");
        let whole = if feature
            .geometry
            .iter()
            .any(|it| it.kind == GeometryKind::Body)
        {
            "a whole solid"
        } else if feature.kind == FeatureKind::Part && tolerance.kind != SurfaceProfile {
            "the part's shape"
        } else {
            return;
        };
        if !tolerance.modifiers.iter().any(is_general) {
            let message = format!("{} is tied to {whole}, not to a feature", tolerance.text);
            self.report(&codes::TOLERANCE_ON_SOLID, tolerance.instance, message);
        }
    }

    fn projections(&mut self) {
        let mut first = FxHashMap::default();
        for projection in self.cx.model().all::<step::ProjectedZoneDefinition>() {
            let Ok(zone) = projection.zone() else {
                continue;
            };
            let original = *first.entry(zone.id()).or_insert(projection.id());
            if original != projection.id() {
                let message = format!("zone #{} is projected by #{original} too", zone.id());
                self.report(&codes::PROJECTION_REPEATED, projection.id(), message);
            }
        }
    }

    fn datum_systems(&mut self) {
        let mut first = FxHashMap::default();
        for tolerance in &self.pmi.tolerances {
            let entity = self.cx.model().find(tolerance.instance);
            let system = entity.and_then(|it| references(it, "datum_system").pop());
            let Some(system) = system.and_then(|it| it.cast::<step::DatumSystem>()) else {
                continue;
            };
            let frame: Vec<_> = tolerance
                .compartments
                .iter()
                .map(ToString::to_string)
                .collect();
            let datums = tolerance.compartments.iter().flat_map(|it| &it.datums);
            let datums: Vec<_> = datums.map(|it| it.instance).collect();
            let original = *first.entry((datums, frame)).or_insert(system.id());
            if original != system.id() {
                let message = format!("this datum system spells the same frame as #{original}");
                self.report(&codes::DUPLICATE_DATUM_SYSTEM, system.id(), message);
            }
        }
    }

    fn older_forms(&mut self) {
        let model = self.cx.model();
        for reference in model.all::<step::DatumReference>() {
            let message = "AP242 has datum_system in place of datum_reference".into();
            self.report(&codes::OLD_DATUM_REFERENCE, reference.id(), message);
        }
        for tolerance in model.all::<step::ModifiedGeometricTolerance>() {
            let message = "AP242 has geometric_tolerance_with_modifiers in place of modified_geometric_tolerance".into();
            self.report(&codes::OLD_MODIFIED_TOLERANCE, tolerance.id(), message);
        }
        let tolerances = model
            .all::<step::GeometricToleranceWithModifiers>()
            .map(|it| it.instance());
        let references = model
            .all::<step::GeneralDatumReference>()
            .map(|it| it.instance());
        for owner in tolerances.chain(references) {
            if enumerations(owner, "modifiers")
                .iter()
                .any(|it| it.ends_with("material_condition"))
            {
                let message =
                    "AP242 says 'material requirement' in place of 'material condition'".into();
                self.report(&codes::OLD_MODIFIER_NAME, owner.id(), message);
            }
        }
    }
}
