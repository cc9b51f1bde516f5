//! Constants, functions, procedures and global rules.

use super::body::{Body, Capture, Frame, Outer, This};
use super::scope::ScopeId;
use super::types::{Outline, TypeReader};
use super::{Resolver, graph};
use crate::diagnostic::Code;
use crate::ir::{self, Expr, Place, Statement, TypeId};
use crate::syntax::ast;

impl<'a> Resolver<'a> {
    /// Enters what a call or a mention needs to know: the types of parameters and results.
    pub fn declare_algorithms(&mut self) {
        for constant in &self.declared.constants {
            let ty = Outline(self, constant.scope).read_type(&constant.ast.ty);
            let formula = ir::Formula {
                text: String::new(),
                variables: Vec::new(),
                expr: Expr::Indeterminate,
            };
            self.schema.constants.push(ir::Constant {
                name: constant.name.clone(),
                ty,
                formula,
            });
        }
        for function in &self.declared.functions {
            let mut outline = Outline(self, function.scope);
            let parameter = |parameter: &'a ast::Variable| ir::Variable {
                name: parameter.name.text.clone(),
                ty: outline.read_type(&parameter.ty),
                by_reference: parameter.by_reference,
            };
            let variables: Vec<_> = function.ast.parameters.iter().map(parameter).collect();
            let result = function
                .ast
                .result
                .as_ref()
                .map(|result| outline.read_type(result));
            self.schema.functions.push(ir::Function {
                name: function.name.clone(),
                text: function.ast.text.to_owned(),
                parameters: variables.len() as u32,
                variables,
                result,
                body: Vec::new(),
            });
        }
    }

    pub fn define_constants(&mut self) -> Option<()> {
        let constants = &self.declared.constants;
        let mut edges = Vec::new();
        for (index, constant) in constants.iter().enumerate() {
            let ty = self.schema.constants[index].ty;
            let mut body = Body::new(self, constant.scope, This::Nothing);
            let formula = body.formula(&constant.ast.value, ty);
            edges.push(body.constants.iter().map(|id| id.index()).collect());
            self.schema.constants[index].formula = formula;
        }
        graph::order(
            &edges,
            |index| &constants[index].ast.name,
            "is defined by itself",
            self.report,
        )?;
        for (index, constant) in constants.iter().enumerate() {
            self.schema.constants[index].ty =
                Body::new(self, constant.scope, This::Nothing).read_type(&constant.ast.ty);
        }
        Some(())
    }

    /// The name and type that a nested algorithm gives to a variable of an enclosing one.
    pub fn outer_declaration(&mut self, (scope, position): Outer) -> (&'a str, TypeId) {
        let algorithm = self.declared.scopes[scope]
            .algorithm
            .expect("only algorithms have variables");
        let variable = match position.checked_sub(algorithm.parameters.len()) {
            Some(local) => &algorithm.locals[local],
            None => &algorithm.parameters[position],
        };
        let ty = Outline(self, scope).read_type(&variable.ty);
        (&variable.name.text, self.portable(ty))
    }

    pub fn define_algorithms(&mut self) {
        let declared = self.declared;
        let is_nested =
            |index: &usize| declared.outwards(declared.functions[*index].scope).count() > 2;
        let (nested, outermost): (Vec<usize>, Vec<usize>) =
            (0..declared.functions.len()).partition(is_nested);
        // What a nested function captures depends on what it calls, so read them until that settles.
        loop {
            let before = self.captures.clone();
            nested.iter().for_each(|index| self.define_function(*index));
            if self.captures == before {
                break;
            }
        }
        outermost
            .iter()
            .for_each(|index| self.define_function(*index));
        for rule in &declared.rules {
            let entities = self.entities_named(rule.scope, &rule.ast.entities);
            let mut body = self.algorithm_body(rule.scope);
            body.frame().populations.clone_from(&entities);
            let statements = body.locals_and_statements(&rule.ast.algorithm);
            let where_rules = body.where_rules(&rule.ast.where_rules);
            let variables = body.variables;
            self.schema.rules.push(ir::GlobalRule {
                name: rule.name.clone(),
                text: rule.ast.algorithm.text.to_owned(),
                entities,
                variables,
                body: statements,
                where_rules,
            });
        }
    }

    fn algorithm_body(&mut self, scope: ScopeId) -> Body<'_, 'a> {
        Body {
            frame: Some(Frame::default()),
            ..Body::new(self, scope, This::Nothing)
        }
    }

    fn define_function(&mut self, index: usize) {
        let function = &self.declared.functions[index];
        let (ast, known) = (function.ast, self.captures[index].clone());
        let mut body = self.algorithm_body(function.scope);
        body.declare(&ast.parameters);
        for capture in known {
            body.reach(capture.outer);
        }
        let parameters = body.variables.len() as u32;
        body.complete_types(&ast.parameters, 0);
        let result = ast.result.as_ref().map(|result| body.read_type(result));
        body.frame().result = result;
        let statements = body.locals_and_statements(ast);

        let captures = std::mem::take(&mut body.frame().captures);
        for (capture, id) in captures.iter().filter(|(capture, _)| capture.assigned) {
            body.variables[id.index()].by_reference = result.is_none();
            if result.is_some() {
                let name = body.resolver.outer_declaration(capture.outer).0;
                let message = format!(
                    "this function assigns to `{name}` of the enclosing algorithm, which will not see the change"
                );
                body.warn(Code::Misuse, ast.name.at, message);
            }
        }
        let variables = body.variables;
        self.captures[index] = captures
            .iter()
            .map(|(capture, _)| Capture {
                assigned: capture.assigned && result.is_none(),
                ..*capture
            })
            .collect();
        let function = &mut self.schema.functions[index];
        (
            function.parameters,
            function.variables,
            function.result,
            function.body,
        ) = (parameters, variables, result, statements);
    }
}

impl<'a> Body<'_, 'a> {
    /// Binds the variables with their types in outline, since bounds may mention each other.
    fn declare(&mut self, variables: &'a [ast::Variable]) {
        for variable in variables {
            let ast::Name { text, at } = &variable.name;
            if self.binding(text).is_some() {
                self.error(Code::Duplicate, *at, format!("`{text}` is declared twice"));
            }
            let ty = Outline(self.resolver, self.scope).read_type(&variable.ty);
            let id = self.bind(&variable.name, ty);
            self.variables[id.index()].by_reference = variable.by_reference;
            self.frame().declared.push(id);
        }
    }

    /// Reads the bounds of the declared variables from the one at `first` on.
    fn complete_types(&mut self, variables: &'a [ast::Variable], first: usize) {
        for (position, variable) in (first..).zip(variables) {
            let (id, ty) = (
                self.frame().declared[position],
                self.read_type(&variable.ty),
            );
            self.variables[id.index()].ty = ty;
        }
    }

    fn locals_and_statements(&mut self, algorithm: &'a ast::Algorithm) -> Vec<Statement> {
        let first = algorithm.parameters.len();
        self.declare(&algorithm.locals);
        self.complete_types(&algorithm.locals, first);
        let mut statements = Vec::new();
        for (position, local) in (first..).zip(&algorithm.locals) {
            if let Some(initial) = &local.initial {
                let variable = self.frame().declared[position];
                let value = self.value_for(initial, self.variables[variable.index()].ty);
                statements.push(Statement::Assign(
                    Place {
                        variable,
                        path: Vec::new(),
                    },
                    value,
                ));
            }
        }
        statements.extend(self.block(&algorithm.body));
        statements
    }
}
