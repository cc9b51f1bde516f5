//! Geometric tolerances, with their zones.

use stepwright_checks::pmi::ToleranceType;
use stepwright_common::owned as step;
use stepwright_model::{Logical, Record, RecordPart, Value};

use super::{Dialect, Item, Measure, Reference, Writer};

#[derive(Debug, Clone)]
pub struct Tolerance {
    pub kind: ToleranceType,
    pub name: String,
    pub magnitude: Measure,
    pub items: Vec<Item>,
    /// By their names in AP242.
    pub modifiers: Vec<String>,
    pub datums: Vec<Reference>,
    /// The form of its zone, such as `cylindrical or circular`.
    pub zone: Option<String>,
    /// The length of a projected zone, and what it starts from if that is not the feature.
    pub projected: Option<(Measure, Vec<Item>)>,
    /// The length that it applies to at a time, or the two sides of an area.
    pub per_unit: Vec<Measure>,
    pub displacement: Option<Measure>,
    pub maximum: Option<Measure>,
    /// The plane that the lines of a profile lie parallel to.
    pub plane: Vec<Item>,
}

impl Tolerance {
    pub fn new(kind: ToleranceType, magnitude: Measure, items: Vec<Item>) -> Self {
        Self {
            kind,
            name: String::new(),
            magnitude,
            items,
            modifiers: Vec::new(),
            datums: Vec::new(),
            zone: None,
            projected: None,
            per_unit: Vec::new(),
            displacement: None,
            maximum: None,
            plane: Vec::new(),
        }
    }
}

impl Dialect {
    /// The fewest and the most datums that the schema allows a type of tolerance.
    pub fn datum_counts(self, kind: ToleranceType) -> (usize, usize) {
        use ToleranceType::*;
        match (kind, self) {
            (Cylindricity | Flatness | Roundness | Straightness, _) => (0, 0),
            (Position, Self::Ap224) => (1, 3),
            (Position | LineProfile | SurfaceProfile, _) => (0, 3),
            (_, Self::Ap242) | (Perpendicularity | Symmetry, _) => (1, 3),
            (Concentricity, _) => (1, 1),
            _ => (1, 2),
        }
    }
}

impl Writer<'_, '_> {
    /// None if the protocol has no such tolerance, or if one of its datums is unknown.
    pub fn tolerance(&mut self, tolerance: &Tolerance) -> Option<u64> {
        let mut kind = tolerance.kind;
        if kind == ToleranceType::Coaxiality && self.dialect == Dialect::Ap224 {
            self.lose("coaxiality, which is written as concentricity");
            kind = ToleranceType::Concentricity;
        }
        let (fewest, most) = self.dialect.datum_counts(kind);
        let (datums, surplus) = tolerance.datums.split_at(most.min(tolerance.datums.len()));
        let mut labels = datums.iter().flat_map(|reference| &reference.labels);
        if datums.len() < fewest || labels.any(|label| !self.datums.contains_key(label)) {
            self.lose(format!(
                "{} without a datum",
                kind.as_str().replace('_', " ")
            ));
            return None;
        }
        for reference in surplus {
            self.lose(format!(
                "datum {}, which is one too many",
                reference.labels.join("-")
            ));
        }

        let feature = self.toleranced_feature(tolerance);
        let magnitude = self.measure(tolerance.magnitude);
        let mut parts = vec![RecordPart::new(
            "geometric_tolerance",
            [
                tolerance.name.as_str().into(),
                "".into(),
                Value::Reference(magnitude),
                Value::Reference(feature),
            ],
        )];
        if !datums.is_empty() {
            let system = Value::references(self.datum_system(datums));
            parts.push(RecordPart::new(
                "geometric_tolerance_with_datum_reference",
                [system],
            ));
        }
        let inherited = if fewest > 0 { 2 } else { 1 };
        self.add_modifiers(tolerance, &mut parts);
        self.add_extent(tolerance, &mut parts);
        let keyword = format!("{}_tolerance", kind.as_str());
        let id = if parts.len() == inherited {
            self.add(Record::simple(
                &keyword,
                parts.into_iter().flat_map(|part| part.values),
            ))
        } else {
            self.add(Record::complex(
                parts.into_iter().chain([RecordPart::new(&keyword, [])]),
            ))
        };
        self.zone(tolerance, id, feature);
        Some(id)
    }

