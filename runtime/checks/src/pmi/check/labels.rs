//! The letters of datums, and the numbers and geometry of their targets.

use stepwright_common as step;

use super::standard::Standard;
use super::{Checker, codes};
use crate::pmi::model::{Datum, DatumTarget, TargetShape};
use crate::pmi::parameters::{label, references};

impl Checker<'_, '_> {
    /// For a datum that is no common datum, and whose label starts with a capital.
    pub(super) fn datum_label(&mut self, datum: &Datum) {
        let (id, label) = (datum.instance, datum.label.as_str());
        let (most, unused) = match self.standard {
            Standard::Iso => (3, "IOQX"),
            _ => (2, "IOQ"),
        };
        if label.contains('-') {
            let message =
                format!("datum {label} is labelled as a common datum, but is made of no others");
            self.report(&codes::FALSE_COMMON_DATUM, id, message);
        } else if label.len() > most || !label.chars().all(|it| it.is_ascii_uppercase()) {
            let message =
                format!("the datum is labelled '{label}', not with up to {most} capital letters");
            self.report(&codes::DATUM_LABEL, id, message);
        } else if let Some(letter) = label.chars().find(|&it| unused.contains(it)) {
            let message = format!("datum {label} has the letter {letter}, which is easily misread");
            self.report(&codes::DATUM_LETTER, id, message);
        }
    }

    pub(super) fn target_label(&mut self, target: &DatumTarget) -> Option<()> {
        let entity: step::DatumTarget = self.cx.model().find(target.instance)?.cast()?;
        let (id, written) = (target.instance, label(entity.target_id()));
        let number = written.trim_start_matches(char::is_alphabetic);
        let letters = &written[..written.len() - number.len()];
        let datum = &self.pmi.datum(target.datum?)?.label;
        if number.parse::<u32>().is_err() {
            let message = format!("the target is numbered '{written}', not with an integer");
            self.report(&codes::TARGET_NUMBER, id, message);
        } else if !letters.is_empty() && letters != datum {
            self.report(
                &codes::TARGET_LETTER,
                id,
                format!("target {written} establishes datum {datum}"),
            );
        } else if !letters.is_empty() && self.declares_ap242 {
            let message =
                "the number of the target has its datum's letter, which AP242 leaves out".into();
            self.report(&codes::TARGET_NUMBER, id, message);
        }
        None
    }

    /// The items that a target is tied to are of its own kind, or are the face that it lies on.
    pub(super) fn target_geometry(&mut self, target: &DatumTarget) -> Option<()> {
        let usages = self
            .links
            .usages
            .get(self.cx.model().find(target.instance)?);
        let mut items = usages
            .iter()
            .flat_map(|it| references(it.instance(), "identified_item"));
        let item = items.find(|item| {
            let is_point = item.is::<step::Point>() || item.is::<step::Vertex>();
            let is_curve = item.is::<step::Curve>() || item.is::<step::Edge>();
            match target.shape {
                _ if item.is::<step::SolidModel>() => true,
                TargetShape::Point => is_curve,
                TargetShape::Other(_) => false,
                _ => is_point,
            }
        })?;
        let message = format!(
            "{} target {} is tied to {item}",
            target.shape.as_str(),
            target.label
        );
        self.report(&codes::TARGET_GEOMETRY, target.instance, message);
        None
    }
}
