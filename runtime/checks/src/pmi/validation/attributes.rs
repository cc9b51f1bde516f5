//! The counts of user defined attributes.

use stepwright_common as step;
use stepwright_model::Instance;

use super::{Computed, Links};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::references;
use crate::{Context, PartId, Reason, is_named, units};

/// The user defined attributes of each part.
pub(super) struct Attributes(MultiMap<Option<PartId>, Attribute>);

struct Attribute {
    /// What it is attached to: `part`, `instance`, `solid`, `face`, `edge` or `vertex`.
    place: &'static str,
    /// Its type: `text`, `integer`, `real`, `boolean` or `measure value`.
    kind: &'static str,
    is_note: bool,
}

impl Attributes {
    pub fn new<'m>(cx: &Context<'m>, links: &Links<'m>) -> Self {
        let mut attributes = MultiMap::default();
        for described in &links.properties {
            if links.general_names.get(described.property).is_empty() {
                continue;
            }
            if let Some(&item) = described.items().first() {
                let attribute = Attribute {
                    place: place(links, described.subject),
                    kind: kind(item),
                    is_note: links.is_called(described, |name| is_named(name, "semantic text")),
                };
                attributes.add(cx.part_of(described.subject), attribute);
            }
        }
        Self(attributes)
    }

    pub fn count<'m>(
        &self,
        cx: &Context<'m>,
        name: &str,
        subject: Instance<'m>,
    ) -> Result<Computed, Reason> {
        let all = self.0.get(cx.part_of(subject));
        let count = |test: &dyn Fn(&Attribute) -> bool| all.iter().filter(|it| test(it)).count();
        let word = name.strip_suffix(" user attributes").unwrap_or_default();
        Ok(Computed::Count(match word {
            "part" | "instance" | "solid" | "face" | "edge" | "vertex" => {
                let own = count(&|it| it.place == word && !it.is_note);
                let notes = count(&|it| it.is_note && word == "part");
                vec![(own, ""), (own + notes, "counting semantic text")]
            }
            "text" | "integer" | "real" | "boolean" | "measure value" => {
                let is_kind = |it: &Attribute| it.kind == word && !it.is_note;
                let own = count(&is_kind);
                let measures = count(&|it| it.kind == "measure value" && word == "real");
                vec![
                    (own, ""),
                    (own + measures, "counting measures"),
                    (count(&|it| it.kind == word), "counting semantic text"),
                    (
                        count(&|it| is_kind(it) && it.place == "part"),
                        "counting only those of the part itself",
                    ),
                ]
            }
            _ if name.contains("group") => {
                return Err(Reason::new("groups of attributes are not read"));
            }
            _ => return Err(Reason::new(format!("no practice defines '{name}'"))),
        }))
    }
}

fn place<'m>(links: &Links<'m>, subject: Instance<'m>) -> &'static str {
    if subject.is::<step::ProductDefinitionRelationship>() {
        return "instance";
    } else if !subject.is::<step::ShapeAspect>() {
        return "part";
    }
    let used = links
        .usages
        .get(subject)
        .iter()
        .flat_map(|it| references(it.instance(), "identified_item"));
    let shapes = links
        .properties_of
        .get(subject)
        .iter()
        .flat_map(|it| it.items());
    let mut places = used.chain(shapes).filter_map(|item| match item {
        it if it.is::<step::SolidModel>() => Some("solid"),
        it if it.is::<step::Face>() => Some("face"),
        it if it.is::<step::Edge>() => Some("edge"),
        it if it.is::<step::Vertex>() => Some("vertex"),
        _ => None,
    });
    places.next().unwrap_or_default()
}

fn kind(item: Instance<'_>) -> &'static str {
    match item {
        it if it.is::<step::DescriptiveRepresentationItem>() => "text",
        it if it.is::<step::IntegerRepresentationItem>() => "integer",
        it if it.is::<step::RealRepresentationItem>() => "real",
        it if it.is::<step::BooleanRepresentationItem>() => "boolean",
        it if it.is::<step::MeasureWithUnit>() => "measure value",
        // AP214 has one item for both kinds of number.
        it => match units::number(it) {
            Some(number) if number.fract() == 0.0 => "integer",
            Some(_) => "real",
            None => "",
        },
    }
}
