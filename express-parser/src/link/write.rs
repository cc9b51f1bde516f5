//! Writes the long form: the text of each declaration, with as few edits as will do.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use stepwright_slices::Order;

use super::units::{Unit, UnitId, Units};
use crate::diagnostic::{Position, Report};
use crate::ir::TypeId;
use crate::resolve::{Item, Mention};
use crate::syntax::scan;

/// A part of a source, and what replaces it.
pub type Edit = (Range<usize>, String);

pub struct Writer<'a> {
    pub units: &'a Units<'a>,
    pub kept: &'a FixedBitSet,
    pub names: &'a [String],
}

impl Writer<'_> {
    pub fn long_form(&self) -> String {
        let schemas = &self.units.resolved.schemas;
        let mut text = format!(
            "(* A long form, linked by stepwright. *)\n\nSCHEMA {};\n\n",
            schemas[0]
        );
        let (constants, others): (Vec<UnitId>, Vec<UnitId>) =
            (self.kept.ones()).partition(|id| matches!(self.units[*id].item, Item::Constant(_)));
        if !constants.is_empty() {
            text += "CONSTANT\n";
            for id in constants {
                text += &format!("  {}\n", self.declaration(id));
            }
            text += "END_CONSTANT;\n\n";
        }
        for id in others {
            let origin = self.units[id].schema.index();
            if origin != 0 {
                text += &format!("-- From {}\n", schemas[origin]);
            }
            text += &self.declaration(id);
            text += "\n\n";
        }
        text.replace("\r\n", "\n") + "END_SCHEMA;\n"
    }

    /// Warns of the strings whose schema lacks the name, unless the long form has it.
    pub fn warn_of_doubtful_strings(&self, report: &mut Report) {
        let kept = || self.kept.ones();
        let names: FxHashSet<&String> = kept().map(|id| &self.names[id]).collect();
        for (at, mention) in kept().flat_map(|id| self.units.mentions(id)) {
            if let Mention::Doubt {
                name,
                code,
                message,
            } = mention
                && !names.contains(name)
            {
                report.warn(*code, *at, message);
            }
        }
    }

    /// A unit's name in the long form, in the letter case of its declaration if it is unchanged.
    pub(super) fn spelling(&self, id: UnitId) -> &str {
        let name = self.units[id].name;
        match self.names[id] == name.text {
            true => self.word(name.at),
            false => &self.names[id],
        }
    }

    fn word(&self, at: Position) -> &str {
        scan::word(&self.units.sources[at.file].text[at.offset..])
    }

    fn declaration(&self, id: UnitId) -> String {
        let Unit {
            item,
            name,
            span,
            list,
            ..
        } = &self.units[id];
        let source = &self.units.sources[name.at.file].text;
        // Of two edits that start together, the one that was made first counts.
        let mut edits = self.respelled_sums(id);
        edits.extend(self.renaming(name.at, id));
        let mentions = self.units.mentions(id);
        edits.extend(mentions.filter_map(|(at, mention)| self.edit(*at, mention)));
        self.respell_literals(source, span, &mut edits);
        edits.extend(list.clone().map(|list| match *item {
            Item::Entity(entity) if source[list.end..].starts_with(';') => {
                (list, self.supertype_clause(entity))
            }
            Item::Entity(entity) => (list, self.supertype_clause(entity) + "\n  "),
            Item::Type(ty) => (list, self.constructed(ty)),
            _ => unreachable!("only entities and types have lists"),
        }));
        edits.order_by_key(|(range, _)| range.start);

        let (mut text, mut copied) = (String::new(), span.start);
        for (range, new) in edits {
            if range.start >= copied {
                text += &source[copied..range.start];
                text += &new;
                copied = range.end;
            }
        }
        text += &source[copied..span.end];
        if let Item::Entity(entity) = *item {
            text += &self.total_over(entity, self.spelling(id));
        }
        text
    }

    fn edit(&self, at: Position, mention: &Mention) -> Option<Edit> {
        match *mention {
            Mention::Name(item) => self.renaming(at, self.units.id(item)?),
            Mention::Item {
                ty,
                is_told_by_scope,
            } if is_told_by_scope || self.is_contested(ty, self.word(at)) => {
                let (ty, item) = (self.units.id(Item::Type(ty))?, self.word(at));
                let qualified = format!("{}.{item}", self.spelling(ty));
                Some((at.offset..at.offset + item.len(), qualified))
            }
            _ => None,
        }
    }

    /// Whether the long form may have another meaning for the bare `item` of `ty`: the same item
    /// in an extension's list, or a constant of another schema.
    fn is_contested(&self, ty: TypeId, item: &str) -> bool {
        let is_constant = |id: &UnitId| matches!(self.units[*id].item, Item::Constant(_));
        let mut constants = self.kept.ones().take_while(is_constant);
        (self.units.constructed(ty)).is_some_and(|it| it.extensible || it.based_on.is_some())
            || constants.any(|id| self.names[id].eq_ignore_ascii_case(item))
    }

    fn renaming(&self, at: Position, id: UnitId) -> Option<Edit> {
        let (old, new) = (self.word(at), &self.names[id]);
        let range = at.offset..at.offset + old.len();
        (!old.eq_ignore_ascii_case(new)).then(|| (range, self.spelling(id).to_owned()))
    }

    /// Where no literal of a sum can be mended alone, its first operand becomes the whole string.
    fn respelled_sums(&self, id: UnitId) -> Vec<Edit> {
        let mut edits = Vec::new();
        for (_, mention) in self.units.mentions(id) {
            if let Mention::Sum {
                operands,
                item,
                suffix,
                name,
                has_whole_prefix,
            } = mention
                && let Some(named) = self.units.id(*item)
                && (!has_whole_prefix || self.names[named] != *name)
            {
                let mut whole = self.literal(*item, suffix);
                for at in operands {
                    let rest = &self.units.sources[at.file].text[at.offset..];
                    let length = scan::tokens(rest).next().map_or(0, |token| token.end);
                    let new = whole.take().unwrap_or_else(|| "''".to_owned());
                    edits.push((at.offset..at.offset + length, new));
                }
            }
        }
        edits
    }
}
