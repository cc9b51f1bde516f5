//! Notes on the rules that real files break most, each keyed to the rule's text.
//!
//! `stepwright explain CODE --schema NAME --format json` gives the hash of that text.

mod cases;
mod pmi;
mod presentation;
mod product;
mod shape;

use stepwright_model::{Impact, Instance};

/// A note on one wording of a schema's rule.
pub struct Note {
    pub(super) code: &'static str,
    /// The [`text_hash`](super::text_hash) of each edition's text that it is true of.
    pub(super) texts: &'static [u64],
    pub plain: &'static str,
    /// The most that a breach can mean, on an instance that feeds the model.
    pub impact: Impact,
    /// The impact on one instance, for a rule where what that feeds is not the answer.
    pub impact_by: Option<fn(Instance<'_>) -> Impact>,
    /// What is wrong with the rule itself. A breach that this explains is a warning.
    pub defect: Option<&'static str>,
    /// Whether the defect explains the breach by one instance. Without it, it explains them all.
    pub only_if: Option<fn(Instance<'_>) -> bool>,
    /// For a global rule: another rule whose breach is the reason for this one.
    pub follows: Option<&'static str>,
}

pub(super) fn all() -> impl Iterator<Item = &'static Note> {
    let topics = [
        shape::NOTES,
        product::NOTES,
        pmi::NOTES,
        presentation::NOTES,
    ];
    topics.into_iter().flatten()
}

const fn note(
    code: &'static str,
    impact: Impact,
    texts: &'static [u64],
    plain: &'static str,
) -> Note {
    Note {
        code,
        texts,
        plain,
        impact,
        impact_by: None,
        defect: None,
        only_if: None,
        follows: None,
    }
}

impl Note {
    const fn defect(mut self, defect: &'static str) -> Self {
        self.defect = Some(defect);
        self
    }

    const fn only_if(mut self, is_explained: fn(Instance<'_>) -> bool) -> Self {
        self.only_if = Some(is_explained);
        self
    }

    const fn impact_by(mut self, impact: fn(Instance<'_>) -> Impact) -> Self {
        self.impact_by = Some(impact);
        self
    }

    const fn follows(mut self, code: &'static str) -> Self {
        self.follows = Some(code);
        self
    }
}
