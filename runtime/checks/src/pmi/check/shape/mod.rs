//! PMI against the nominal shape that it points at.

mod datums;
mod dimensions;
mod elements;
mod features;
mod fit;
mod holes;
mod readings;
mod relations;
mod stated;

use serde::{Deserialize, Serialize};
use stepwright_model::Impact;

pub(super) use self::elements::Survey;
use super::{Checker, codes};
use crate::Reason;

/// Of a larger feature, pairing every face with every other would take too long.
const MOST_PAIRED: usize = 128;

/// How much of a file's PMI was compared with its shape.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Sizes and locations.
    pub dimensions: Tally,
    /// Geometric tolerances.
    pub tolerances: Tally,
    /// Hole definitions and threads.
    pub holes: Tally,
    /// Each one that was not compared, in that order.
    pub not_compared: Vec<NotCompared>,
}

/// How many items there are of one kind, and how many of them were compared with the shape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// All of them.
    pub total: usize,
    /// Those that were compared, whether they agree or not.
    pub compared: usize,
}

/// An item of PMI that was not compared with the shape.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NotCompared {
    /// Its `#` number.
    pub instance: u64,
    /// As an engineer reads it.
    pub text: String,
    /// Why not.
    pub reason: String,
    /// Whether it states a value that its geometry may contradict, so that the file cannot pass.
    pub withholds_verdict: bool,
}

/// Why an item was not compared.
enum Gap {
    /// The file gives nothing that the shape could contradict.
    NothingToCompare(&'static str),
    /// It does, but the geometry could not be read or has no plain measure.
    Unmeasurable(Reason),
}

impl Gap {
    const NO_GEOMETRY: Self = Self::NothingToCompare("it is tied to no geometry");

    fn unmeasurable(why: &str) -> Self {
        Self::Unmeasurable(Reason::new(why))
    }
}

impl From<Reason> for Gap {
    fn from(reason: Reason) -> Self {
        Self::Unmeasurable(reason)
    }
}

impl Checker<'_, '_> {
    pub(super) fn against_shape(&mut self) {
        let pmi = self.pmi;
        let mut tallies = [Tally::default(); 3];
        for it in &pmi.dimensions {
            let result = self.measure(it);
            self.record(&mut tallies[0], it.instance, "dimension", &it.text, result);
        }
        for it in &pmi.tolerances {
            let result = self.suit(it);
            self.record(&mut tallies[1], it.instance, "tolerance", &it.text, result);
        }
        for it in &pmi.holes {
            let result = self.measure_hole(it);
            self.record(&mut tallies[2], it.instance, "hole", &it.text, result);
        }
        for it in &pmi.threads {
            let result = self.measure_thread(it);
            self.record(&mut tallies[2], it.instance, "thread", &it.text, result);
        }
        let comparison = &mut self.report.comparison;
        [
            comparison.dimensions,
            comparison.tolerances,
            comparison.holes,
        ] = tallies;
        self.place_datums();
    }

    fn record(
        &mut self,
        tally: &mut Tally,
        instance: u64,
        noun: &str,
        text: &str,
        result: Result<(), Gap>,
    ) {
        tally.total += 1;
        let (reason, withholds_verdict) = match result {
            Ok(()) => {
                tally.compared += 1;
                return self.report.measured.push(instance);
            }
            Err(Gap::NothingToCompare(why)) => (why.to_owned(), false),
            Err(Gap::Unmeasurable(why)) => (why.to_string(), true),
        };
        let message = format!("{noun} {text} was not compared with the shape: {reason}");
        self.report(&codes::NOT_COMPARED, instance, message).impact = match withholds_verdict {
            true => Impact::Model,
            false => Impact::Form,
        };
        self.report.unmeasured.push((instance, reason.clone()));
        self.report.comparison.not_compared.push(NotCompared {
            instance,
            text: text.to_owned(),
            reason,
            withholds_verdict,
        });
    }
}
