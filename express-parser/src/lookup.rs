//! Questions about the IR that the resolver and the inspector both ask.

use crate::ir::{Expr, Operator, Schema, TypeId, TypeKind};

/// Constants may be sums of each other, which doubles the work at each level.
const MAX_STEPS: u32 = 600;

impl Schema {
    /// The name of the source schema that declares `name`.
    pub(crate) fn origin(&self, name: &str) -> &str {
        &self.schemas[self.origins.get(name).map_or(0, |origin| origin.index())]
    }

    /// What the values of `ty` are, past any `TYPE a = b`.
    pub(crate) fn underlying(&self, mut ty: TypeId) -> &TypeKind {
        loop {
            match &self.types[ty.index()].kind {
                TypeKind::Defined(next) => ty = *next,
                kind => return kind,
            }
        }
    }

    /// The text of a sum of string literals and constants.
    pub(crate) fn constant_string(&self, expr: &Expr) -> Option<String> {
        let (mut text, mut waiting) = (String::new(), vec![expr]);
        for _ in 0..MAX_STEPS {
            match waiting.pop() {
                None => return Some(text),
                Some(Expr::String(part)) => text += part,
                Some(Expr::Constant(id)) => waiting.push(&self.constants[id.index()].formula.expr),
                Some(Expr::Binary(Operator::Add, left, right)) => {
                    waiting.extend([&**right, &**left])
                }
                Some(_) => break,
            }
        }
        None
    }
}
