//! The tables in `cases/`: on each line an expression, `==>`, and its value by ISO 10303-11.
//!
//! Expressions are over the attributes of `sample` and the functions in `schemas/`. A value is
//! written as in EXPRESS, but an instance as `#1`, an enumeration item as `.red.`, and an
//! aggregate whose order is free in braces, sorted. A real has nine decimals at most.

macro_rules! tables {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../cases/", $name, ".txt")))),*]
    };
}

/// The name and text of each table.
pub const TABLES: &[(&str, &str)] = &tables![
    "arithmetic",
    "logic",
    "comparison",
    "text",
    "aggregates",
    "entities",
    "builtins",
    "statements"
];

/// One line of a table.
pub struct Case {
    /// The table's name and the line's number.
    pub name: String,
    /// What is evaluated.
    pub expression: &'static str,
    /// What it must give.
    pub expected: &'static str,
}

impl Case {
    /// Whether the expression can be a rule.
    pub fn is_logical(&self) -> bool {
        matches!(self.expected, "TRUE" | "FALSE" | "UNKNOWN")
    }
}

/// The cases of one table.
pub fn cases(table: &str) -> Vec<Case> {
    let (_, text) = TABLES
        .iter()
        .find(|(name, _)| *name == table)
        .expect("a table of that name");
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.is_empty() && !line.starts_with("--"));
    let case = |(number, line): (u32, &'static str)| {
        let (expression, expected) = line.split_once("==>").expect("a case has `==>`");
        Case {
            name: format!("{table}_{number}"),
            expression: expression.trim(),
            expected: expected.trim(),
        }
    };
    lines.map(case).collect()
}
