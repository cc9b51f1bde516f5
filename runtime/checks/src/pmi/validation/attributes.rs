//! The counts of user defined attributes.

use stepwright_model::Instance;
use stepwright_product::attributes::{Attribute, AttributeTarget, AttributeValue};

use super::Computed;
use crate::pmi::multimap::{MultiMap, distinct};
use crate::{Context, PartId, Reason};

/// The user defined attributes of each part.
pub(super) struct Attributes<'a>(MultiMap<Option<PartId>, &'a Attribute>);

impl<'a> Attributes<'a> {
    pub fn new(attributes: &'a [Attribute]) -> Self {
        let defined = attributes.iter().filter(|it| it.general_property.is_some());
        Self(defined.map(|it| (it.part, it)).collect())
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
                let own = count(&|it| it.target.as_str() == word && !it.is_note);
                let notes = count(&|it| it.is_note && word == "part");
                vec![(own, ""), (own + notes, "counting semantic text")]
            }
            "text" | "integer" | "real" | "boolean" | "measure value" => {
                let is_kind = |it: &Attribute| kind(it) == word && !it.is_note;
                let own = count(&is_kind);
                let measures = count(&|it| kind(it) == "measure value" && word == "real");
                vec![
                    (own, ""),
                    (own + measures, "counting measures"),
                    (count(&|it| kind(it) == word), "counting semantic text"),
                    (
                        count(&|it| is_kind(it) && it.target == AttributeTarget::Part),
                        "counting only those of the part itself",
                    ),
                ]
            }
            _ if name.contains("group") => {
                let groups = all
                    .iter()
                    .filter_map(|it| Some((it.subject, it.group.as_ref()?)));
                vec![(distinct(groups.collect()).len(), "")]
            }
            _ => return Err(Reason::new(format!("no practice defines '{name}'"))),
        }))
    }
}

fn kind(attribute: &Attribute) -> &'static str {
    match attribute.value {
        Some(AttributeValue::Text(_)) => "text",
        Some(AttributeValue::Integer(_)) => "integer",
        Some(AttributeValue::Real(_)) => "real",
        Some(AttributeValue::Boolean(_)) => "boolean",
        _ => "measure value",
    }
}
