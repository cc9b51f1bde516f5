//! Statements.

use super::body::{Binding, Body};
use crate::diagnostic::{Code, Position};
use crate::ir::{self, Builtin, Expr, Operator, Place, Statement, TypeKind};
use crate::syntax::MAX_HEIGHT;
use crate::syntax::ast::{self, ExprKind, Name};

impl<'a> Body<'_, 'a> {
    pub fn block(&mut self, statements: &'a [ast::Statement]) -> Vec<Statement> {
        let mut block = Vec::with_capacity(statements.len());
        for statement in statements {
            let lowered = self.statement(statement, &mut block);
            block.extend(lowered);
        }
        block
    }

    /// What comes of `statement`, after anything that it adds to `block` itself.
    fn statement(
        &mut self,
        statement: &'a ast::Statement,
        block: &mut Vec<Statement>,
    ) -> Option<Statement> {
        Some(match statement {
            ast::Statement::Assign(target, value) => self.assignment(target, value)?,
            ast::Statement::Call(name, arguments) => self.procedure_call(name, arguments)?,
            ast::Statement::Alias(name, target, body) => {
                self.alias(name, target, body, block);
                return None;
            }
            ast::Statement::If(condition, then, otherwise) => Statement::If(
                self.condition(condition),
                self.block(then),
                self.block(otherwise),
            ),
            ast::Statement::Case(selector, actions, otherwise) => {
                let (selector, ty) = self.typed(selector, None);
                let actions = actions.iter().map(|(labels, action)| {
                    (
                        labels
                            .iter()
                            .map(|label| self.value_for(label, ty))
                            .collect(),
                        self.block(action),
                    )
                });
                Statement::Case(selector, actions.collect(), self.block(otherwise))
            }
            ast::Statement::Repeat(repeat) => Statement::Repeat(Box::new(self.repeat(repeat))),
            ast::Statement::Return(at, value) => match (self.frame().result, value) {
                (Some(ty), Some(value)) => Statement::Return(Some(self.value_for(value, ty))),
                (None, None) => Statement::Return(None),
                (Some(_), None) => self.misplaced(*at, "a function's RETURN needs a value")?,
                (None, Some(_)) => self.misplaced(*at, "only a function returns a value")?,
            },
            ast::Statement::Escape(at) | ast::Statement::Skip(at) if self.frame().loops == 0 => {
                self.misplaced(*at, "ESCAPE and SKIP belong inside a REPEAT")?
            }
            ast::Statement::Escape(_) => Statement::Escape,
            ast::Statement::Skip(_) => Statement::Skip,
        })
    }

    fn misplaced(&mut self, at: Position, message: &str) -> Option<Statement> {
        self.error(Code::Misuse, at, message);
        None
    }

    /// The place that `target`, written at `at`, names.
    pub fn required_place(&mut self, at: Position, target: Expr) -> Option<Place> {
        // An unresolved name has had its own diagnostic.
        let explained = target == Expr::Indeterminate && self.resolver.report.has_errors();
        let place = self.place(target);
        if place.is_none() && !explained {
            self.error(
                Code::Misuse,
                at,
                "only a variable, or an element or attribute of one, can be changed",
            );
        }
        place
    }

    fn assignment(&mut self, target: &'a ast::Expr, value: &'a ast::Expr) -> Option<Statement> {
        let (lowered, ty) = self.typed(target, None);
        let value = self.value_for(value, ty);
        let range = match &target.kind {
            ExprKind::Slice(parts) => Some((&parts[0], &parts[1], &parts[2])),
            ExprKind::Index(base, index) => Some((&**base, &**index, &**index)),
            _ => None,
        };
        if let Some((base, from, to)) = range
            && matches!(
                self.resolver.underlying(ty),
                TypeKind::String(_) | TypeKind::Binary(_)
            )
        {
            let (whole, whole_type) = self.typed(base, None);
            let text = match self.resolver.underlying(whole_type) {
                TypeKind::String(_) => Some((Expr::String(String::new()), Builtin::Length)),
                TypeKind::Binary(_) => Some((Expr::Bits(String::new()), Builtin::Blength)),
                _ => None,
            };
            if let Some((empty, length)) = text {
                let spliced = splice(
                    &whole,
                    (self.expr(from), self.expr(to)),
                    value,
                    &empty,
                    length,
                );
                return Some(Statement::Assign(
                    self.required_place(base.at, whole)?,
                    spliced,
                ));
            }
        }
        Some(Statement::Assign(
            self.required_place(target.at, lowered)?,
            value,
        ))
    }

    fn alias(
        &mut self,
        name: &'a Name,
        target: &'a ast::Expr,
        body: &'a [ast::Statement],
        block: &mut Vec<Statement>,
    ) {
        let (mut value, ty) = self.typed(target, None);
        // The indices are evaluated once, so that the alias stays with the element that it named.
        let (mut part, mut height) = (&mut value, 1);
        loop {
            part = match part {
                Expr::Attribute(base, _) | Expr::Group(base, _) => base,
                Expr::Index(base, index) => {
                    let integer = self.resolver.intern(TypeKind::Integer);
                    let variable = self.add_variable(&format!("{}_index", name.text), integer);
                    let index = std::mem::replace(&mut **index, Expr::Variable(variable));
                    block.push(Statement::Assign(
                        Place {
                            variable,
                            path: Vec::new(),
                        },
                        index,
                    ));
                    base
                }
                Expr::Variable(_) | Expr::Constant(_) | Expr::Extent(_) | Expr::Indeterminate => {
                    break;
                }
                _ => {
                    self.error(
                        Code::Misuse,
                        target.at,
                        "an ALIAS names a variable, or an element or attribute of one",
                    );
                    break;
                }
            };
            height += 1;
        }
        if height > MAX_HEIGHT {
            self.error(
                Code::Misuse,
                target.at,
                format!("this ALIAS has more than {MAX_HEIGHT} qualifiers"),
            );
            value = Expr::Indeterminate;
        }
        self.bindings.push(Binding {
            name: &name.text,
            value,
            ty,
        });
        block.extend(self.block(body));
        self.bindings.pop();
    }

    fn repeat(&mut self, repeat: &'a ast::Repeat) -> ir::Repeat {
        let counter = repeat.counter.as_ref().map(|counter| {
            let number = self.resolver.intern(TypeKind::Number);
            let (from, to) = (
                self.value_for(&counter.from, number),
                self.value_for(&counter.to, number),
            );
            let step = counter
                .step
                .as_ref()
                .map_or(Expr::Integer(1), |step| self.value_for(step, number));
            ir::Counter {
                variable: self.bind(&counter.variable, number),
                from,
                to,
                step,
            }
        });
        let while_condition = repeat
            .while_condition
            .as_ref()
            .map(|condition| self.condition(condition));
        let until_condition = repeat
            .until_condition
            .as_ref()
            .map(|condition| self.condition(condition));
        self.frame().loops += 1;
        let body = self.block(&repeat.body);
        self.frame().loops -= 1;
        if counter.is_some() {
            self.bindings.pop();
        }
        ir::Repeat {
            counter,
            while_condition,
            until_condition,
            body,
        }
    }
}

/// `whole`, a string or binary, with `value` in place of the range `from` to `to`.
fn splice(
    whole: &Expr,
    (from, to): (Expr, Expr),
    value: Expr,
    empty: &Expr,
    length: Builtin,
) -> Expr {
    let binary = |operator, left, right| Expr::Binary(operator, Box::new(left), Box::new(right));
    let part = |from, to| {
        let slice = Expr::Slice(Box::new(whole.clone()), Box::new(from), Box::new(to));
        Expr::Builtin(Builtin::Nvl, vec![slice, empty.clone()])
    };
    let before = part(
        Expr::Integer(1),
        binary(Operator::Subtract, from, Expr::Integer(1)),
    );
    let after = part(
        binary(Operator::Add, to, Expr::Integer(1)),
        Expr::Builtin(length, vec![whole.clone()]),
    );
    binary(Operator::Add, binary(Operator::Add, before, value), after)
}
