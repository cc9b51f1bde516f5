//! The tables in `cases/`.

use std::sync::LazyLock;

use stepwright_conformance::table::{Case, cases};
use stepwright_conformance::{LAB, lab};
use stepwright_model::schema::Logical;
use stepwright_model::{Model, Store};
use stepwright_rules::{Computed, Options, Program, check, derive};

static ENGINES: LazyLock<[(&str, &Program); 2]> =
    LazyLock::new(|| crate::engines(&lab::PROGRAM, LAB));
static SAMPLE: LazyLock<Store> =
    LazyLock::new(|| crate::store(include_str!("../../schemas/sample.stp")));

/// A value as the tables write it. `Computed` does not say whether order matters, so `sorted` does.
fn spell(value: &Computed, sorted: bool) -> String {
    match value {
        Computed::Indeterminate => "?".to_owned(),
        Computed::Logical(Logical::True) => "TRUE".to_owned(),
        Computed::Logical(Logical::False) => "FALSE".to_owned(),
        Computed::Logical(Logical::Unknown) => "UNKNOWN".to_owned(),
        Computed::Integer(integer) => integer.to_string(),
        Computed::Real(real) => format!("{:?}", (real * 1e9).round() / 1e9),
        Computed::String(text) => format!("'{text}'"),
        Computed::Binary(bits) => bits.iter().fold("%".to_owned(), |text, bit| {
            text + if *bit { "1" } else { "0" }
        }),
        Computed::Enumeration(item) => format!(".{item}."),
        Computed::Instance(instance) => format!("#{}", instance.id()),
        Computed::Aggregate(elements) => {
            let mut elements: Vec<String> = elements
                .iter()
                .map(|element| spell(element, false))
                .collect();
            if !sorted {
                return format!("[{}]", elements.join(", "));
            }
            elements.sort();
            format!("{{{}}}", elements.join(", "))
        }
        Computed::Constructed {
            entities,
            attributes,
            ..
        } => {
            let attributes: Vec<String> = attributes
                .iter()
                .map(|(name, value)| format!("{name}: {}", spell(value, false)))
                .collect();
            format!("{}({})", entities.join("&"), attributes.join(", "))
        }
        other => format!("{other:?}"),
    }
}

fn evaluate(program: &Program, model: &Model, attribute: &str, sorted: bool) -> String {
    let dictionary = program.dictionary();
    let attributes = dictionary
        .entity(dictionary.find_entity("cases").unwrap())
        .attributes;
    let id = attributes
        .iter()
        .find(|id| dictionary.attribute_name(**id) == attribute)
        .unwrap();
    match derive(program, model.find(100).unwrap(), *id) {
        Ok(value) => spell(&value, sorted),
        Err(error) => error.reason().to_owned(),
    }
}

/// Each case must have its value, and a logical one must also act so as a rule and in a QUERY.
fn holds(table: &str) {
    let mut faults = Vec::new();
    for (engine, program) in *ENGINES {
        let model = Model::bind(&SAMPLE, program.dictionary());
        let structure = model.check_structure();
        assert_eq!(structure.findings(), []);
        let outcome = check(&model, program, &structure, &Options::default());
        assert_eq!((&outcome.unevaluated[..], outcome.blocked), (&[][..], 0));
        let fails = |label: &str| {
            outcome
                .findings
                .iter()
                .any(|finding| finding.code == format!("cases.{label}"))
        };

        for case in cases(table) {
            let Case {
                name,
                expression,
                expected,
            } = &case;
            let mut require = |usage: &str, found: &str, wanted: &str| {
                if found != wanted {
                    faults.push(format!(
                        "{name}, {engine}: {expression}{usage} is {found}, not {wanted}"
                    ));
                }
            };
            require(
                "",
                &evaluate(program, &model, name, expected.starts_with('{')),
                expected,
            );
            if case.is_logical() {
                let as_rule = match (fails(name), fails(&format!("{name}_negated"))) {
                    (true, false) => "FALSE",
                    (false, true) => "TRUE",
                    (false, false) => "UNKNOWN",
                    (true, true) => "both",
                };
                require(" as a rule", as_rule, expected);
                let selected = evaluate(program, &model, &format!("{name}_selects"), false);
                require(
                    " in a QUERY",
                    &selected,
                    if *expected == "TRUE" { "1" } else { "0" },
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! tables {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            holds(stringify!($name));
        }
    )*};
}

tables![
    arithmetic, logic, comparison, text, aggregates, entities, builtins, statements
];
