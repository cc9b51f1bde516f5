//! What the resolver notes about the text for the linker, which copies that text.

use super::Resolver;
use super::scope::{Item, ScopeId};
use crate::diagnostic::{Code, Position};
use crate::ir::TypeId;
use crate::syntax::ast::Name;

pub enum Mention {
    /// The name of a declaration.
    Name(Item),
    /// An enumeration item, written without its type.
    Item {
        ty: TypeId,
        /// Whether only the scope tells it from an item of another enumeration.
        is_told_by_scope: bool,
    },
    /// A type or a role, in a sum of strings that holds a constant.
    Sum {
        operands: Vec<Position>,
        item: Item,
        /// What the sum calls it, in lower case.
        name: String,
        /// `.ATTRIBUTE` in a role.
        suffix: String,
        /// Whether one literal holds the schema's name and the full stop after it.
        has_whole_prefix: bool,
    },
    /// A string that is right only if the long form comes to have `name`, and the warning if not.
    Doubt {
        name: String,
        code: Code,
        message: String,
    },
}

impl Resolver<'_> {
    pub(super) fn mention(&mut self, at: Position, mention: Mention) {
        if self.declared.is_linked {
            self.mentions.push((at, mention));
        }
    }

    /// What `name` means in `scope`, where the text does mean a declaration by it.
    pub(super) fn mentioned(&mut self, scope: ScopeId, name: &Name) -> Option<Item> {
        let item = self.declared.lookup(scope, &name.text)?;
        self.mention(name.at, Mention::Name(item));
        Some(item)
    }
}
