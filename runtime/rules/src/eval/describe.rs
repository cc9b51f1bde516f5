//! Shows values to people.

use stepwright_model::Index;

use super::{Cx, Tag, Value};

const ELEMENTS_SHOWN: usize = 6;
const CHARACTERS_SHOWN: usize = 80;

impl Cx<'_> {
    /// A value in one short line.
    pub fn describe(&self, value: Value) -> String {
        self.describe_to(value, 2)
    }

    fn describe_to(&self, value: Value, depth: u32) -> String {
        if let Some(text) = self.characters(value) {
            let shown: String = text.chars().take(CHARACTERS_SHOWN).collect();
            let more = if shown.len() < text.len() { "..." } else { "" };
            return match value.tag() {
                Tag::Bits => format!("%{shown}{more}"),
                _ => format!("'{shown}{more}'"),
            };
        }
        match value.tag() {
            Tag::True => "TRUE".to_owned(),
            Tag::False => "FALSE".to_owned(),
            Tag::Unknown => "UNKNOWN".to_owned(),
            Tag::Integer => (value.bits() as i64).to_string(),
            Tag::Real => format!("{:?}", f64::from_bits(value.bits())),
            Tag::Item => self.dictionary.symbol(value.symbol()).to_owned(),
            Tag::Instance => {
                let index = value.index();
                format!("#{} {}", self.store.id(index), self.keywords(index))
            }
            Tag::Constructed => {
                let entity = self
                    .layout_of(value)
                    .and_then(|l| l.entities().last().copied());
                let name = entity.map_or("", |entity| self.dictionary.entity(entity).name);
                let contents = self.heap.borrow().contents(value).to_vec();
                format!(
                    "{name}({})",
                    self.listed(contents.into_iter(), value.len(), depth)
                )
            }
            _ if value.is_aggregate() => {
                format!("[{}]", self.listed(self.each(value), value.len(), depth))
            }
            _ => "?".to_owned(),
        }
    }

    fn listed(&self, values: impl Iterator<Item = Value>, count: usize, depth: u32) -> String {
        let shown = values.take(if depth == 0 { 0 } else { ELEMENTS_SHOWN });
        let mut texts: Vec<_> = shown.map(|v| self.describe_to(v, depth - 1)).collect();
        if count > texts.len() {
            texts.push(format!("... {} in all", count));
        }
        texts.join(", ")
    }

    /// An instance's keyword, or those of its parts in parentheses.
    pub(crate) fn keywords(&self, index: Index) -> String {
        let keywords: Vec<_> = self.model.instance(index).keywords().collect();
        match keywords[..] {
            [only] => only.to_owned(),
            _ => format!("({})", keywords.join(" ")),
        }
    }
}