    /// Ties two tolerances together; `composite` makes the second a lower row of the first.
    pub fn relate_tolerances(
        &mut self,
        name: &str,
        relating_geometric_tolerance: u64,
        related_geometric_tolerance: u64,
    ) {
        self.add(step::GeometricToleranceRelationship {
            name: name.into(),
            description: String::new(),
            relating_geometric_tolerance,
            related_geometric_tolerance,
        });
    }

    fn toleranced_feature(&mut self, tolerance: &Tolerance) -> u64 {
        let needs_plane =
            tolerance.kind == ToleranceType::LineProfile && self.dialect != Dialect::Ap242;
        if !needs_plane && tolerance.plane.is_empty() {
            return self.feature(&tolerance.items);
        }
        let (feature, plane) = (
            self.new_feature(&tolerance.items),
            self.plain_feature(&tolerance.plane),
        );
        self.relate("affected plane association", feature, plane);
        feature
    }

    fn add_modifiers(&mut self, tolerance: &Tolerance, parts: &mut Vec<RecordPart>) {
        if self.dialect != Dialect::Ap242 {
            let condition = self.material_condition(&tolerance.modifiers, "");
            parts.extend(condition.map(|condition| {
                RecordPart::new(
                    "modified_geometric_tolerance",
                    [Value::enumeration(condition.name())],
                )
            }));
        } else if !tolerance.modifiers.is_empty() {
            let modifiers = tolerance
                .modifiers
                .iter()
                .map(|name| Value::enumeration(name));
            parts.push(RecordPart::new(
                "geometric_tolerance_with_modifiers",
                [Value::list(modifiers)],
            ));
        }
    }

    fn add_extent(&mut self, tolerance: &Tolerance, parts: &mut Vec<RecordPart>) {
        let is_ap242 = self.dialect == Dialect::Ap242;
        if let Some(&length) = tolerance.per_unit.first() {
            parts.push(RecordPart::new(
                "geometric_tolerance_with_defined_unit",
                [Value::Reference(self.measure(length))],
            ));
        }
        let extras = [
            (
                tolerance.per_unit.get(1).copied(),
                "geometric_tolerance_with_defined_area_unit",
                "the second side of its unit area",
            ),
            (
                tolerance.displacement,
                "unequally_disposed_geometric_tolerance",
                "an unequally disposed zone",
            ),
            (
                tolerance.maximum,
                "geometric_tolerance_with_maximum_tolerance",
                "a maximum tolerance",
            ),
        ];
        for (measure, keyword, what) in extras {
            match measure {
                Some(measure) if is_ap242 => {
                    let area = keyword
                        .ends_with("area_unit")
                        .then(|| Value::enumeration("rectangular"));
                    parts.push(RecordPart::new(
                        keyword,
                        area.into_iter()
                            .chain([Value::Reference(self.measure(measure))]),
                    ));
                }
                Some(_) => self.lose(what),
                None => {}
            }
        }
    }

    fn zone(&mut self, tolerance: &Tolerance, id: u64, feature: u64) {
        let Some(form) = tolerance
            .zone
            .as_deref()
            .or(tolerance.projected.as_ref().map(|_| "unknown"))
        else {
            return;
        };
        let form = self.add(step::ToleranceZoneForm { name: form.into() });
        let zone = self.add(step::ToleranceZone {
            name: String::new(),
            description: Some(String::new()),
            of_shape: self.site.shape,
            product_definitional: Logical::False,
            defining_tolerance: vec![id],
            form,
        });
        if let Some((length, start)) = &tolerance.projected {
            let projection_end = if start.is_empty() {
                feature
            } else {
                self.feature(start)
            };
            let boundaries = if self.dialect == Dialect::Ap242 {
                Vec::new()
            } else {
                vec![feature]
            };
            let projected_length = self.measure(*length);
            self.add(step::ProjectedZoneDefinition {
                zone,
                boundaries,
                projection_end,
                projected_length,
            });
        }
    }
}
