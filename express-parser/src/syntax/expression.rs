//! Builds expressions, and folds the grammar's flat operator chains by precedence.

use super::ast::{Expr, ExprKind};
use super::{Builder, MAX_HEIGHT, Pair, Result, Rule, child, children, fail};
use crate::diagnostic::Position;
use crate::ir::Operator;

/// Operands, and the operators between them.
type Chain = (Vec<Expr>, Vec<(Operator, Position)>);

const RELATION: u8 = 0;
const POWER: u8 = 3;

impl Builder {
    pub(super) fn expression(self, pair: Pair) -> Result<Expr> {
        fold(self.chain(pair)?)
    }

    /// The expressions directly in `pair`.
    pub(super) fn expressions(self, pair: &Pair) -> Result<Vec<Expr>> {
        children(pair, Rule::expression)
            .map(|inner| self.expression(inner))
            .collect()
    }

    pub(super) fn first_expression(self, pair: &Pair) -> Result<Expr> {
        self.expression(child(pair, Rule::expression))
    }

    fn chain(self, pair: Pair) -> Result<Chain> {
        let this = self.inside(&pair)?;
        let (mut operands, mut operators) = (Vec::new(), Vec::new());
        let mut factor = Vec::new();
        for part in pair.into_inner() {
            if part.as_rule() == Rule::operator {
                operands.push(this.factor(factor.drain(..))?);
                operators.push((operator(part.as_str()), this.at(&part)));
            } else {
                factor.push(part);
            }
        }
        operands.push(this.factor(factor.into_iter())?);
        Ok((operands, operators))
    }

    /// Unary operators, a primary, and its qualifiers.
    pub(super) fn factor<'s>(self, mut parts: impl Iterator<Item = Pair<'s>>) -> Result<Expr> {
        let mut prefixes = Vec::new();
        let mut expr = loop {
            let part = parts.next().expect("the grammar requires a primary");
            match part.as_rule() {
                Rule::unary_op => prefixes.push(part),
                _ => break self.primary(part)?,
            }
        };
        for part in parts {
            expr = self.qualified(expr, &part)?;
        }
        for prefix in prefixes.iter().rev() {
            expr = match prefix.as_str() {
                "+" => expr,
                "-" => node(self.at(prefix), ExprKind::Negate(Box::new(expr)))?,
                _ => node(self.at(prefix), ExprKind::Not(Box::new(expr)))?,
            };
        }
        Ok(expr)
    }

    fn qualified(self, base: Expr, part: &Pair) -> Result<Expr> {
        let at = base.at;
        let kind = match (part.as_rule(), &base.kind) {
            (Rule::attribute_name, _) => ExprKind::Attribute(Box::new(base), self.name(part)),
            (Rule::group_name, _) => ExprKind::Group(Box::new(base), self.name(part)),
            (Rule::actual_parameter_list, ExprKind::Name(name)) => {
                ExprKind::Call(name.clone(), self.expressions(part)?)
            }
            (Rule::index_qualifier, _) => {
                let mut indices = self.expressions(part)?;
                let first = indices.remove(0);
                match indices.pop() {
                    Some(last) => ExprKind::Slice(Box::new([base, first, last])),
                    None => ExprKind::Index(Box::new(base), Box::new(first)),
                }
            }
            _ => return Ok(base),
        };
        node(at, kind)
    }

    fn primary(self, pair: Pair) -> Result<Expr> {
        let (at, text) = (self.at(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::expression => return self.expression(pair),
            Rule::identifier => ExprKind::Name(self.name(&pair)),
            Rule::simple_string => ExprKind::String(text[1..text.len() - 1].replace("''", "'")),
            Rule::encoded_string => ExprKind::String(decode(at, &text[1..text.len() - 1])?),
            Rule::binary_literal => ExprKind::Bits(text[1..].to_owned()),
            Rule::number => number(at, text)?,
            Rule::aggregate_initializer => self.aggregate(pair)?,
            Rule::interval => self.interval(&pair)?,
            Rule::query_expression => {
                let mut parts = self.expressions(&pair)?;
                let (source, condition) = (parts.remove(0), parts.remove(0));
                ExprKind::Query(self.declared(&pair)?, Box::new(source), Box::new(condition))
            }
            _ => ExprKind::Indeterminate,
        };
        node(at, kind)
    }

    fn aggregate(self, pair: Pair) -> Result<ExprKind> {
        let mut elements: Vec<(Expr, Option<Expr>)> = Vec::new();
        let mut previous = Rule::aggregate_initializer;
        for part in pair.into_inner() {
            let rule = part.as_rule();
            if rule == Rule::expression {
                let expr = self.expression(part)?;
                match elements.last_mut() {
                    Some(element) if previous == Rule::colon => element.1 = Some(expr),
                    _ => elements.push((expr, None)),
                }
            }
            previous = rule;
        }
        Ok(ExprKind::Aggregate(elements))
    }

    fn interval(self, pair: &Pair) -> Result<ExprKind> {
        let (mut operands, mut operators) = self.chain(child(pair, Rule::expression))?;
        let relations: Vec<(usize, Operator)> = operators
            .iter()
            .map(|(operator, _)| *operator)
            .enumerate()
            .filter(|(_, operator)| precedence(*operator) == RELATION)
            .collect();
        let [
            (first, low @ (Operator::Less | Operator::LessEqual)),
            (second, high @ (Operator::Less | Operator::LessEqual)),
        ] = relations[..]
        else {
            return fail(
                self.at(pair),
                "an interval has the form `{low < item < high}`, with `<` or `<=`",
            );
        };
        let mut cut_after = |position: usize| {
            let tail = (
                operands.split_off(position + 1),
                operators.split_off(position + 1),
            );
            operators.pop();
            fold(tail)
        };
        let (upper, item) = (cut_after(second)?, cut_after(first)?);
        Ok(ExprKind::Interval(
            Box::new([fold((operands, operators))?, item, upper]),
            [low, high],
        ))
    }
}

