//! The modules of the generated code, and the root that joins them.

use stepwright_express::ir::Schema;

use crate::bindings::{Bindings, References, Spellings, dictionary, emit};
use crate::{Config, Error, rules};

/// Generated names follow the schema, and a user may need only a few of them.
const ALLOW: &str =
    "#[allow(unused, non_camel_case_types, non_snake_case, clippy::all, clippy::pedantic)]";

const CHECK: &str = "
/// Checks one instance: its structure and, if that has no error, its WHERE rules and inverse
/// attributes. UNIQUE and global rules need `stepwright_rules::check`.
#[allow(unused)]
pub fn check(instance: stepwright_model::Instance<'_>) -> stepwright_rules::Outcome {
    if !instance.model().is_bound_to(&DICTIONARY) {
        let model = stepwright_model::Model::bind(instance.model().store(), &DICTIONARY);
        return check(model.instance(instance.index()));
    }
    let structure = instance.model().check_structure_of(instance.index());
    let mut outcome = match &structure {
        Some(fault) if fault.severity == stepwright_model::Severity::Error => std::default::Default::default(),
        _ => stepwright_rules::check_instance(&PROGRAM, instance, &std::default::Default::default()),
    };
    outcome.findings.splice(..0, structure);
    outcome
}";

pub(crate) struct Module {
    pub name: &'static str,
    pub summary: &'static str,
    /// What the root takes from it; `None` if the module itself is public.
    pub exports: Option<&'static str>,
    pub body: String,
}

pub(crate) fn generate(
    schema: &Schema,
    spellings: &Spellings,
    config: &Config,
) -> Result<Vec<Module>, Error> {
    let mut modules = Vec::new();
    let mut add = |name, summary, exports, body| {
        modules.push(Module {
            name,
            summary,
            exports,
            body,
        })
    };
    add(
        "dictionary",
        "The declarations, as tables.",
        Some("DICTIONARY"),
        dictionary::generate(schema),
    );
    if config.types {
        let bindings = Bindings::new(schema, spellings, config)?;
        add(
            "entities",
            "Views of instances, one type for each entity.",
            Some("*"),
            bindings.entities(),
        );
        add(
            "owned",
            "Entities that own their values, to add to a `Document`.",
            None,
            bindings.forms(References::Numbers),
        );
        if config.typed_forms {
            add(
                "typed",
                "As `owned`, with references that carry their entity type.",
                None,
                bindings.forms(References::Typed),
            );
        }
        add(
            "types",
            "The SELECT, ENUMERATION and defined types.",
            Some("*"),
            bindings.types(),
        );
    }
    if config.rules {
        let items = rules::generate(schema)
            .into_iter()
            .map(|item| format!("{item}\n"));
        add(
            "rules",
            "The rules, derived attributes and functions.",
            Some("PROGRAM"),
            items.collect(),
        );
    }
    Ok(modules)
}

/// The root's items. `content` spells what follows `mod name`.
pub(crate) fn root(
    config: &Config,
    modules: &[Module],
    content: impl Fn(&Module) -> String,
) -> String {
    let mut out = String::new();
    for module in modules {
        let name = module.name;
        let visibility = if module.exports.is_none() { "pub " } else { "" };
        emit!(out, "\n/// {}\n{ALLOW}\n#[rustfmt::skip]", module.summary);
        emit!(out, "{visibility}mod {name}{}", content(module));
        if let Some(exports) = module.exports {
            emit!(out, "#[allow(unused)]\npub use self::{name}::{exports};");
        }
    }
    if config.rules {
        emit!(out, "{CHECK}");
    }
    out
}
