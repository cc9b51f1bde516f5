//! The names in reach of one formula or algorithm.

use super::Resolver;
use super::scope::ScopeId;
use crate::diagnostic::{Code, Position, Report};
use crate::ir::{self, ConstantId, EntityId, Expr, Place, Step, TypeId, TypeKind, VariableId};
use crate::syntax::ast::{self, Name};

/// What SELF is.
#[derive(Clone, Copy)]
pub enum This {
    Nothing,
    Instance(EntityId),
    Value(TypeId),
}

/// A parameter or LOCAL of the algorithm with this scope, by its position among them.
pub type Outer = (ScopeId, usize);

/// A variable of an enclosing algorithm that a nested one takes as a further parameter.
#[derive(Clone, Copy, PartialEq)]
pub struct Capture {
    pub outer: Outer,
    pub assigned: bool,
}

/// What a variable's or an alias's name stands for.
pub struct Binding<'a> {
    pub name: &'a str,
    pub value: Expr,
    pub ty: TypeId,
}

pub struct Body<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub scope: ScopeId,
    pub this: This,
    pub variables: Vec<ir::Variable>,
    /// Innermost last.
    pub bindings: Vec<Binding<'a>>,
    /// Present in an algorithm.
    pub frame: Option<Frame>,
    /// The constants that have been mentioned.
    pub constants: Vec<ConstantId>,
    /// How many intervals have the current expression in their item.
    pub intervals: usize,
}

/// What only an algorithm has.
#[derive(Default)]
pub struct Frame {
    /// The variables for its parameters and LOCALs, in source order.
    pub declared: Vec<VariableId>,
    pub captures: Vec<(Capture, VariableId)>,
    pub result: Option<TypeId>,
    /// The entities after a rule's FOR.
    pub populations: Vec<EntityId>,
    pub loops: usize,
}

impl<'r, 'a> Body<'r, 'a> {
    pub fn new(resolver: &'r mut Resolver<'a>, scope: ScopeId, this: This) -> Self {
        Self {
            resolver,
            scope,
            this,
            variables: Vec::new(),
            bindings: Vec::new(),
            frame: None,
            constants: Vec::new(),
            intervals: 0,
        }
    }

    pub fn in_algorithm(&self) -> bool {
        self.frame.is_some()
    }

    pub fn frame(&mut self) -> &mut Frame {
        self.frame.as_mut().expect("statements are in an algorithm")
    }

    pub fn error(&mut self, code: Code, at: Position, message: impl Into<String>) {
        self.resolver.report.error(code, at, message);
    }

    pub fn warn(&mut self, code: Code, at: Position, message: impl Into<String>) {
        self.resolver.report.warn(code, at, message);
    }

    /// A variable that no name is bound to.
    pub fn add_variable(&mut self, name: &str, ty: TypeId) -> VariableId {
        self.variables.push(ir::Variable {
            name: name.to_owned(),
            ty,
            by_reference: false,
        });
        VariableId(self.variables.len() as u32 - 1)
    }

    /// A variable, in reach until its binding is popped.
    pub fn bind(&mut self, name: &'a Name, ty: TypeId) -> VariableId {
        let id = self.add_variable(&name.text, ty);
        self.bindings.push(Binding {
            name: &name.text,
            value: Expr::Variable(id),
            ty,
        });
        id
    }

    pub fn binding(&self, name: &str) -> Option<&Binding<'a>> {
        self.bindings
            .iter()
            .rev()
            .find(|binding| binding.name == name)
    }

    /// The variable of an enclosing algorithm that `name` means, if nothing nearer hides it.
    pub fn outer_variable(&self, name: &str) -> Option<Outer> {
        self.frame.as_ref()?;
        let declared = self.resolver.declared;
        let unhidden = declared
            .outwards(self.scope)
            .take_while(|scope| declared.local(*scope, name).is_none());
        unhidden.skip(1).find_map(|scope| {
            let algorithm = declared.scopes[scope].algorithm?;
            let mut variables = algorithm.parameters.iter().chain(&algorithm.locals);
            Some((
                scope,
                variables.position(|variable| variable.name.text == name)?,
            ))
        })
    }

    /// This algorithm's variable for `outer`, which becomes a capture if it is not its own.
    pub fn reach(&mut self, outer: Outer) -> Option<VariableId> {
        let frame = self.frame.as_ref()?;
        if outer.0 == self.scope {
            return frame.declared.get(outer.1).copied();
        }
        if let Some((_, id)) = frame
            .captures
            .iter()
            .find(|(capture, _)| capture.outer == outer)
        {
            return Some(*id);
        }
        let (name, ty) = self.resolver.outer_declaration(outer);
        let id = self.add_variable(name, ty);
        self.frame().captures.push((
            Capture {
                outer,
                assigned: false,
            },
            id,
        ));
        Some(id)
    }

    /// The part of a variable that `expr` names, which is about to change.
    pub fn place(&mut self, expr: Expr) -> Option<Place> {
        let (base, step) = match expr {
            Expr::Variable(variable) => {
                for (capture, _) in self
                    .frame()
                    .captures
                    .iter_mut()
                    .filter(|(_, id)| *id == variable)
                {
                    capture.assigned = true;
                }
                return Some(Place {
                    variable,
                    path: Vec::new(),
                });
            }
            Expr::Group(base, _) => (base, None),
            Expr::Attribute(base, attribute) => (base, Some(Step::Attribute(attribute))),
            Expr::Index(base, index) => (base, Some(Step::Index(*index))),
            _ => return None,
        };
        let mut place = self.place(*base)?;
        place.path.extend(step);
        Some(place)
    }

    pub fn formula(&mut self, formula: &'a ast::Formula, ty: TypeId) -> ir::Formula {
        let expr = self.value_for(&formula.expr, ty);
        let variables = if self.in_algorithm() {
            Vec::new()
        } else {
            std::mem::take(&mut self.variables)
        };
        ir::Formula {
            text: formula.text.to_owned(),
            variables,
            expr,
        }
    }

    pub fn where_rules(&mut self, rules: &'a [ast::WhereRule]) -> Vec<ir::WhereRule> {
        let logical = self.resolver.intern(TypeKind::Logical);
        let labels = labels(
            rules.iter().map(|rule| &rule.label),
            "wr",
            self.resolver.report,
        );
        let rule = |(rule, label): (&'a ast::WhereRule, _)| ir::WhereRule {
            label,
            formula: self.formula(&rule.formula, logical),
        };
        rules.iter().zip(labels).map(rule).collect()
    }
}

/// The labels of a clause's rules, with `prefix` and its position for a rule that has none.
pub fn labels<'a>(
    written: impl Iterator<Item = &'a Option<Name>>,
    prefix: &str,
    report: &mut Report,
) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let label = |(position, label): (usize, &'a Option<Name>)| match label {
        None => format!("{prefix}{position}"),
        Some(Name { text, at }) => {
            if !seen.insert(text) {
                report.warn(
                    Code::Duplicate,
                    *at,
                    format!("two rules have the label `{text}`"),
                );
            }
            text.clone()
        }
    };
    (1..).zip(written).map(label).collect()
}
