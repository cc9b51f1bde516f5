//! What codes mean, in plain words.

mod express;
mod rules;

use stepwright_checks::{pmi, properties, shape, supplemental};
use stepwright_model::CodeInfo;
use stepwright_rules::Program;

use crate::fingerprint::Hash;
pub use rules::Note;

pub const UNREADABLE: CodeInfo = CodeInfo::new(
    "syntax.unreadable",
    "ISO 10303-21",
    "The input must be a Part 21 file that can be opened and is within the limits. Nothing else \
     was checked.",
);

pub const MISSING_PROPERTIES: CodeInfo = CodeInfo::new(
    "properties.missing",
    "The profile `archive`",
    "Each part with a shape must declare validation properties, so that whoever opens it later can \
     tell whether it is still the same: for a solid, its volume, area and centroid. \
     `stepwright stamp` adds them.",
);

/// All that can be said of a code.
#[derive(Debug, Default, PartialEq)]
pub struct Meaning {
    pub plain: Option<&'static str>,
    pub defect: Option<&'static str>,
    /// A rule's EXPRESS text.
    pub rule: Option<&'static str>,
    /// The standard or practice that a built-in check enforces.
    pub source: Option<&'static str>,
}

/// The codes that do not come from a schema.
pub fn built_in() -> impl Iterator<Item = &'static CodeInfo> {
    let families = [
        &[UNREADABLE, MISSING_PROPERTIES][..],
        stepwright_model::READ_CODES,
        stepwright_model::schema::CODES,
        stepwright_rules::CODES,
        shape::CODES,
        properties::CODES,
        pmi::CODES,
        supplemental::CODES,
        express::CODES,
    ];
    families.into_iter().flatten()
}

pub fn meaning(code: &str, program: Option<&Program>) -> Meaning {
    if let Some(info) = built_in().find(|info| info.code == code) {
        return Meaning {
            plain: Some(info.meaning),
            source: Some(info.source),
            ..Meaning::default()
        };
    }
    let rule = program.and_then(|program| program.rule_text(code));
    let note = rule.and_then(|text| find(code, text));
    Meaning {
        plain: note.map(|note| note.plain),
        defect: note.and_then(|note| note.defect),
        rule,
        source: None,
    }
}

/// The note on a rule. An edition that words the rule differently does not inherit it.
pub fn find(code: &str, text: &str) -> Option<&'static Note> {
    let mut notes = rules::all().filter(|note| note.code == code);
    notes.find(|note| note.texts.contains(&text_hash(text)))
}

/// A hash of a rule's text that ignores case and layout.
pub fn text_hash(text: &str) -> u64 {
    let dense: String = text.split_whitespace().collect();
    Hash::START.text(&dense.to_ascii_lowercase()).0
}
