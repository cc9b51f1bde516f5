//! What the findings of the reader and of a schema mean for a receiver.
//!
//! A rule's name says little: a missing value is nothing in a left-over point, and a lost face in
//! a solid. So the impact is the lesser of two things: what the instance feeds, and what the rule
//! or the attribute is about. The other stages give their findings an impact themselves.

mod families;
mod feeds;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use stepwright_common::ProductDefinition;
use stepwright_model::schema::{Structure, TypeKind};
use stepwright_model::{Check, Finding, Impact, Index, Instance, Model, ParamView, Severity};
use stepwright_rules::Program;

use crate::notes::{self, Note};
use feeds::Feeds;

/// Whether an instance is of an entity that its schema may not even have.
pub(crate) fn is_a(instance: Instance<'_>, entity: &str) -> bool {
    let (dictionary, mut own) = (
        instance.model().dictionary(),
        instance.layout().entities().iter(),
    );
    own.any(|&it| dictionary.entity(it).name.eq_ignore_ascii_case(entity))
}

/// A file under its own schema.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'m> {
    pub model: &'m Model<'m>,
    pub program: &'static Program,
    pub structure: &'m Structure,
}

pub(crate) struct Judge<'m> {
    common: &'m Model<'m>,
    bound: Option<Bound<'m>>,
    /// `None` for a file with no product, such as a building: nothing says what matters in it.
    feeds: OnceCell<Option<Feeds>>,
    /// By code: the note on a rule, and the most that its breach can mean.
    rules: FxHashMap<String, (Option<&'static Note>, Impact)>,
}

impl<'m> Judge<'m> {
    pub fn new(common: &'m Model<'m>, bound: Option<Bound<'m>>) -> Self {
        Self {
            common,
            bound,
            feeds: OnceCell::new(),
            rules: FxHashMap::default(),
        }
    }

    /// Sets the impact, and makes a warning of a breach that a defect of the rule explains.
    pub fn judge(&mut self, finding: &mut Finding) {
        let impact = match finding.check {
            Check::Syntax | Check::Structure => self.of_text(finding),
            Check::Where | Check::Unique | Check::Inverse | Check::Global => {
                let note = self.rule(&finding.code).0;
                if note.is_some_and(|note| is_excused(note, self.own(finding.instance))) {
                    finding.severity = Severity::Warning;
                    Impact::Form
                } else if finding.instances.is_empty() {
                    self.of_rule(&finding.code, finding.instance)
                } else {
                    let offenders = finding.instances.iter();
                    let each = offenders.map(|&id| self.of_rule(&finding.code, Some(id)));
                    each.max().unwrap_or_default()
                }
            }
            _ => return,
        };
        finding.impact = finding.impact.min(impact);
    }

    /// What it means if an instance, or the file, breaks a rule.
    pub fn of_rule(&mut self, code: &str, instance: Option<u64>) -> Impact {
        let (note, most) = self.rule(code);
        match note.and_then(|note| note.impact_by).zip(self.own(instance)) {
            Some((impact_by, instance)) => impact_by(instance),
            None => self.fed(instance, most),
        }
    }

    fn rule(&mut self, code: &str) -> (Option<&'static Note>, Impact) {
        if let Some(&known) = self.rules.get(code) {
            return known;
        }
        let program = self.bound.map(|bound| bound.program);
        let note = program.and_then(|program| notes::find(code, program.rule_text(code)?));
        let protocol = program.and_then(|it| stepwright_catalog::resembled(it.dictionary().name()));
        let most = match (note, protocol) {
            (Some(note), _) => note.impact,
            (None, Some(_)) => families::impact(code),
            (None, None) => Impact::Model,
        };
        self.rules.insert(code.to_owned(), (note, most));
        (note, most)
    }

    /// A fault of syntax or structure.
    fn of_text(&self, finding: &Finding) -> Impact {
        if finding.code == "structure.unknown_entity" {
            // Whether the edition is to blame or the file, it matters by what the instance is.
            self.fed(finding.instance, Impact::Model)
        } else if finding.severity != Severity::Error || finding.code == "structure.header" {
            // What is only warned of is read as it was meant.
            Impact::Form
        } else if finding.check == Check::Syntax || finding.code == "structure.duplicate_id" {
            // Nothing is known of the text that was lost, unless it is known to be a style.
            match self.fed(finding.instance, Impact::Model) {
                Impact::Presentation if finding.check == Check::Syntax => Impact::Presentation,
                _ => Impact::Model,
            }
        } else {
            let attributes = self.own(finding.instance).map(|it| self.of_attributes(it));
            self.fed(finding.instance, attributes.unwrap_or_default())
        }
    }

    /// What the faulty attributes of an instance are about.
    fn of_attributes(&self, instance: Instance<'_>) -> Impact {
        let faulty = (self.bound).map_or(0, |it| it.structure.faulty_slots(instance.index()));
        let mut slots = (0..64).filter(|slot| faulty >> slot & 1 == 1);
        let is_form = faulty != 0 && slots.all(|slot| only_describes(instance, slot));
        if is_form && self.feeds().is_some() {
            Impact::Form
        } else {
            Impact::Model
        }
    }

    /// The lesser of `most` and what an instance feeds.
    fn fed(&self, instance: Option<u64>, most: Impact) -> Impact {
        let index = self.index(instance).filter(|_| most > Impact::Form);
        let fed = index.and_then(|index| Some(self.feeds()?.get(index)));
        fed.map_or(most, |fed| fed.min(most))
    }

    fn feeds(&self) -> Option<&Feeds> {
        let has_product = || self.common.all::<ProductDefinition>().next().is_some();
        let feeds = (self.feeds).get_or_init(|| has_product().then(|| Feeds::of(self.common)));
        feeds.as_ref()
    }

    fn index(&self, instance: Option<u64>) -> Option<Index> {
        self.common.store().find(instance?)
    }

    fn own(&self, instance: Option<u64>) -> Option<Instance<'m>> {
        self.bound?.model.find(instance?)
    }
}

/// Whether a defect of the rule explains its breach by this instance.
pub(crate) fn is_excused(note: &Note, instance: Option<Instance<'_>>) -> bool {
    note.defect.is_some()
        && note
            .only_if
            .is_none_or(|only_if| instance.is_some_and(only_if))
}

/// Whether a receiver gets the same model whatever is wrong with one parameter.
fn only_describes(instance: Instance<'_>, slot: u32) -> bool {
    let (store, dictionary) = (instance.model().store(), instance.model().dictionary());
    let Some(attribute) = instance.layout().attribute_at(slot) else {
        return false;
    };
    let value = store.params(instance.index()).get(slot as usize);
    let value = value.map(|&value| store.view(value));
    let ty = dictionary.underlying(dictionary.attribute(attribute).ty);
    match dictionary.attribute_name(attribute) {
        // The name of an SI unit is an enumeration, and says what the unit is.
        "name" | "description" | "id" => matches!(ty, TypeKind::String(_)),
        "context_identifier" | "context_type" | "reference_designator" => true,
        "frame_of_reference" | "product_definitional" => true,
        "curve_form" | "surface_form" | "knot_spec" | "self_intersect" => true,
        // A unit's dimensions follow from its kind and its conversion factor.
        "dimensions" => true,
        // An uncertainty without the name of its type is still a length.
        "value_component" => {
            matches!(value, Some(ParamView::Real(_)))
                && is_a(instance, "uncertainty_measure_with_unit")
        }
        _ => false,
    }
}
