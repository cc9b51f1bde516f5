//! Sizes and locations.

use stepwright_common::{AngleRelator, owned as step};

use super::{Dialect, Item, Measure, Writer};

#[derive(Debug, Clone, Default)]
pub struct Dimension {
    /// Such as `diameter`, `linear distance` or `angle`.
    pub name: String,
    /// What a size measures, or where a location starts.
    pub from: Vec<Item>,
    /// Where a location ends.
    pub to: Option<Vec<Item>>,
    pub nominal: Option<Measure>,
    /// The lower and the upper.
    pub limits: [Option<Measure>; 2],
    /// The lower and the upper, from the nominal.
    pub deviations: Option<[Measure; 2]>,
    /// The fundamental deviation, hole or shaft, the grade, and the standard.
    pub fit: Option<[String; 4]>,
    /// Such as `maximum`.
    pub qualifier: Option<String>,
    /// `theoretical` for a basic dimension, `auxiliary` for a reference one.
    pub note: Option<&'static str>,
    pub directed: bool,
    /// Which angle, if it is one.
    pub angle: Option<AngleRelator>,
}

impl Writer<'_, '_> {
    pub fn dimension(&mut self, dimension: &Dimension) -> u64 {
        let id = self.bare_dimension(dimension);
        let is_ap242 = self.dialect == Dialect::Ap242;
        let values = [
            ("lower limit", dimension.limits[0]),
            ("upper limit", dimension.limits[1]),
            ("nominal value", dimension.nominal),
        ];
        let mut items = Vec::new();
        for (name, value) in values {
            let Some(value) = value else { continue };
            if !is_ap242 && value.value <= 0.0 {
                self.lose(format!("a {name} that is not above zero"));
            } else if self.dialect == Dialect::Ap224 && items.len() == 2 {
                // The middle of the limits says nothing that they do not.
                let middle = dimension
                    .limits
                    .iter()
                    .flatten()
                    .map(|it| it.value / 2.0)
                    .sum::<f64>();
                if (value.value - middle).abs() > 1e-9 * middle {
                    self.lose("a nominal value beside two limits");
                }
            } else {
                // Before AP242 a dimension holds only measures, so its note qualifies one.
                let qualifier = dimension
                    .note
                    .filter(|_| !is_ap242)
                    .or(dimension.qualifier.as_deref());
                items.push(self.measure_item(
                    name,
                    value,
                    qualifier.filter(|_| name == "nominal value"),
                ));
            }
        }
        if let Some(note) = dimension.note.filter(|_| is_ap242) {
            items.push(self.add(step::DescriptiveRepresentationItem {
                name: "dimensional note".into(),
                description: note.into(),
            }));
        }
        if !items.is_empty() {
            let context_of_items = self.site.context;
            let representation = self.add(step::ShapeDimensionRepresentation {
                name: String::new(),
                items,
                context_of_items,
            });
            self.add(step::DimensionalCharacteristicRepresentation {
                dimension: id,
                representation,
            });
        }
        if let Some(range) = self.range(dimension) {
            self.add(step::PlusMinusTolerance {
                range,
                toleranced_dimension: id,
            });
        }
        id
    }

    fn range(&mut self, dimension: &Dimension) -> Option<u64> {
        match (dimension.deviations, dimension.fit.clone()) {
            (Some([lower, upper]), fit) if lower.value < upper.value => {
                if fit.is_some() {
                    self.lose("a fit beside a plus and minus tolerance");
                }
                let (lower_bound, upper_bound) = (self.measure(lower), self.measure(upper));
                Some(self.add(step::ToleranceValue {
                    lower_bound,
                    upper_bound,
                }))
            }
            (deviations, fit) => {
                if deviations.is_some() {
                    self.lose("a tolerance whose lower bound is not below its upper");
                }
                let [form_variance, zone_variance, grade, source] = fit?;
                Some(self.add(step::LimitsAndFits {
                    form_variance,
                    zone_variance,
                    grade,
                    source,
                }))
            }
        }
    }

    fn bare_dimension(&mut self, dimension: &Dimension) -> u64 {
        let name = dimension.name.clone();
        let Some(to) = &dimension.to else {
            let applies_to = self.feature(&dimension.from);
            return match dimension.angle {
                Some(angle_selection) => self.add(step::AngularSize {
                    applies_to,
                    name,
                    angle_selection,
                }),
                None => self.add(step::DimensionalSize { applies_to, name }),
            };
        };
        let (relating_shape_aspect, related_shape_aspect) =
            (self.plain_feature(&dimension.from), self.feature(to));
        let description = Some(String::new());
        match dimension.angle {
            Some(angle_selection) => self.add(step::AngularLocation {
                name,
                description,
                relating_shape_aspect,
                related_shape_aspect,
                angle_selection,
            }),
            None if dimension.directed => self.add(step::DirectedDimensionalLocation {
                name,
                description,
                relating_shape_aspect,
                related_shape_aspect,
            }),
            None => self.add(step::DimensionalLocation {
                name,
                description,
                relating_shape_aspect,
                related_shape_aspect,
            }),
        }
    }
}
