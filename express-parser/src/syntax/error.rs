//! Puts a failure of the grammar into words.

use pest::error::{Error, ErrorVariant, InputLocation};
use stepwright_slices::Order;

use super::{Rule, SyntaxError};
use crate::diagnostic::Position;

pub const TOO_DEEP: &str = "this is nested too deeply";

pub fn explain(file: usize, text: &str, error: &Error<Rule>) -> SyntaxError {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    // The parser may have taken the bracket of an open remark for one of an expression.
    let in_opener = text[..offset].ends_with('(') && text[offset..].starts_with('*');
    let offset = offset - usize::from(in_opener);
    let rest = &text[offset..];
    let message = match &error.variant {
        ErrorVariant::CustomError { .. } => TOO_DEEP.to_owned(),
        _ if rest.starts_with("(*") => "this remark is never closed".to_owned(),
        _ if rest.starts_with('\'') && !rest[1..].contains('\'') => {
            "this string is never closed".to_owned()
        }
        ErrorVariant::ParsingError { positives, .. } => match expectation(positives) {
            Some(expected) => format!("expected {expected}, found {}", token(rest)),
            None => format!("unexpected {}", token(rest)),
        },
    };
    SyntaxError {
        at: Position { file, offset },
        message,
    }
}

fn expectation(rules: &[Rule]) -> Option<String> {
    let mut words: Vec<String> = rules.iter().filter_map(|rule| describe(*rule)).collect();
    if rules.contains(&Rule::indeterminate) {
        words.retain(|word| word != "a name");
    }
    words.order();
    words.dedup();
    let last = words.pop()?;
    Some(if words.is_empty() {
        last
    } else {
        format!("{} or {last}", words.join(", "))
    })
}

fn describe(rule: Rule) -> Option<String> {
    use Rule::*;
    let words = match rule {
        semicolon => "`;`",
        colon => "`:`",
        assign => "`:=`",
        equals => "`=`",
        such_that => "`<*`",
        bar => "`|`",
        close_paren => "`)`",
        close_bracket => "`]`",
        close_brace => "`}`",
        name_list | formal_parameter => "a list of names",
        bound_spec => "bounds",
        operator => "an operator",
        identifier | attribute_name | group_name | resource_or_rename | local_variable
        | constant_body | supertype_expression | supertype_factor | increment_control => "a name",
        expression
        | unary_op
        | query_expression
        | kw_query
        | simple_string
        | encoded_string
        | binary_literal
        | number
        | aggregate_initializer
        | indeterminate
        | interval
        | case_action => "an expression",
        parameter_type | constructed_type | aggregation_kind | simple_kind | generic_type => {
            "a type"
        }
        attribute_decl | explicit_attr | derived_attr | inverse_attr => "an attribute",
        domain_rule | unique_rule => "a rule",
        block | simple_stmt | null_stmt | kw_if | kw_return | kw_repeat | kw_case | kw_begin
        | kw_escape | kw_skip | kw_alias => "a statement",
        kw_entity
        | kw_type
        | kw_function
        | kw_procedure
        | kw_rule
        | kw_subtype_constraint
        | kw_constant
        | interface_specification => "a declaration",
        end_of_file => "the end of the file",
        _ => {
            return Some(
                format!("{rule:?}")
                    .strip_prefix("kw_")?
                    .to_ascii_uppercase(),
            );
        }
    };
    Some(words.to_owned())
}

fn token(rest: &str) -> String {
    let in_word = |c: &char| c.is_ascii_alphanumeric() || *c == '_';
    match rest.chars().next() {
        None => "the end of the file".to_owned(),
        Some(c) if in_word(&c) => format!(
            "`{}`",
            rest.chars()
                .take_while(in_word)
                .take(80)
                .collect::<String>()
        ),
        Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
        Some(c) => format!("the character U+{:04X}", u32::from(c)),
    }
}

/// The keywords, operators and constants of clause 7.2 that both editions reserve.
///
/// The names of built-in functions are left free: published schemas use `length` and `value`.
#[rustfmt::skip]
pub fn is_reserved(name: &str) -> bool {
    matches!(
        name,
        "abstract" | "aggregate" | "alias" | "and" | "andor" | "array" | "as" | "bag" | "begin"
            | "binary" | "boolean" | "by" | "case" | "const_e" | "constant" | "derive" | "div"
            | "else" | "end" | "end_alias" | "end_case" | "end_constant" | "end_entity"
            | "end_function" | "end_if" | "end_local" | "end_procedure" | "end_repeat" | "end_rule"
            | "end_schema" | "end_type" | "entity" | "enumeration" | "escape" | "false" | "fixed"
            | "for" | "from" | "function" | "generic" | "if" | "in" | "integer" | "inverse" | "like"
            | "list" | "local" | "logical" | "mod" | "not" | "number" | "of" | "oneof" | "optional"
            | "or" | "otherwise" | "pi" | "procedure" | "query" | "real" | "reference" | "repeat"
            | "return" | "rule" | "schema" | "select" | "self" | "set" | "skip" | "string"
            | "subtype" | "supertype" | "then" | "to" | "true" | "type" | "unique" | "unknown"
            | "until" | "use" | "var" | "where" | "while" | "xor"
    )
}
