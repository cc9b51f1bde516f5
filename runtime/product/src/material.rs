//! Materials and densities, after the practice for material identification and density.

use std::ops::RangeInclusive;

use stepwright_common as step;
use stepwright_model::{Instance, ParamView};
use stepwright_slices::Order;

use crate::items::{all_references, of_keyword};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};
use crate::units::{self, UnitKind};
use crate::{Context, PartId, first_name, is_named};

/// From air to beyond osmium, in kg/m³.
const POSSIBLE: RangeInclusive<f64> = 1.0..=30_000.0;

/// The densities of one file, and the names of its materials.
#[derive(Default)]
pub struct Materials<'m> {
    names: MultiMap<Instance<'m>, &'m str>,
    /// Every density, in order of its link to what it describes.
    pub densities: Vec<Density<'m>>,
    densities_of: MultiMap<Instance<'m>, usize>,
    /// What each product definition is made from.
    stock: MultiMap<Instance<'m>, Instance<'m>>,
}

/// A density as a file states it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Density<'m> {
    /// The item that holds the number.
    pub item: Instance<'m>,
    /// The number and its unit, such as `7.85 g·cm^3`.
    pub written: String,
    /// In kg/m³, if there is only one way to read it.
    pub value: Option<f64>,
    /// What is wrong with it.
    pub fault: Option<DensityFault>,
    /// It is stated in the practice's form, not as an attribute that happens to have the name.
    pub follows_practice: bool,
    /// It is that of one body, not of the whole part.
    pub is_local: bool,
}

/// What is wrong with a [`Density`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DensityFault {
    /// The length has the exponent 3 for -3. What is meant is plain.
    ExponentSign,
    /// The unit is missing, or is no mass per volume.
    Unit,
    /// The number is missing, or is one that no material has.
    Value,
}

impl Density<'_> {
    /// Why it cannot be used, or what had to be forgiven.
    pub fn remark(&self) -> Option<String> {
        let written = &self.written;
        Some(match self.fault? {
            DensityFault::ExponentSign => {
                format!("the density {written} has the exponent 3 on its length, where -3 is meant")
            }
            DensityFault::Unit => format!("the density {written} is not a mass per volume"),
            DensityFault::Value => format!("no material has the density {written}"),
        })
    }
}

impl<'m> Materials<'m> {
    /// Reads them all.
    pub fn new(cx: &Context<'m>) -> Self {
        let mut materials = Self::default();
        let model = cx.model();
        for link in model.all::<step::PropertyDefinitionRepresentation>() {
            if !link.is::<step::ShapeDefinitionRepresentation>() {
                materials.add_property(link);
            }
        }
        for usage in model.all::<step::MakeFromUsageOption>() {
            if let (Ok(part), Ok(stock)) = (
                usage.relating_product_definition(),
                usage.related_product_definition(),
            ) {
                materials.stock.add(part, stock);
            }
        }
        for designation in of_keyword(model, "MATERIAL_DESIGNATION") {
            let store = model.store();
            if let Some(&name) = store.params(designation.index()).first()
                && matches!(store.view(name), ParamView::String)
            {
                for subject in all_references(designation) {
                    materials
                        .names
                        .add(definition_of(subject), store.text(name));
                }
            }
        }
        materials
    }

    fn add_property(&mut self, link: step::PropertyDefinitionRepresentation<'m>) -> Option<()> {
        let property = link.definition().ok()?.cast::<step::PropertyDefinition>()?;
        let representation = link.used_representation().ok()?;
        let name = label(property.name());
        let names = [
            name,
            label(property.description()),
            label(representation.name()),
        ];
        let is_called = |wanted| names.iter().any(|name| is_named(name, wanted));
        let is_name = is_called("material name") || is_named(name, "material");
        if !is_name && !is_called("density") {
            return None;
        }
        let subject = property.definition().ok()?;
        let items = references(representation.instance(), "items");
        let definition = definition_of(subject);
        if is_name {
            let text = items
                .iter()
                .find_map(|it| it.cast::<step::DescriptiveRepresentationItem>())?;
            let (own, description) = (label(text.name()), label(text.description()));
            // An attribute repeats its own name in the item, and has the material as the text.
            let own = Some(own).filter(|own| !names.iter().any(|name| is_named(name, own)));
            self.names
                .add(definition, first_name([own, Some(description)]));
        } else {
            let follows_practice = is_named(name, "material property");
            let item = *items.first()?;
            let (written, value, fault) = read_density(item);
            self.densities_of.add(definition, self.densities.len());
            self.densities.push(Density {
                item,
                written,
                value,
                fault,
                follows_practice,
                is_local: subject.is::<step::ShapeAspect>(),
            });
        }
        Some(())
    }

    /// The product definitions that a part is made from.
    pub fn stock_of(&self, cx: &Context<'m>, part: PartId) -> &[Instance<'m>] {
        self.stock.get(cx.assembly()[part].instance())
    }

