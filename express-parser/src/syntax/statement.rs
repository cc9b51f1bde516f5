//! Builds statements.

use super::ast::{Counter, Repeat, Statement};
use super::{Builder, Pair, Result, Rule, child, children, optional};

impl Builder {
    /// The statements directly in `pair`, with BEGIN blocks flattened.
    pub(super) fn statements(self, pair: &Pair) -> Result<Vec<Statement>> {
        let this = self.inside(pair)?;
        let mut statements = Vec::new();
        for part in pair.clone().into_inner() {
            let at = this.at(&part);
            let statement = match part.as_rule() {
                Rule::simple_stmt => this.assignment_or_call(&part)?,
                Rule::if_stmt => {
                    let condition = this.first_expression(&part)?;
                    let then = this.block(&part)?;
                    let otherwise = children(&part, Rule::block).nth(1);
                    Statement::If(condition, then, this.statements_if_any(otherwise)?)
                }
                Rule::case_stmt => this.case(&part)?,
                Rule::repeat_stmt => Statement::Repeat(Box::new(this.repeat(&part)?)),
                Rule::alias_stmt => Statement::Alias(
                    this.declared(&part)?,
                    this.first_expression(&part)?,
                    this.block(&part)?,
                ),
                Rule::return_stmt => Statement::Return(at, this.expressions(&part)?.pop()),
                Rule::kw_escape => Statement::Escape(at),
                Rule::kw_skip => Statement::Skip(at),
                Rule::compound_stmt => {
                    statements.extend(this.block(&part)?);
                    continue;
                }
                _ => continue,
            };
            statements.push(statement);
        }
        Ok(statements)
    }

    /// The statements of the first block in `pair`.
    pub(super) fn block(self, pair: &Pair) -> Result<Vec<Statement>> {
        self.statements(&child(pair, Rule::block))
    }

    fn statements_if_any(self, pair: Option<Pair>) -> Result<Vec<Statement>> {
        pair.map_or(Ok(Vec::new()), |pair| self.statements(&pair))
    }

    fn assignment_or_call(self, pair: &Pair) -> Result<Statement> {
        if let Some(value) = optional(pair, Rule::expression) {
            let target = pair
                .clone()
                .into_inner()
                .take_while(|part| part.as_rule() != Rule::assign);
            return Ok(Statement::Assign(
                self.factor(target)?,
                self.expression(value)?,
            ));
        }
        let arguments = match optional(pair, Rule::actual_parameter_list) {
            Some(list) => self.expressions(&list)?,
            None => Vec::new(),
        };
        Ok(Statement::Call(
            self.name(&child(pair, Rule::identifier)),
            arguments,
        ))
    }

    fn case(self, pair: &Pair) -> Result<Statement> {
        let selector = self.first_expression(pair)?;
        let actions = children(pair, Rule::case_action)
            .map(|action| Ok((self.expressions(&action)?, self.statements(&action)?)))
            .collect::<Result<_>>()?;
        Ok(Statement::Case(
            selector,
            actions,
            self.statements_if_any(optional(pair, Rule::otherwise))?,
        ))
    }

    fn repeat(self, pair: &Pair) -> Result<Repeat> {
        let mut repeat = Repeat::default();
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::increment_control => {
                    let mut values = self.expressions(&part)?;
                    let (from, to) = (values.remove(0), values.remove(0));
                    repeat.counter = Some(Counter {
                        variable: self.declared(&part)?,
                        from,
                        to,
                        step: values.pop(),
                    });
                }
                Rule::while_control => repeat.while_condition = Some(self.first_expression(&part)?),
                Rule::until_control => repeat.until_condition = Some(self.first_expression(&part)?),
                Rule::block => repeat.body = self.statements(&part)?,
                _ => {}
            }
        }
        Ok(repeat)
    }
}
