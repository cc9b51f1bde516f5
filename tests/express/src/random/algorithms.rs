//! Makes random functions and global rules, whose statements always end.

use super::Kind::List;
use super::code::{Coder, binary, unary};
use super::{Algorithm, Expr, Statement, Type};

impl Coder<'_> {
    pub(super) fn function(&mut self) -> Algorithm {
        self.variables = vec![self.any_entity()];
        let second = self.rng.bool().then(|| self.any_type());
        self.variables.extend(second);
        let result = self.any_type();
        let mut function = self.algorithm(Some(result.clone()));
        function
            .body
            .push(Statement::Return(self.assigned(&result, 1)));
        function
    }

    pub(super) fn global_rule(&mut self, clauses: usize) -> Algorithm {
        self.has_extents = true;
        let rule = self.algorithm(None);
        Algorithm {
            clauses: self.clauses(clauses),
            ..rule
        }
    }

    fn algorithm(&mut self, result: Option<Type>) -> Algorithm {
        let parameters = self.variables.clone();
        let types = [
            result.clone().unwrap_or(Type::Logical),
            self.any_type(),
            self.any_type(),
        ];
        let locals = types.map(|ty| {
            let first = self.assigned(&ty, 1);
            self.variables.push(ty.clone());
            (ty, first)
        });
        self.assignable = self.variables.len();
        let body = self.block(result.as_ref(), 2);
        Algorithm {
            parameters,
            locals: locals.into(),
            body,
            result,
            clauses: Vec::new(),
        }
    }

    fn block(&mut self, result: Option<&Type>, depth: u32) -> Vec<Statement> {
        (0..self.rng.usize(1..4))
            .map(|_| self.statement(result, depth))
            .collect()
    }

    fn statement(&mut self, result: Option<&Type>, depth: u32) -> Statement {
        let variable = self.rng.usize(..self.assignable);
        let ty = self.variables[variable].clone();
        match (self.rng.u8(..10), result, &ty) {
            (0..2, ..) if depth > 0 => {
                let condition = self.assigned(&Type::Logical, 2);
                Statement::If(
                    condition,
                    self.block(result, depth - 1),
                    self.block(result, 0),
                )
            }
            (2..5, ..) if depth > 0 => {
                let last = match self.rng.usize(..2 * self.schema.entities.len()) {
                    entity if self.has_extents && entity < self.schema.entities.len() => {
                        unary("SIZEOF", Expr::Extent(entity))
                    }
                    _ => binary(
                        "MOD",
                        unary("ABS", self.assigned(&Type::Integer, 1)),
                        Expr::Integer(4),
                    ),
                };
                self.variables.push(Type::Integer);
                let [proceed, stop] = [(); 2]
                    .map(|()| (self.rng.u8(..4) == 0).then(|| self.assigned(&Type::Logical, 1)));
                let body = self.block(result, depth - 1);
                self.variables.pop();
                Statement::Repeat(self.variables.len(), last, proceed, stop, body)
            }
            (5, ..) if self.variables.len() > self.assignable => {
                self.one_of(&[Statement::Escape, Statement::Skip])
            }
            (6, Some(result), _) if depth < 2 => Statement::Return(self.assigned(result, 1)),
            (7..9, _, Type::Aggregate(List, element))
                if let Some(value) = self.existing(element) =>
            {
                let size = unary("SIZEOF", Expr::Variable(variable));
                let has_first = binary(">", size, Expr::Integer(0));
                Statement::If(
                    has_first,
                    vec![Statement::AssignFirst(variable, value)],
                    Vec::new(),
                )
            }
            _ if self.variables.len() > self.assignable => self.in_loop(variable, &ty),
            _ => Statement::Assign(variable, self.assigned(&ty, 2)),
        }
    }

    /// An assignment that cannot make a value grow without measure, however often it runs.
    fn in_loop(&mut self, variable: usize, ty: &Type) -> Statement {
        let value = self.assigned(ty, 2);
        let size = match ty {
            Type::Aggregate(..) => "SIZEOF",
            Type::Text => "LENGTH",
            Type::Integer => "ABS",
            _ => return Statement::Assign(variable, value),
        };
        let is_small = binary("<", unary(size, value.clone()), Expr::Integer(40));
        Statement::If(
            is_small,
            vec![Statement::Assign(variable, value)],
            Vec::new(),
        )
    }
}