fn node(at: Position, kind: ExprKind) -> Result<Expr> {
    let height = kind.operand_height() + 1;
    if height > MAX_HEIGHT {
        return fail(
            at,
            format!("this expression has more than {MAX_HEIGHT} levels of operators: split it"),
        );
    }
    Ok(Expr { at, height, kind })
}

fn fold((operands, operators): Chain) -> Result<Expr> {
    let mut operands = operands.into_iter();
    let mut right = operands.next().expect("a chain has an operand");
    let mut waiting: Vec<(Expr, Operator)> = Vec::new();
    let join = |left: Expr, operator, right| {
        node(
            left.at,
            ExprKind::Binary(operator, Box::new(left), Box::new(right)),
        )
    };
    for ((next, at), operand) in operators.into_iter().zip(operands) {
        let level = precedence(next);
        while let Some((left, operator)) =
            waiting.pop_if(|(_, operator)| precedence(*operator) >= level)
        {
            if precedence(operator) == level && matches!(level, RELATION | POWER) {
                return fail(at, "comparisons and `**` do not chain: add brackets");
            }
            right = join(left, operator, right)?;
        }
        waiting.push((right, next));
        right = operand;
    }
    waiting
        .into_iter()
        .rev()
        .try_fold(right, |right, (left, operator)| join(left, operator, right))
}

/// Clause 12.1: a higher level binds tighter.
fn precedence(operator: Operator) -> u8 {
    use Operator::*;
    match operator {
        Power => POWER,
        Multiply | Divide | Div | Mod | And | Combine => 2,
        Add | Subtract | Or | Xor => 1,
        _ => RELATION,
    }
}

fn operator(text: &str) -> Operator {
    match text.to_ascii_lowercase().as_str() {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "**" => Operator::Power,
        "||" => Operator::Combine,
        "=" => Operator::Equal,
        "<>" => Operator::NotEqual,
        "<" => Operator::Less,
        "<=" => Operator::LessEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterEqual,
        ":=:" => Operator::Same,
        ":<>:" => Operator::NotSame,
        "in" => Operator::In,
        "and" => Operator::And,
        "or" => Operator::Or,
        "xor" => Operator::Xor,
        "like" => Operator::Like,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        other => unreachable!("the grammar has no operator `{other}`"),
    }
}

fn number(at: Position, text: &str) -> Result<ExprKind> {
    let parsed = if text.bytes().all(|byte| byte.is_ascii_digit()) {
        text.parse().ok().map(ExprKind::Integer)
    } else {
        text.parse()
            .ok()
            .filter(|real: &f64| real.is_finite())
            .map(ExprKind::Real)
    };
    parsed.map_or_else(|| fail(at, "this number does not fit in 64 bits"), Ok)
}

/// Each character of an encoded string is eight hexadecimal digits.
fn decode(at: Position, digits: &str) -> Result<String> {
    let character = |start: usize| {
        let code = &digits[start..start + 8];
        match u32::from_str_radix(code, 16).ok().and_then(char::from_u32) {
            Some(character) => Ok(character),
            None => fail(at, format!("`{code}` is not a character of ISO 10646")),
        }
    };
    (0..digits.len()).step_by(8).map(character).collect()
}
