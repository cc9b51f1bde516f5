//! Rewrites the strings that name types and roles.
//!
//! In a long form, TYPEOF and ROLESOF know one schema. So `'MODULE.NAME'` must become
//! `'MAIN.NAME'` wherever it stands, since a string may reach its test through a constant or a
//! parameter.

use std::ops::Range;

use super::write::{Edit, Writer};
use crate::resolve::Item;
use crate::syntax::scan;

/// Published schemas break long names over lines, as sums of up to so many literals.
const MOST_PIECES: usize = 4;

impl Writer<'_> {
    /// The edits for the literals in `text[span]`.
    pub(super) fn respell_literals(&self, text: &str, span: &Range<usize>, edits: &mut Vec<Edit>) {
        let tokens = scan::tokens(&text[span.clone()]);
        let tokens: Vec<_> = tokens
            .map(|token| span.start + token.start..span.start + token.end)
            .collect();
        let inside = |token: &Range<usize>| {
            let is_literal = text.as_bytes()[token.start] == b'\'';
            is_literal.then(|| token.start + 1..token.end - 1)
        };
        for (position, token) in tokens.iter().enumerate() {
            let Some(first) = inside(token) else { continue };
            let further = tokens[position + 1..].chunks_exact(2);
            let further =
                further.map_while(|it| inside(&it[1]).filter(|_| &text[it[0].clone()] == "+"));
            let pieces: Vec<_> = [first]
                .into_iter()
                .chain(further)
                .take(MOST_PIECES)
                .collect();
            let texts: Vec<&str> = pieces.iter().map(|piece| &text[piece.clone()]).collect();
            let Some((mut length, mut new)) = self.new_start(&texts) else {
                continue;
            };
            // The first piece gets the new start, and the others lose their share of the old.
            for piece in pieces {
                let share = length.min(piece.len());
                if share > 0 {
                    edits.push((piece.start..piece.start + share, std::mem::take(&mut new)));
                }
                length -= share;
            }
        }
    }

    /// How many bytes to replace at the start of a sum of literals, and by what.
    fn new_start(&self, pieces: &[&str]) -> Option<(usize, String)> {
        let declared = self.units.declared;
        let sum = pieces.concat();
        let prefix = &sum[..sum.find('.')?];
        let schema = declared.schema_named(&prefix.to_ascii_lowercase())?;
        // The last pieces may be further elements of a set, and no part of this name.
        let named = (1..=pieces.len()).rev().find_map(|count| {
            let end = pieces[..count].iter().map(|piece| piece.len()).sum();
            let name = scan::word(sum.get(prefix.len() + 1..end)?);
            let item = declared.local(schema, &name.to_ascii_lowercase())?;
            Some((name, self.units.id(item).filter(|_| item.is_named_type())?))
        });
        let is_upper_case = !prefix.bytes().any(|byte| byte.is_ascii_lowercase());
        let main = &self.units.resolved.schemas[0];
        let (length, new) = match named {
            Some((name, id)) if !name.eq_ignore_ascii_case(&self.names[id]) => (
                prefix.len() + 1 + name.len(),
                format!("{main}.{}", self.names[id]),
            ),
            // A text such as 'parts.csv' only looks like a name.
            None if !is_upper_case => return None,
            _ if schema == 0 => return None,
            _ => (prefix.len(), main.clone()),
        };
        match is_upper_case {
            true => Some((length, new.to_ascii_uppercase())),
            false => Some((length, new)),
        }
    }

    /// The literal for a type or a role.
    pub(super) fn literal(&self, item: Item, suffix: &str) -> Option<String> {
        let main = &self.units.resolved.schemas[0];
        let name = &self.names[self.units.id(item)?];
        Some(format!("'{main}.{name}{suffix}'").to_ascii_uppercase())
    }
}