    /// The names of a part's materials, in the order of the alphabet.
    pub fn names_of(&self, cx: &Context<'m>, part: PartId) -> Vec<String> {
        let assembly = cx.assembly();
        let mut names = self.names.get(assembly[part].instance()).to_vec();
        names.retain(|name| !name.is_empty());
        if names.is_empty() {
            let stock = self.stock_of(cx, part).iter();
            let stock = stock.filter_map(|it| assembly.owner(it.index()));
            names.extend(stock.map(|it| assembly[it].name.as_str()));
        }
        let mut names: Vec<_> = names.into_iter().map(str::to_owned).collect();
        names.order();
        names.dedup();
        names
    }

    /// The densities that are stated for a part, or else for what it is made from.
    pub fn densities_of(&self, cx: &Context<'m>, part: PartId) -> Vec<&Density<'m>> {
        let mut stated = self
            .densities_of
            .get(cx.assembly()[part].instance())
            .to_vec();
        if stated.is_empty() {
            let stock = self.stock_of(cx, part).iter();
            stated.extend(stock.flat_map(|&it| self.densities_of.get(it)));
        }
        stated.into_iter().map(|it| &self.densities[it]).collect()
    }
}

/// The product definition behind a shape or an aspect of one.
fn definition_of(subject: Instance<'_>) -> Instance<'_> {
    let aspect = subject.cast::<step::ShapeAspect>();
    let shape = aspect.and_then(|it| it.of_shape().ok()).or(subject.cast());
    shape.and_then(|it| it.definition().ok()).unwrap_or(subject)
}

fn read_density(item: Instance<'_>) -> (String, Option<f64>, Option<DensityFault>) {
    let Some(number) = units::number(item) else {
        return ("without a number".into(), None, Some(DensityFault::Value));
    };
    let unit = (item.cast::<step::MeasureWithUnit>()).and_then(|it| it.unit_component().ok());
    let Some((factor, elements)) = unit.and_then(elements_of) else {
        return (
            format!("{number}, with no readable unit,"),
            None,
            Some(DensityFault::Unit),
        );
    };
    let symbols: Vec<_> = elements.iter().map(UnitPower::symbol).collect();
    let written = format!("{number} {}", symbols.join("·"));
    let (masses, lengths): (Vec<_>, Vec<_>) = elements.iter().partition(|it| it.is_mass);
    let power = |it: &UnitPower| match it.unit.kind {
        UnitKind::Length => it.exponent,
        UnitKind::Volume => 3.0 * it.exponent,
        _ => f64::NAN,
    };
    let (mass, length, fault) = match (&masses[..], &lengths[..]) {
        ([mass], [length]) if mass.exponent == 1.0 && power(length).abs() == 3.0 => (
            mass,
            length,
            (power(length) > 0.0).then_some(DensityFault::ExponentSign),
        ),
        _ => return (written, None, Some(DensityFault::Unit)),
    };
    // Units are in grams and millimetres, and 1 g/mm³ is a million kg/m³.
    let volume = length.unit.factor.powf(length.exponent.abs());
    let value = number * factor * (1e6 * mass.unit.factor / volume);
    match POSSIBLE.contains(&value) {
        true => (written, Some(value), fault),
        false => (written, None, Some(DensityFault::Value)),
    }
}

/// One factor of a derived unit.
struct UnitPower {
    unit: units::Unit,
    exponent: f64,
    is_mass: bool,
}

impl UnitPower {
    fn symbol(&self) -> String {
        let name = match self.unit.name.strip_suffix("gram") {
            Some(prefix) if prefix.len() < 2 => format!("{prefix}g"),
            _ => self.unit.name.to_lowercase(),
        };
        match self.exponent {
            1.0 => name,
            exponent => format!("{name}^{exponent}"),
        }
    }
}

/// The factors of a derived unit, and the size of a unit that is converted from one.
fn elements_of(unit: Instance<'_>) -> Option<(f64, Vec<UnitPower>)> {
    let (factor, derived) = match unit.cast::<step::ConversionBasedUnit>() {
        Some(converted) => {
            let conversion = converted.conversion_factor().ok()?;
            (
                units::number(conversion.instance())?,
                conversion.unit_component().ok()?,
            )
        }
        None => (1.0, unit),
    };
    let element = |element: Instance<'_>| {
        let element = element.cast::<step::DerivedUnitElement>()?;
        let named = element.unit().ok()?.instance();
        let unit = units::unit(named).ok()?;
        let is_gram = named.is::<step::SiUnit>() && unit.name.ends_with("gram");
        // A unit that is only named, and converted from nothing, has no known size.
        let is_converted = named.is::<step::MassUnit>() && named.is::<step::ConversionBasedUnit>();
        Some(UnitPower {
            is_mass: is_gram || (is_converted && unit.kind == UnitKind::Other),
            exponent: element.exponent().ok()?,
            unit,
        })
    };
    let elements: Option<Vec<_>> = all_references(derived).into_iter().map(element).collect();
    Some((factor, elements.filter(|it| !it.is_empty())?))
}
